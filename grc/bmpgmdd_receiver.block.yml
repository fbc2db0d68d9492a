id: bmpgmdd_receiver
label: Link Receiver
flags: [show_id, python]

parameters:
- id: code
  label: Code
  dtype: string
  default: '256,239'
  options: ['256,239', '241,224', '255,239', '512,493', '128,113', '64,51', '256,247', '128,120',
    '64,57', '32,26', '256,231', '512,475']
- id: modulation
  label: Modulation
  dtype: enum
  default: bpsk
  options: [bpsk, qpsk]
  option_labels: [BPSK, QPSK]
- id: sps
  label: Samples/Symbol
  dtype: real
  default: '4'
- id: rolloff
  label: Roll-off
  dtype: real
  default: '0.35'
  hide: part
- id: stream
  label: Byte Stream
  dtype: enum
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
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

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: stream
  dtype: byte
  hide: ${ str(stream) != 'True' }
- domain: message
  id: pdus
  optional: true
- domain: message
  id: status
  optional: true
- domain: message
  id: symbols
  optional: true

asserts:
- ${ bmpgmdd._coding.as_code(code).k >= 128 }
- ${ 2 <= sps <= 10000 }
- ${ 0.2 <= rolloff <= 1 }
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
    bmpgmdd.receiver(
        ${code}, '${modulation}', ${sps}, rolloff=${rolloff}, stream=${stream},
        algorithm='${algorithm}',
        iterations=${iterations},
        tail=${tail},
        weights=${ '%s or %s' % (weights_file, weights) if algorithm in ('ibdd-sr', 'bmp-gmdd', 'igmdd-sr') else None },
        llr_scale=${llr_scale},
        threads=${threads},
        test_bits=${test_bits},
        passes=${passes},
        post_process=${post_process},
    )

documentation: >-
  Finds a Link Transmitter's frames at any gain, phase and delay, and delivers only data that
  passes its CRC. The symbols port feeds a Constellation Sink set to Complex Message.


  A Function Probe can read locked, snr_db, frequency_offset, channel_ber, ber, frames_good and
  frames_lost.


  Algorithm: BMP-GMDD is the fast one. BMP-Chase needs about 0.7 dB less signal.


  Iterations count the iBDD tail. Weights is None for the code's defaults, or a list with one
  for each iteration before the tail. Weights File takes the output of `bmpgmdd tune`.


  LLR Scale is 'auto', or what to multiply the input by to get true LLRs.

file_format: 1
