id: bmpgmdd_framer
label: Framer
flags: [python]

parameters:
- id: code
  label: Code
  dtype: string
  default: '256,239'
  options: ['256,239', '241,224', '255,239', '512,493', '128,113', '64,51', '256,247', '128,120',
    '64,57', '32,26', '256,231', '512,475']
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
  dtype: enum
  default: '2'
  options: ['2', '1']
  hide: part
- id: identity
  label: Stream ID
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

outputs:
- domain: stream
  dtype: byte

asserts:
- ${ bmpgmdd._coding.as_code(code).k >= 128 }
- ${ test_frames >= 0 }
- ${ identity is None or (str(air) == '2' and identity in range(2**24)) }

templates:
  imports: from gnuradio import bmpgmdd
  make: |-
    bmpgmdd.framer(${code}, '${source}', ${test_frames}${ ', air=1' if str(air) == '1' else '' }${ '' if str(identity) == 'None' else f', identity={identity}' })

documentation: >-
  Puts data into the information bits of frames, each with a length, a sequence number and a CRC-32.
  A Product Encoder follows it.


  Source: a stream of bytes, PDUs of any length up to 16 MiB, or a test pattern from which the
  receiver measures BER. Test Frames of 0 is endless.


  Frame Format: receivers of release 1.0 read only 1.


  Stream ID: None for a random one, or a number below 2^24 for a repeatable signal, in frame
  format 2. Receivers join all frames of one stream ID, so give other data another.

file_format: 1
