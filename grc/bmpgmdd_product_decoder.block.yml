id: bmpgmdd_product_decoder
label: Turbo Product Decoder (BCH TPC FEC)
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
- id: frame_tag
  label: Frame Start Tag
  dtype: string
  default: ''
  hide: ${ 'none' if frame_tag else 'part' }
- id: frames_per_tag
  label: Frames per Tag
  category: Advanced
  dtype: int
  default: '0'
  hide: ${ 'none' if frames_per_tag else 'part' }
- id: length_tag
  label: Length Tag
  dtype: string
  default: ''
  hide: ${ 'none' if length_tag else 'part' }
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
- id: packed_output
  label: Packed Output
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part

inputs:
- domain: stream
  dtype: ${ 'byte' if hard_input == 'True' else type }

outputs:
- domain: stream
  dtype: byte
- domain: message
  id: status
  optional: true

asserts:
- '${ bmpgmdd._grc_check.check(code)  # needs a valid code, and a GRC whose Python imports gnuradio.bmpgmdd }'

templates:
  imports: from gnuradio import bmpgmdd
  make: |-
    bmpgmdd.product_decoder(
        frame_tag=${frame_tag}, frames_per_tag=${frames_per_tag} or None, length_tag=${length_tag},
        int8_input=${str(type) == 'byte' and str(hard_input) == 'False'}, hard_input=${hard_input},
        drop_bad=${drop_bad}, packed_output=${packed_output},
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
  includes: ['#include <gnuradio/bmpgmdd/product_decoder.h>']
  declarations: bmpgmdd::product_decoder::sptr ${id};
  make: |-
    <% from gnuradio.bmpgmdd._grc_cpp import cpp, options %>\
    ${options(context.kwargs)}
    this->${id} = bmpgmdd::product_decoder::make(
        ${cpp(code)}, ${id}_options, ${cpp(frame_tag)},
        ${cpp(str(type) == 'byte' and str(hard_input) == 'False')}, ${cpp(packed_output)}, ${frames_per_tag},
        ${cpp(length_tag)}, ${cpp(drop_bad)}, ${cpp(hard_input)});
  packages: [gnuradio-bmpgmdd]
  link: ['gnuradio::gnuradio-bmpgmdd']

documentation: >-
  Decodes a turbo product code (TPC), a staircase code or oFEC.


  The input has n soft values per frame, in which a positive value means 1. The output has k
  information bits per frame, with one bit per byte. The first bit of each frame has the tags ok
  (the decoder found a codeword), plausible (see Drop Bad), iterations, and corrected (the number of
  corrected bits). The status port publishes the same values.


  Code: a code string or a variable. The string n,k, such as 256,239, selects the product of two BCH
  codes of length n with k information bits. 256,239x128,113 has different codes for the rows and
  the columns. The command `bmpgmdd choose` recommends a code for your requirements. If you design
  both ends of the link, append :crc32:scrambled to add a CRC and a scrambler.


  Algorithm: Auto selects the strongest decoder for the code. BMP-GMDD needs a higher SNR, but
  decodes noisy frames faster.


  Frame Start Tag: the key of a tag that marks the start of a frame, such as the tag of a sync word
  correlator.


  Length Tag: the key of a tagged stream's length tag, such as packet_len. Use it to decode the
  packets of an encoder that has a Length Tag. It cannot be combined with Frame Start Tag.


  Hard Input: the input is hard decisions, as bytes of 0 and 1, such as a slicer outputs.


  Input Type: Float or Signed Byte. It must match the Output Type of the LLR block.


  Packed Output: each output byte holds eight bits, most significant first.


  Iterations: the maximum number of iterations, including the iBDD Tail. For a staircase code, this
  is the length of the window in blocks. For oFEC, it is the number of times that each component
  word is decoded.


  iBDD Tail: the number of final iterations that run plain iBDD. None means 2, or Iterations - 1 if
  that is smaller.


  Weights: a list with one weight, in LLR units, for each iteration before the tail. None selects
  the defaults for the code. Weights File: a file from `bmpgmdd tune`, which overrides Weights.


  LLR Scale: the factor that converts the input to true LLRs. With 'auto', the decoder estimates the
  factor for each frame.


  Positive Means: the bit that a positive soft value stands for. To decode frames from AFF3CT,
  choose 0 and append :aff3ct to the code.


  Threads: the number of decoding threads. The output does not depend on it.


  Test Bits: the number of least reliable bits that the Chase search flips in each row or column.
  More test bits correct more errors, but take longer.


  Passes: the number of decoding passes over the window of a staircase code after each new block.
  None selects the default for the algorithm.


  Post-Process: lowers the error floor of a product code. If a frame fails in only a few rows and
  columns, the decoder flips the bits where they cross and continues.


  Frames per Tag: the number of frames that follow each Frame Start Tag. The input between those
  frames and the next tag is dropped. 0 means no limit.


  Drop Bad: drops the frames or packets that are not plausible. A plausible result is a codeword so
  near to the input that noise, a cycle slip or a shift would rarely produce it. Only a code with a
  CRC shows that the data is correct.


  Without a Frame Start Tag or a Length Tag, the stream must start at a frame boundary and must not
  lose samples. Note that the Channel Model block shifts the stream by three samples.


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
