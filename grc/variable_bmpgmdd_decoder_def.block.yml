id: variable_bmpgmdd_decoder_def
label: Product Decoder Definition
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
# Parameters: written by tools/write_options.py
- id: algorithm
  label: Algorithm
  dtype: enum
  default: bmp-gmdd
  options: [bmp-gmdd, auto, bmp-chase, tpd, igmdd-sr, ibdd-sr, anchor, ibdd]
  option_labels: [BMP-GMDD, Auto, BMP-Chase, Turbo (TPD), iGMDD-SR, iBDD-SR, Anchor, iBDD]
- id: iterations
  label: Iterations
  dtype: int
  default: '10'
  hide: none
- id: tail
  label: iBDD Tail
  dtype: int
  default: '2'
  hide: ${ 'part' if algorithm in ('ibdd-sr', 'bmp-gmdd', 'igmdd-sr') else 'all' }
- id: weights
  label: Weights
  dtype: raw
  default: 'None'
  hide: ${ 'part' if algorithm in ('ibdd-sr', 'bmp-gmdd', 'igmdd-sr') else 'all' }
- id: weights_file
  label: Weights File
  dtype: file_open
  default: ''
  hide: ${ 'part' if algorithm in ('ibdd-sr', 'bmp-gmdd', 'igmdd-sr') else 'all' }
- id: llr_scale
  label: LLR Scale
  dtype: raw
  default: "'auto'"
  hide: part
- id: positive_bit
  label: Positive Means
  dtype: enum
  default: '1'
  hide: part
  options: ['1', '0']
  option_labels: [1 (GNU Radio), '0']
- id: threads
  label: Threads
  dtype: int
  default: '1'
  hide: part
- id: test_bits
  label: Test Bits
  dtype: int
  default: '5'
  hide: ${ 'none' if algorithm in ('tpd', 'bmp-chase', 'auto') else 'all' }
- id: passes
  label: Passes
  dtype: raw
  default: 'None'
  hide: ${ 'none' if 'staircase' in str(code).lower() else 'all' }
- id: post_process
  label: Post-Process
  dtype: bool
  default: 'False'
  hide: part
# End

value: ${ bmpgmdd.fec_decoder(code) }

asserts:
- ${ bmpgmdd._coding.as_code(code).k > 0 }
- ${ dim1 >= 1 }
- ${ dim2 >= 1 }
# Checks: written by tools/write_options.py
- ${ 1 <= iterations <= 1000 }
- ${ 0 <= tail <= iterations or not algorithm in ('ibdd-sr', 'bmp-gmdd', 'igmdd-sr') }
- ${ weights is None or isinstance(weights, str) or len(weights) == iterations - tail }
- ${ llr_scale == 'auto' or 1e-30 <= llr_scale <= 1e+30 }
- ${ 1 <= threads <= 256 }
- ${ 1 <= test_bits <= 10 }
- ${ passes == None or 1 <= passes <= 100 }

templates:
  imports: from gnuradio import bmpgmdd
  var_make: |-
    self.${id} = ${id} = ${'[' * int(ndim)}bmpgmdd.fec_decoder(
        ${code},
        algorithm='${algorithm}',
        iterations=${iterations},
        tail=${tail},
        weights=${ '%s or %s' % (weights_file, weights) if algorithm in ('ibdd-sr', 'bmp-gmdd', 'igmdd-sr') else None },
        llr_scale=${llr_scale},
        positive_bit=${positive_bit},
        threads=${threads},
        test_bits=${test_bits},
        passes=${passes},
        post_process=${post_process},
    )\
    ${' for _ in range(%s)]' % dim2 if ndim == '2' else ''}\
    ${' for _ in range(%s)]' % dim1 if ndim != '0' else ''}

documentation: >-
  A decoder for gr-fec's extended, tagged and async blocks.


  A packet must be whole frames, and the gr-fec block's MTU must hold it. The default code has
  frames of 390 information bytes and 512 code bytes, so it suits the usual MTU and packed bytes.


  Parallelism gives a list of definitions for threading, or a list of lists for the BER Curve
  Generator.


  Algorithm: BMP-GMDD is the fast one. BMP-Chase needs about 0.7 dB less signal.


  Iterations count the iBDD tail. Weights is None for the code's defaults, or a list with one
  for each iteration before the tail. Weights File takes the output of `bmpgmdd tune`.


  LLR Scale is 'auto', or what to multiply the input by to get true LLRs.


  Frames from AFF3CT need both :aff3ct after the code and a positive bit of 0.

file_format: 1
