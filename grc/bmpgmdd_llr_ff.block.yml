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
  Converts real symbols, such as BPSK, PAM or demodulated FSK, to log-likelihood ratios (LLRs) for a
  soft-decision decoder.


  The input has one sample per symbol. The output has one LLR per bit, with the most significant bit
  of each symbol first. A positive LLR means 1.


  Noise Variance: the variance per sample. It can change while the flowgraph runs. With None, the
  block estimates the variance and the signal's amplitude.


  Levels: the values of the symbols, in the order of their labels. BPSK is [-1, 1], and the 4FSK of
  DMR is [1, 3, -1, -3].


  Remove DC: estimates and subtracts a DC offset, such as a frequency offset causes in an FSK
  receiver.


  Length Tag: the key of a tagged stream's length tag, such as packet_len. The block then makes a
  separate estimate for each packet, and changes the tag's value to the number of LLRs.


  Differential: choose Yes for BPSK from GNU Radio's differential encoder, which the Constellation
  Modulator uses by default. The polarity of the symbols may then be reversed.


  Output Type: Signed Byte outputs the LLRs in units of 1/8, which makes the decoder faster. Set the
  decoder's Input Type to match.

file_format: 1
