id: bmpgmdd_llr_ff
label: Real LLRs
flags: [python, cpp]

parameters:
- id: noise_variance
  label: Noise Variance
  dtype: raw
  default: None
- id: levels
  label: Levels
  dtype: real_vector
  default: '[-1, 1]'
- id: remove_dc
  label: Remove DC
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if remove_dc == 'True' else 'part' }
- id: length_tag
  label: Length Tag
  dtype: string
  default: ''
  hide: ${ 'none' if length_tag else 'part' }
- id: differential
  label: Differential
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if differential == 'True' else 'part' }
- id: type
  label: Output Type
  dtype: enum
  default: float
  options: [float, byte]
  option_labels: [Float, Signed Byte]
  hide: part

inputs:
- domain: stream
  dtype: float

outputs:
- domain: stream
  dtype: ${type}

asserts:
- '${ bmpgmdd._grc_check.check()  # needs a GRC whose Python imports gnuradio.bmpgmdd }'

templates:
  imports: from gnuradio import bmpgmdd
  make: |-
    bmpgmdd.llr_ff(
        ${noise_variance}, levels=${levels}, remove_dc=${remove_dc},
        int8_output=${str(type) == 'byte'}, length_tag=${length_tag}, differential=${differential},
    )
  callbacks:
  - set_noise_variance(${noise_variance})

cpp_templates:
  includes: ['#include <gnuradio/bmpgmdd/llr.h>']
  declarations: bmpgmdd::llr_ff::sptr ${id};
  make: |-
    <% from gnuradio.bmpgmdd._grc_cpp import cpp, real_levels %>\
    this->${id} = bmpgmdd::llr_ff::make(
        ${cpp(noise_variance)}, ${cpp(str(type) == 'byte')}, ${cpp(length_tag)}, ${cpp(differential)},
        ${real_levels(levels)}, ${cpp(remove_dc)});
  callbacks:
  - <% from gnuradio.bmpgmdd._grc_cpp import cpp %>set_noise_variance(${cpp(noise_variance)})
  packages: [gnuradio-bmpgmdd]
  link: ['gnuradio::gnuradio-bmpgmdd']

documentation: >-
  Turns real symbols, such as BPSK, PAM or demodulated FSK, into LLRs. A positive LLR means 1.


  Levels lists the symbols' values in the order of their labels, and the most significant bit comes
  out first. BPSK is [-1, 1], and the 4FSK of DMR is [1, 3, -1, -3].


  Remove DC estimates a DC offset and subtracts it, as for an FSK receiver that is off tune.


  Noise Variance is that of one sample, and can change while the flowgraph runs. None estimates
  it, along with the amplitude.


  Length Tag: the key of a tagged stream's length tag, such as packet_len. Each packet then has an
  estimate of its own, and its tag comes out counting LLRs.


  Differential: for BPSK from GNU Radio's differential encoder, which the Constellation Modulator
  uses by default. Their sign may then be reversed.


  Signed bytes count eighths of an LLR. They speed up the decoder, which needs the same Input Type.

file_format: 1
