id: bmpgmdd_pdu_encoder
label: Turbo Product PDU Encoder (BCH TPC FEC)
flags: [python, cpp]

parameters:
- id: code
  label: Code
  dtype: string
  default: '256,239'

inputs:
- domain: message
  id: in

outputs:
- domain: message
  id: out

asserts:
- '${ bmpgmdd._grc_check.check(code)  # needs a valid code, and a GRC whose Python imports gnuradio.bmpgmdd }'

templates:
  imports: from gnuradio import bmpgmdd
  make: bmpgmdd.pdu_encoder(${code})

cpp_templates:
  includes: ['#include <gnuradio/bmpgmdd/pdu.h>']
  declarations: bmpgmdd::pdu_encoder::sptr ${id};
  make: |-
    <% from gnuradio.bmpgmdd._grc_cpp import cpp %>\
    this->${id} = bmpgmdd::pdu_encoder::make(${cpp(code)});
  packages: [gnuradio-bmpgmdd]
  link: ['gnuradio::gnuradio-bmpgmdd']

documentation: >-
  Encodes each PDU as one packet with a turbo product code (TPC). The last frame of a packet is
  shortened to fit the data.


  Each input PDU holds from 1 byte to 16 MiB. Each output PDU holds the code bits as packed bytes,
  most significant bit first, and keeps the metadata.


  Code: a code string or a variable. The string n,k, such as 256,239, selects the product of two BCH
  codes of length n with k information bits. 256,239x128,113 has different codes for the rows and
  the columns. The command `bmpgmdd choose` recommends a code for your requirements. A short code
  such as 32,26 suits short packets. If you design both ends of the link, append :crc32:scrambled to
  add a CRC and a scrambler.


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
    64,57:interleaved (rate 0.79, 3,249 bits)
    256,239:interleaved (rate 0.87, 57,121 bits)

file_format: 1
