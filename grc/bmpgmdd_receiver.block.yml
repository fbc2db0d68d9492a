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
  Synchronises to the signal of a Link Transmitter, decodes it, and outputs only data that passes
  its CRC.


  The input is complex baseband samples with any gain, phase and delay. The stream output carries
  the bytes of every good frame, and the pdus port publishes each complete packet. The status port
  publishes a report on each frame, with its code, modulation, snr_db, margin_db and
  frequency_offset. The symbols port can feed a Constellation Sink whose type is Complex Message.


  Code, Modulation: the settings of a transmitter that uses frame format 1 or 2. In format 3, each
  frame signals its own code and modulation. With 8PSK or 16QAM, the receiver reads only format 3.


  Samples/Symbol: the input's sample rate divided by the symbol rate, from 2 to 10,000. It may
  differ from the transmitter's.


  Roll-off: the roll-off factor of the pulse, which must equal the transmitter's.


  Byte Stream: choose No to remove the stream output.


  Algorithm: Auto selects the strongest decoder for the code. BMP-GMDD needs a higher SNR, but
  decodes noisy frames faster.


  Iterations: the maximum number of iterations, including the iBDD Tail.


  iBDD Tail: the number of final iterations that run plain iBDD. None means 2, or Iterations - 1 if
  that is smaller.


  Weights: a list with one weight, in LLR units, for each iteration before the tail. None selects
  the defaults for the code. Weights File: a file from `bmpgmdd tune`, which overrides Weights.


  LLR Scale: the factor that converts the input to true LLRs. With 'auto', the decoder estimates the
  factor for each frame.


  Threads: the number of decoding threads. The output does not depend on it.


  Test Bits: the number of least reliable bits that the Chase search flips in each row or column.
  More test bits correct more errors, but take longer.


  Passes: the number of decoding passes over the window of a staircase code after each new block.
  None selects the default for the algorithm.


  Post-Process: lowers the error floor of a product code. If a frame fails in only a few rows and
  columns, the decoder flips the bits where they cross and continues.


  A Function Probe can read locked, snr_db, margin_db, frequency_offset, channel_ber, ber,
  frames_good and frames_lost. snr_db is the Es/N0 in dB, or NaN while no frames arrive. margin_db
  is the Es/N0 in excess of what the code and modulation need. frequency_offset is a fraction of the
  symbol rate. The method reset_counters resets the counters and the error rates.


  Some codes, with their rates and their information bits per frame:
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
