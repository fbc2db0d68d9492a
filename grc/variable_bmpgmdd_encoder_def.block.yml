id: variable_bmpgmdd_encoder_def
label: Product Encoder Definition
flags: [show_id, python]

parameters:
- id: value
  label: Value
  dtype: raw
  default: None
  hide: all
- id: code
  label: Code
  dtype: string
  default: '128,120x32,26'
  options: ['128,120x32,26',
    '256,239', '241,224', '255,239', '512,493', '128,113', '64,51', '256,247', '128,120',
    '64,57', '32,26', '256,231', '512,475',
    '256,239:interleaved', '128,113:aff3ct', dmr, '256,239:staircase=64']
- id: ndim
  label: Parallelism
  dtype: enum
  default: '0'
  options: ['0', '1', '2']
- id: dim1
  label: Dimension 1
  dtype: int
  default: '1'
  hide: ${ 'none' if int(ndim) >= 1 else 'all' }
- id: dim2
  label: Dimension 2
  dtype: int
  default: '1'
  hide: ${ 'none' if int(ndim) >= 2 else 'all' }

value: ${ bmpgmdd.fec_encoder(code) }

asserts:
- ${ bmpgmdd._coding.as_code(code).k > 0 }
- ${ dim1 >= 1 }
- ${ dim2 >= 1 }

templates:
  imports: from gnuradio import bmpgmdd
  var_make: |-
    self.${id} = ${id} = ${'[' * int(ndim)}bmpgmdd.fec_encoder(${code})\
    ${' for _ in range(%s)]' % dim2 if ndim == '2' else ''}\
    ${' for _ in range(%s)]' % dim1 if ndim != '0' else ''}

documentation: >-
  An encoder for gr-fec's extended, tagged and async blocks.


  A packet must be whole frames, and the gr-fec block's MTU must hold it. The default code has
  frames of 390 information bytes and 512 code bytes, so it suits the usual MTU and packed bytes.


  Parallelism gives a list of definitions for threading, or a list of lists for the BER Curve
  Generator.

file_format: 1
