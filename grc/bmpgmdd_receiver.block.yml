id: bmpgmdd_receiver
label: Link Receiver (TPC FEC)
flags: [show_id, python]

parameters:
- id: code
  label: Code
  dtype: string
  default: '256,239'
- id: modulation
  label: Modulation
  dtype: enum
  default: bpsk
  options: [bpsk, qpsk, 8psk, 16qam]
  option_labels: [BPSK, QPSK, 8PSK, 16QAM]
- id: sps
  label: Samples/Symbol
  dtype: real
  default: '4'
- id: rolloff
  label: Roll-off
  category: Advanced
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
- '${ bmpgmdd._grc_check.check(code)  # needs a valid code, and a GRC whose Python imports gnuradio.bmpgmdd }'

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


  Code and Modulation are those of a transmitter in frame format 1 or 2. Each frame of format 3
  names its own.


  A Function Probe can read locked, snr_db, margin_db, frequency_offset, channel_ber, ber,
  frames_good and frames_lost. reset_counters starts them afresh. snr_db is the Es/N0 in dB, or NaN
  while no frames arrive. margin_db is how far that lies above what the mode needs. frequency_offset
  is a share of the symbol rate. The status port gives these three and the mode for each frame.


  Algorithm: Auto picks the strongest decoder for the code. BMP-GMDD needs more signal, and takes
  less time on noisy frames.


  Iterations include the iBDD Tail, for which None means 2, or fewer if no other iteration would be
  left. Weights is None for the code's defaults, or a list with one weight
  for each iteration before the tail. Weights File takes the output of `bmpgmdd tune`.


  LLR Scale is 'auto', or what to multiply the input by to get true LLRs.


  Some codes, with their rates and their information bits a frame:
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

file_format: 1
