id: bmpgmdd_pdu_decoder
label: Turbo Product PDU Decoder (BCH TPC FEC)
flags: [python, cpp]

parameters:
- id: code
  label: Code
  dtype: string
  default: '256,239'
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
- id: drop_bad
  label: Drop Bad
  category: Advanced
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
- '${ bmpgmdd._grc_check.check(code)  # needs a valid code, and a GRC whose Python imports gnuradio.bmpgmdd }'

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

cpp_templates:
  includes: ['#include <gnuradio/bmpgmdd/pdu.h>']
  declarations: bmpgmdd::pdu_decoder::sptr ${id};
  make: |-
    <% from gnuradio.bmpgmdd._grc_cpp import cpp, options %>\
    ${options(context.kwargs)}
    this->${id} = bmpgmdd::pdu_decoder::make(
        ${cpp(code)}, ${id}_options, ${cpp(str(type) == 'byte' and str(hard_input) == 'False')},
        ${cpp(drop_bad)}, ${cpp(hard_input)});
  packages: [gnuradio-bmpgmdd]
  link: ['gnuradio::gnuradio-bmpgmdd']

documentation: >-
  Decodes the packets of a Turbo Product PDU Encoder.


  Each input PDU holds the soft values of one packet, in which a positive value means 1. Up to seven
  values of padding after the packet are ignored. Each output PDU holds the packet's bytes, with ok,
  iterations, corrected and plausible added to the metadata.


  Code: the same code as in the encoder.


  Algorithm: Auto selects the strongest decoder for the code. BMP-GMDD needs a higher SNR, but
  decodes noisy frames faster.


  Hard Input: the PDUs hold hard decisions, with one bit per byte.


  Input Type: Float or Signed Byte. It must match the Output Type of the LLR block.


  Drop Bad: drops the packets that are not plausible. A plausible result is a codeword so near to
  the input that noise, a cycle slip or a shift would rarely produce it. Only a code with a CRC
  shows that the data is correct.


  The other fields are the same as in the Turbo Product Decoder, whose documentation describes them.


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
