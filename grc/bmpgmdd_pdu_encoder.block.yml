id: bmpgmdd_pdu_encoder
label: PDU Encoder
flags: [python]

parameters:
- id: code
  label: Code
  dtype: string
  default: '256,239'
  options: ['256,239', '241,224', '255,239', '512,493', '128,113', '64,51', '256,247', '128,120',
    '64,57', '32,26', '256,231', '512,475',
    '256,239:interleaved', '64,57:interleaved']

inputs:
- domain: message
  id: in

outputs:
- domain: message
  id: out

asserts:
- ${ bmpgmdd._coding.as_code(code).encode_packet(b'0').size > 0 }

templates:
  imports: from gnuradio import bmpgmdd
  make: bmpgmdd.pdu_encoder(${code})

documentation: >-
  Turns each PDU, of 1 byte to 16 MiB, into a coded packet of packed bytes, most significant bit
  first. The last frame is shortened, and the metadata is kept.


  Code: pick one, or type n,k of any BCH code. A short code such as 32,26 suits short packets.

file_format: 1
