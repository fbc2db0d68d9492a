id: variable_bmpgmdd_decoder_def
label: Turbo Product Decoder Definition (BCH TPC FEC)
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
- id: ndim
  label: Parallelism
  category: Advanced
  dtype: enum
  default: '0'
  options: ['0', '1', '2']
- id: dim1
  label: Dimension 1
  category: Advanced
  dtype: int
  default: '1'
  hide: ${ 'none' if int(ndim) >= 1 else 'all' }
- id: dim2
  label: Dimension 2
  category: Advanced
  dtype: int
  default: '1'
  hide: ${ 'none' if int(ndim) >= 2 else 'all' }
# Parameters: written by tools/write_options.py
- id: algorithm
  label: Algorithm
  dtype: enum
  default: auto
  options: [auto, bmp-gmdd, bmp-chase, tpd, igmdd-sr, ibdd-sr, anchor, ibdd]
  option_labels: [Auto, BMP-GMDD, BMP-Chase, Turbo (TPD), iGMDD-SR, iBDD-SR, Anchor, iBDD]
- id: iterations
  label: Iterations
  category: Advanced
  dtype: int
  default: '10'
  hide: part
- id: tail
  label: iBDD Tail
  category: Advanced
  dtype: raw
  default: 'None'
  hide: ${ 'part' if algorithm in ('ibdd-sr', 'bmp-gmdd', 'igmdd-sr') else 'all' }
- id: weights
  label: Weights
  category: Advanced
  dtype: raw
  default: 'None'
  hide: ${ 'part' if algorithm in ('ibdd-sr', 'bmp-gmdd', 'igmdd-sr') else 'all' }
- id: weights_file
  label: Weights File
  category: Advanced
  dtype: file_open
  default: ''
  hide: ${ 'part' if algorithm in ('ibdd-sr', 'bmp-gmdd', 'igmdd-sr') else 'all' }
- id: llr_scale
  label: LLR Scale
  category: Advanced
  dtype: raw
  default: "'auto'"
  hide: part
- id: positive_bit
  label: Positive Means
  category: Advanced
  dtype: enum
  default: '1'
  hide: part
  options: ['1', '0']
  option_labels: [1 (GNU Radio), '0']
- id: threads
  label: Threads
  category: Advanced
  dtype: int
  default: '1'
  hide: part
- id: test_bits
  label: Test Bits
  category: Advanced
  dtype: int
  default: '5'
  hide: ${ 'part' if algorithm in ('tpd', 'bmp-chase', 'auto') else 'all' }
- id: passes
  label: Passes
  category: Advanced
  dtype: raw
  default: 'None'
  hide: ${ 'part' if 'staircase' in str(code).lower() else 'all' }
- id: post_process
  label: Post-Process
  category: Advanced
  dtype: bool
  default: 'False'
  hide: part
# End

value: ${ bmpgmdd.fec_decoder(code) }

asserts:
- '${ bmpgmdd._grc_check.check(code)  # needs a valid code, and a GRC whose Python imports gnuradio.bmpgmdd }'
- ${ dim1 >= 1 }
- ${ dim2 >= 1 }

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
  Defines a decoder for gr-fec's extended, tagged and async decoder blocks. Enter this block's ID as
  their decoder object.


  Code: the same code as in the encoder definition.


  Algorithm: Auto selects the strongest decoder for the code. BMP-GMDD needs a higher SNR, but
  decodes noisy frames faster.


  Parallelism: 0 creates one definition. 1 creates a list of Dimension 1 definitions, for threading.
  2 creates Dimension 1 lists of Dimension 2 definitions each, for the BER Curve Generator.


  Positive Means: the bit that a positive soft value stands for. To decode frames from AFF3CT,
  choose 0 and append :aff3ct to the code.


  The other fields are the same as in the Turbo Product Decoder, whose documentation describes them.


  Each packet must be a whole number of frames, and must fit in the MTU of the gr-fec block. The
  default code has 390 information bytes and 512 code bytes per frame, so it works with the default
  MTU and with packed bytes. For packets of any length, use the Turbo Product PDU blocks.


  Some codes, with their rates and their information bits per frame:
    128,120x32,26 (rate 0.76, 3,120 bits)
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

file_format: 1
