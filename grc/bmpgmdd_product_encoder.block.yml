id: bmpgmdd_product_encoder
label: Turbo Product Encoder (BCH TPC FEC)
flags: [python, cpp]

parameters:
- id: code
  label: Code
  dtype: string
  default: '256,239'
- id: length_tag
  label: Length Tag
  dtype: string
  default: ''
  hide: ${ 'none' if length_tag else 'part' }
- id: packed_input
  label: Packed Input
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: packed_output
  label: Packed Output
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part

inputs:
- domain: stream
  dtype: byte

outputs:
- domain: stream
  dtype: byte

asserts:
- '${ bmpgmdd._grc_check.check(code)  # needs a valid code, and a GRC whose Python imports gnuradio.bmpgmdd }'

templates:
  imports: from gnuradio import bmpgmdd
  make: |-
    bmpgmdd.product_encoder(
        ${code}, packed_input=${packed_input}, packed_output=${packed_output}, length_tag=${length_tag},
    )

cpp_templates:
  includes: ['#include <gnuradio/bmpgmdd/product_encoder.h>']
  declarations: bmpgmdd::product_encoder::sptr ${id};
  make: |-
    <% from gnuradio.bmpgmdd._grc_cpp import cpp %>\
    this->${id} = bmpgmdd::product_encoder::make(
        ${cpp(code)}, ${cpp(packed_input)}, ${cpp(packed_output)}, ${cpp(length_tag)});
  packages: [gnuradio-bmpgmdd]
  link: ['gnuradio::gnuradio-bmpgmdd']

documentation: >-
  Encodes a stream with a turbo product code (TPC), a staircase code or oFEC.


  The block turns each k information bits into a frame of n code bits. The input and the output have
  one bit per byte, unless they are packed. If the stream ends inside a frame, the block pads the
  frame with zeros.


  Code: a code string or a variable. The string n,k, such as 256,239, selects the product of two BCH
  codes of length n with k information bits. 256,239x128,113 has different codes for the rows and
  the columns. The command `bmpgmdd choose` recommends a code for your requirements. If you design
  both ends of the link, append :crc32:scrambled to add a CRC and a scrambler.


  Length Tag: the key of a tagged stream's length tag, such as packet_len. The block then encodes
  each packet separately, and shortens the packet's last frame. A packet can have any number of
  bytes. For packets of bytes, also set Packed Input.


  Packed Input, Packed Output: each byte holds eight bits, most significant first.


  Some codes, with their rates and their information bits per frame:
    16,11 (rate 0.47, 121 bits)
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
    32,26:crc32:scrambled (rate 0.63, 644 bits)
    64,57:crc32:scrambled (rate 0.79, 3,217 bits)
    256,239:crc32:scrambled (rate 0.87, 57,089 bits)
    256,239:interleaved (rate 0.87, 57,121 bits)
    256,239:staircase=64 (rate 0.86, 909,312 bits)
    ofec=256 (rate 0.85, 909,312 bits)
    32,26x32,26x4,3 (rate 0.50, 2,028 bits)
    128,113:aff3ct (rate 0.78, 12,769 bits)
    dmr (rate 0.49, 96 bits)
    ofec:continuous (rate 0.87, 3,552 bits)
    256,239:staircase:continuous (rate 0.87, 14,208 bits)

file_format: 1
