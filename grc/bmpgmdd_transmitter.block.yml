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
  Frames, encodes and modulates data for an SDR sink. A Link Receiver decodes the signal.


  The input depends on Source. The output is complex baseband samples with an RMS amplitude of 0.5.


  Code: a code string or a variable. The string n,k, such as 256,239, selects the product of two BCH
  codes of length n with k information bits. 256,239x128,113 has different codes for the rows and
  the columns. The command `bmpgmdd choose` recommends a code for your requirements.


  Modulation: From a Variable takes the name (bpsk, qpsk, 8psk or 16qam) from the field Modulation
  Variable. If a variable in Code or Modulation Variable changes while the flowgraph runs, the
  change applies from the next frame, unless Frame Format is 1 or 2.


  Samples/Symbol: the output's sample rate divided by the symbol rate, from 2 to 10,000. It need not
  be an integer.


  Roll-off: the roll-off factor of the root-raised-cosine pulse, from 0.2 to 1.


  Source: Byte Stream reads bytes from the input. PDUs accepts packets of up to 16 MiB on the pdus
  port. Test Pattern generates a pattern from which the receiver measures the BER.


  Test Frames: the length of the test pattern in frames. With 0, the pattern is endless.


  Frame Format: in format 3, each frame signals its code and modulation, so the receiver needs
  neither setting. Choosing 3 also adds the mode port, which accepts a dictionary with the keys code
  and modulation. Automatic uses format 2, unless 8PSK, 16QAM or a change of mode needs format 3.
  Format 2 needs a receiver of release 1.1 or later, and format 3 needs release 1.3 or later.


  Stream ID: None selects a random ID, and a number below 2^24 makes the signal repeatable. A
  receiver joins all frames with the same ID into one stream, so use a different ID for different
  data. Frame format 1 has no stream ID.


  Pad To: None, or a number of samples. The block pads each burst with silence to a multiple of this
  number. Use it if the end of a PDU stays in the sink until the next PDU arrives.


  Leave the length tag of the SDR sink empty. A Soapy sink with a length tag can lose PDUs.


  Some codes, with their rates and their information bits per frame:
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
