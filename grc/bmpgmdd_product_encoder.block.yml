id: bmpgmdd_product_encoder
label: Product Encoder
flags: [python]

parameters:
- id: code
  label: Code
  dtype: string
  default: '256,239'
  options: ['256,239', '241,224', '255,239', '512,493', '128,113', '64,51', '256,247', '128,120',
    '64,57', '32,26', '256,231', '512,475',
    '256,239:interleaved', '128,113:aff3ct', dmr, '256,239:staircase=64']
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
- ${ bmpgmdd._coding.as_code(code).k > 0 }
- ${ not length_tag or bmpgmdd._coding.as_code(code).encode_packet(b'0').size > 0 }

templates:
  imports: from gnuradio import bmpgmdd
  make: |-
    bmpgmdd.product_encoder(
        ${code}, packed_input=${packed_input}, packed_output=${packed_output}, length_tag=${length_tag},
    )

documentation: >-
  Turns k information bits into the n bits of a product code's frame, a bit a byte unless packed. If
  the stream ends inside a frame, zeros fill it.


  Code: pick one, or type n,k of any BCH code. 256,239x128,113 has different rows and columns.


  Length Tag: the key of a tagged stream's length tag, such as packet_len. Each packet, of any
  number of bytes, is then coded by itself, with its last frame shortened. For packets of bytes, set
  Packed Input.

file_format: 1
