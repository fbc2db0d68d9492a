id: bmpgmdd_transmitter
label: Link Transmitter (TPC FEC)
flags: [python]

parameters:
- id: code
  label: Code
  dtype: string
  default: '256,239'
- id: modulation
  label: Modulation
  dtype: enum
  default: bpsk
  options: [bpsk, qpsk, 8psk, 16qam, variable]
  option_labels: [BPSK, QPSK, 8PSK, 16QAM, From a Variable]
- id: modulation_variable
  label: Modulation Variable
  dtype: string
  default: bpsk
  hide: ${ 'none' if modulation == 'variable' else 'all' }
- id: sps
  label: Samples/Symbol
  dtype: real
  default: '4'
- id: rolloff
  label: Roll-off
  category: Advanced
  dtype: real
  default: '0.35'
  hide: part
- id: source
  label: Source
  dtype: enum
  default: stream
  options: [stream, pdus, test_pattern]
  option_labels: [Byte Stream, PDUs, Test Pattern]
- id: test_frames
  label: Test Frames
  dtype: int
  default: '0'
  hide: ${ 'none' if source == 'test_pattern' else 'all' }
- id: air
  label: Frame Format
  category: Advanced
  dtype: enum
  default: 'None'
  options: ['None', '3', '2', '1']
  option_labels: [Automatic, '3', '2', '1']
  hide: part
- id: identity
  label: Stream ID
  category: Advanced
  dtype: raw
  default: None
  hide: part
- id: pad_to
  label: Pad To
  category: Advanced
  dtype: raw
  default: None
  hide: part

inputs:
- domain: stream
  dtype: byte
  hide: ${ source != 'stream' }
- domain: message
  id: pdus
  optional: true
  hide: ${ source != 'pdus' }
- domain: message
  id: mode
  optional: true
  hide: ${ str(air) != '3' }

outputs:
- domain: stream
  dtype: complex

asserts:
- '${ bmpgmdd._grc_check.check(code)  # needs a valid code, and a GRC whose Python imports gnuradio.bmpgmdd }'

templates:
  imports: from gnuradio import bmpgmdd
  make: |-
    bmpgmdd.transmitter(
        ${code}, ${ modulation_variable if modulation == 'variable' else "'%s'" % modulation }, ${sps},
        rolloff=${rolloff}, air=${air},
        identity=${identity}, pad_to=${pad_to}, source='${source}', test_frames=${test_frames})
  callbacks:
  # A callback that names no variable is never called, and formats 1 and 2 cannot change their mode.
  - >-
    set_mode(${ '' if str(air) in ('1', '2') else
    '%s, %s' % (code, modulation_variable if modulation == 'variable' else None) })

documentation: >-
  Frames, encodes and modulates data for an SDR sink. The output has an RMS amplitude of 0.5.


  Code is n,k of any BCH code, or a variable. `bmpgmdd choose` finds a code for a job.
  256,239x128,113 has different rows and columns.


  Source: a stream of bytes, PDUs of any length up to 16 MiB, or a test pattern from which the
  receiver measures BER. Test Frames of 0 is endless.


  Frame Format: in 3, each frame names its own code and modulation, so the receiver needs neither.
  Automatic is 2, unless 8PSK, 16QAM or a change of mode needs 3. Receivers of release 1.0 read only
  1, and those before release 1.3 do not read 3.


  The mode follows a variable in Code or in Modulation Variable, from the next frame on. With Frame
  Format 3, the mode port also takes a dictionary with the keys code and modulation.


  Stream ID: None for a random one, or a number below 2^24 for a repeatable signal, in frame
  format 2 or 3. Receivers join all frames of one stream ID, so give other data another.


  Pad To: None, or a number of samples. Silence fills each burst up to a multiple of it. Use it if
  the end of a PDU waits in the sink until the next PDU comes.


  Leave the sink's length tag empty. A Soapy sink that has one can lose PDUs.


  Some codes, with their rates and their information bits a frame:
    32,26 (rate 0.66, 676 bits)
    64,51 (rate 0.64, 2,601 bits)
    64,57 (rate 0.79, 3,249 bits)
    128,113 (rate 0.78, 12,769 bits)
    128,120 (rate 0.88, 14,400 bits)
    241,224 (rate 0.86, 50,176 bits)
    256,231 (rate 0.81, 53,361 bits)
    255,239 (rate 0.88, 57,121 bits)
    256,239 (rate 0.87, 57,121 bits)
    256,247 (rate 0.93, 61,009 bits)
    512,475 (rate 0.86, 225,625 bits)
    512,493 (rate 0.93, 243,049 bits)

file_format: 1
