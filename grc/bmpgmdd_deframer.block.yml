id: bmpgmdd_deframer
label: Deframer
flags: [python]

parameters:
- id: code
  label: Code
  dtype: string
  default: '256,239'
  options: ['256,239', '241,224', '255,239', '512,493', '128,113', '64,51', '256,247', '128,120',
    '64,57', '32,26', '256,231', '512,475']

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
- ${ bmpgmdd._coding.as_code(code).k >= 128 }

templates:
  imports: from gnuradio import bmpgmdd
  make: |-
    bmpgmdd.deframer(${code})

documentation: >-
  Takes a Product Decoder's bits and delivers only data that passes its CRC: whole packets as
  PDUs, and the bytes of every good frame as a stream.

file_format: 1
