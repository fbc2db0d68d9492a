id: bmpgmdd_llr_cf
label: Constellation LLRs
flags: [python, cpp]

parameters:
- id: constellation
  label: Constellation
  dtype: raw
  default: '[-1, 1]'
- id: noise_variance
  label: Noise Variance
  dtype: raw
  default: None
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
- id: gains
  label: Gains Input
  category: Advanced
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if gains == 'True' else 'part' }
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
- domain: stream
  label: gains
  dtype: complex
  hide: ${ gains != 'True' }

outputs:
- domain: stream
  dtype: ${type}

asserts:
- '${ bmpgmdd._grc_check.check()  # needs a GRC whose Python imports gnuradio.bmpgmdd }'

templates:
  imports: from gnuradio import bmpgmdd
  make: |-
    bmpgmdd.llr_cf(
        ${constellation}, ${noise_variance}, int8_output=${str(type) == 'byte'},
        length_tag=${length_tag}, differential=${differential}, gains=${gains},
    )
  callbacks:
  - set_noise_variance(${noise_variance})

cpp_templates:
  includes: ['#include <gnuradio/bmpgmdd/llr.h>']
  declarations: bmpgmdd::llr_cf::sptr ${id};
  make: |-
    <% from gnuradio.bmpgmdd._grc_cpp import cpp, tables %>\
    <% points, pre_diff_code = tables(constellation, differential) %>\
    this->${id} = bmpgmdd::llr_cf::make(
        ${points},
        ${cpp(noise_variance)}, ${cpp(str(type) == 'byte')}, ${cpp(length_tag)}, ${cpp(differential)},
        ${cpp(gains)}, ${pre_diff_code});
  callbacks:
  - <% from gnuradio.bmpgmdd._grc_cpp import cpp %>set_noise_variance(${cpp(noise_variance)})
  packages: [gnuradio-bmpgmdd]
  link: ['gnuradio::gnuradio-bmpgmdd']

documentation: >-
  Converts complex symbols to log-likelihood ratios (LLRs) for a soft-decision decoder.


  The input has one sample per symbol. The output has one LLR per bit, with the most significant bit
  of each symbol first. A positive LLR means 1.


  Constellation: a Constellation Object, or a list of points in the order of their labels.


  Noise Variance: the variance per complex sample, which is the square of a complex Noise Source's
  amplitude. It can change while the flowgraph runs. With None, the block estimates the variance and
  the signal's amplitude.


  Length Tag: the key of a tagged stream's length tag, such as packet_len. The block then makes a
  separate estimate for each packet, and changes the tag's value to the number of LLRs.


  Differential: choose Yes for symbols from GNU Radio's differential encoder, which the
  Constellation Modulator uses by default. The carrier must be recovered, but may have any constant
  phase. The constellation must be BPSK, DQPSK, or another whose points are in order around the
  circle.


  Gains Input: adds a second input for the complex channel gain of each symbol, such as an OFDM
  receiver estimates.


  Output Type: Signed Byte outputs the LLRs in units of 1/8, which makes the decoder faster. Set the
  decoder's Input Type to match.


  If every frame fails to decode, check the Symbol Map of the Constellation Object, which is [0, 1,
  3, 2] in a new object. This block and the Constellation Modulator apply the map, but the
  Constellation Encoder ignores it. If you use the Constellation Encoder, set the map to [], or give
  this block only the points, as in constellation.points().

file_format: 1
