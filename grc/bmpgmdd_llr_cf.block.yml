id: bmpgmdd_llr_cf
label: Constellation LLRs
flags: [python]

parameters:
- id: constellation
  label: Constellation
  dtype: raw
  default: '[-1, 1]'
- id: noise_variance
  label: Noise Variance
  dtype: raw
  default: None
- id: type
  label: Output Type
  dtype: enum
  default: float
  options: [float, byte]
  option_labels: [Float, Signed Byte]
  hide: part

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: stream
  dtype: ${type}

asserts:
- ${ noise_variance is None or noise_variance > 0 }

templates:
  imports: from gnuradio import bmpgmdd
  make: |-
    bmpgmdd.llr_cf(${constellation}, ${noise_variance}, int8_output=${str(type) == 'byte'})
  callbacks:
  - set_noise_variance(${noise_variance})

documentation: >-
  Turns complex symbols into the LLRs of their bits, most significant first. A positive
  LLR means 1.


  Constellation is a Constellation Object, or a list of points in the order of their labels.


  Noise Variance is that of one sample, and can change while the flowgraph runs. None estimates
  it, along with the amplitude. It is the square of a complex Noise Source's amplitude.


  Signed bytes count eighths of an LLR. They are faster, for a decoder with the same Input Type.

file_format: 1
