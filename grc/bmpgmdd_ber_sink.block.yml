id: bmpgmdd_ber_sink
label: Frame BER Sink
flags: [show_id, python, cpp]

parameters:
- id: code
  label: Code
  dtype: string
  default: '256,239'
- id: max_frame_errors
  label: Stop at Frame Errors
  dtype: int
  default: '0'
- id: max_frames
  label: Stop at Frames
  dtype: int
  default: '0'

inputs:
- domain: stream
  dtype: byte
  label: sent
- domain: stream
  dtype: byte
  label: decoded

asserts:
- '${ bmpgmdd._grc_check.check(code)  # needs a valid code, and a GRC whose Python imports gnuradio.bmpgmdd }'

templates:
  imports: from gnuradio import bmpgmdd
  make: |-
    bmpgmdd.ber_sink(${code}, ${max_frame_errors}, ${max_frames})

cpp_templates:
  includes: ['#include <gnuradio/bmpgmdd/ber_sink.h>']
  declarations: bmpgmdd::ber_sink::sptr ${id};
  make: |-
    <% from gnuradio.bmpgmdd._grc_cpp import cpp %>\
    this->${id} = bmpgmdd::ber_sink::make(${cpp(code)}, ${max_frame_errors}, ${max_frames});
  packages: [gnuradio-bmpgmdd]
  link: ['gnuradio::gnuradio-bmpgmdd']

documentation: >-
  Measures the bit error rate (BER) and the frame error rate (FER) of a decoder.


  Connect the information bits that were sent to the input "sent", and the decoder's output to the
  input "decoded". Both inputs have one bit per byte. A Function Probe can read ber, fer, frames,
  bit_errors and frame_errors.


  Code: the code of the encoder, which determines the number of information bits per frame.


  Stop at Frame Errors, Stop at Frames: the block ends the flowgraph when it reaches either count,
  unless another sink keeps the flowgraph running. 0 means no limit.


  For measurements, add noise with a Noise Source. The Channel Model and the Fast Noise Source draw
  from a small pool of samples, which can make error rates wrong by orders of magnitude.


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
