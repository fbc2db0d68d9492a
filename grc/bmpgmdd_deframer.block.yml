id: bmpgmdd_deframer
label: Deframer
flags: [python, cpp]

parameters:
- id: code
  label: Code
  dtype: string
  default: '256,239'

inputs:
- domain: stream
  dtype: byte

outputs:
- domain: stream
  dtype: byte
  optional: true
- domain: message
  id: pdus
  optional: true

asserts:
- '${ bmpgmdd._grc_check.check(code)  # needs a valid code, and a GRC whose Python imports gnuradio.bmpgmdd }'

templates:
  imports: from gnuradio import bmpgmdd
  make: |-
    bmpgmdd.deframer(${code})

cpp_templates:
  includes: ['#include <gnuradio/bmpgmdd/framing.h>']
  declarations: bmpgmdd::deframer::sptr ${id};
  make: |-
    <% from gnuradio.bmpgmdd._grc_cpp import cpp %>\
    this->${id} = bmpgmdd::deframer::make(${cpp(code)});
  packages: [gnuradio-bmpgmdd]
  link: ['gnuradio::gnuradio-bmpgmdd']

documentation: >-
  Extracts the data from the frames of a Framer, and outputs only data that passes its CRC.


  The input is the information bits from a Turbo Product Decoder, with one bit per byte. The stream
  output carries the bytes of every good frame, and the pdus port publishes each complete packet.
  Both outputs are optional.


  Code: the same code as in the Framer.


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
