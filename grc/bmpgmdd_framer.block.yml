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
  Puts data into the information bits of frames, each with a length, a sequence number and a CRC-32.
  A Product Encoder follows it.


  Source: a stream of bytes, PDUs of any length up to 16 MiB, or a test pattern from which the
  receiver measures BER. Test Frames of 0 is endless.


  Frame Format: receivers of release 1.0 read only 1.


  Stream ID: None for a random one, or a number below 2^24 for a repeatable signal, in frame
  format 2. Receivers join all frames of one stream ID, so give other data another.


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
