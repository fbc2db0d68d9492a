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
  Turns n soft values into k information bits. Each frame's first bit has the tags ok, iterations,
  corrected and plausible, and the status port gives the same.


  Code is n,k of any BCH code, or a variable. `bmpgmdd choose` finds a code for a job.
  256,239x128,113 has different rows and columns. If you design both ends, add :crc32:scrambled.


  Algorithm: Auto picks the strongest decoder for the code. BMP-GMDD needs more signal, and takes
  less time on noisy frames.


  Iterations include the iBDD Tail, for which None means 2, or fewer if no other iteration would be
  left. Weights is None for the code's defaults, or a list with one weight
  for each iteration before the tail. Weights File takes the output of `bmpgmdd tune`.


  LLR Scale is 'auto', or what to multiply the input by to get true LLRs.


  Frame Start Tag: the key of a tag on which to realign. Without one, the stream must start on a
  frame and lose nothing. The Channel Model block shifts it by three samples.


  Frames per Tag: how many frames follow each such tag. What lies between is dropped. 0 is no limit.


  Length Tag: the key of a tagged stream's length tag, such as packet_len. It decodes the packets
  of an encoder that has one, and does not go with Frame Start Tag.


  Drop Bad gives out only the frames or packets that are plausible: codewords so near to the input
  that noise, a cycle slip or a shift would rarely give them. Only a code with a CRC makes that
  mean that the data is right.


  Hard Input takes bytes of 0 and 1, such as a slicer's.


  Frames from AFF3CT need both :aff3ct after the code and a positive bit of 0.


  Some codes, with their rates and their information bits a frame:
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
