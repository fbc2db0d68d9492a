id: bmpgmdd_pdu_decoder
label: PDU Decoder
flags: [python]

parameters:
- id: code
  label: Code
  dtype: string
  default: '256,239'
  options: ['256,239', '241,224', '255,239', '512,493', '128,113', '64,51', '256,247', '128,120',
    '64,57', '32,26', '256,231', '512,475',
    '256,239:interleaved', '64,57:interleaved']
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
- id: drop_bad
  label: Drop Bad
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if drop_bad == 'True' else 'part' }
- id: hard_input
  label: Hard Input
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if hard_input == 'True' else 'part' }
- id: type
  label: Input Type
  dtype: enum
  default: float
  options: [float, byte]
  option_labels: [Float, Signed Byte]
  hide: ${ 'all' if hard_input == 'True' else 'part' }

inputs:
- domain: message
  id: in

outputs:
- domain: message
  id: out

asserts:
- ${ bmpgmdd._coding.as_code(code).encode_packet(b'0').size > 0 }
- ${ hard_input == 'False' or positive_bit == '1' }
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
  make: |-
    bmpgmdd.pdu_decoder(
        int8_input=${str(type) == 'byte' and str(hard_input) == 'False'}, hard_input=${hard_input},
        drop_bad=${drop_bad},
        code=${code},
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
    )

documentation: >-
  Turns each PDU of soft values, from a PDU Encoder's packet, back into its bytes. A positive value
  means 1, and up to seven after the packet are ignored. The metadata gains ok, iterations,
  corrected and plausible.


  Drop Bad gives out only the packets that are plausible: codewords so near to the input that noise
  would rarely give them.


  Hard Input takes PDUs with a bit in each byte. The other fields are the Product Decoder's.

file_format: 1
