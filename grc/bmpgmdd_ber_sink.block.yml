id: bmpgmdd_ber_sink
label: Frame BER Sink
flags: [show_id, python]

parameters:
- id: code
  label: Code
  dtype: string
  default: '256,239'
  options: ['256,239', '241,224', '255,239', '512,493', '128,113', '64,51', '256,247', '128,120',
    '64,57', '32,26', '256,231', '512,475',
    '256,239:interleaved', '128,113:aff3ct', dmr, '256,239:staircase=64']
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
- ${ bmpgmdd._coding.as_code(code).k > 0 }
- ${ max_frame_errors >= 0 }
- ${ max_frames >= 0 }

templates:
  imports: from gnuradio import bmpgmdd
  make: |-
    bmpgmdd.ber_sink(${code}, ${max_frame_errors}, ${max_frames})

documentation: >-
  Compares sent and decoded information bits, frame by frame. A Function Probe can read ber, fer,
  frames, bit_errors and frame_errors. A limit of 0 is none.


  For measurements, add noise with a Noise Source. Channel Model and Fast Noise Source draw from
  a small pool, which can make error rates wrong by orders of magnitude.

file_format: 1
