id: bmpgmdd_framer
label: Framer
flags: [python, cpp]

parameters:
- id: code
  label: Code
  dtype: string
  default: '256,239'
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
  default: '2'
  options: ['2', '1']
  hide: part
- id: identity
  label: Stream ID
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

outputs:
- domain: stream
  dtype: byte

asserts:
- '${ bmpgmdd._grc_check.check(code)  # needs a valid code, and a GRC whose Python imports gnuradio.bmpgmdd }'

templates:
  imports: from gnuradio import bmpgmdd
  make: |-
    bmpgmdd.framer(${code}, '${source}', ${test_frames}${ ', air=1' if str(air) == '1' else '' }${ '' if str(identity) == 'None' else f', identity={identity}' })

cpp_templates:
  includes: ['#include <gnuradio/bmpgmdd/framing.h>']
  declarations: bmpgmdd::framer::sptr ${id};
  make: |-
    <% from gnuradio.bmpgmdd._grc_cpp import cpp %>\
    this->${id} = bmpgmdd::framer::make(
        ${cpp(code)}, bmpgmdd::payload_source::${source}, ${test_frames}, ${air}, ${cpp(identity)});
  packages: [gnuradio-bmpgmdd]
  link: ['gnuradio::gnuradio-bmpgmdd']

documentation: >-
  Splits data into frames, each with a length, a sequence number and a CRC-32. Use it with a
  Deframer if you have your own modem.


  The output is the information bits of the frames, with one bit per byte. Connect it to a Turbo
  Product Encoder.


  Code: the code of that encoder, which determines the size of a frame.


  Source: Byte Stream reads bytes from the input. PDUs accepts packets of up to 16 MiB on the pdus
  port. Test Pattern generates a pattern from which the receiver measures the BER.


  Test Frames: the length of the test pattern in frames. With 0, the pattern is endless.


  Frame Format: use 2, unless the receiver runs release 1.0, which reads only format 1.


  Stream ID: None selects a random ID, and a number below 2^24 makes the signal repeatable. A
  receiver joins all frames with the same ID into one stream, so use a different ID for different
  data. Frame format 1 has no stream ID.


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
