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
  Turns complex symbols into the LLRs of their bits, most significant first. A positive
  LLR means 1.


  Constellation is a Constellation Object, or a list of points in the order of their labels.


  If every frame is lost, check the object's Symbol Map. This block applies the map, as the
  Constellation Modulator does, but the Constellation Encoder ignores it. A new Constellation Object
  has the map [0, 1, 3, 2]. With the Constellation Encoder, set the map to [], or give this block the
  object's points alone, as in constellation.points().


  Noise Variance is that of one sample, and can change while the flowgraph runs. None estimates
  it, along with the amplitude. It is the square of a complex Noise Source's amplitude.


  Length Tag: the key of a tagged stream's length tag, such as packet_len. Each packet then has an
  estimate of its own, and its tag comes out counting LLRs.


  Differential: for symbols from GNU Radio's differential encoder, which the Constellation Modulator
  uses by default. The carrier must be recovered, at any phase. The constellation must be BPSK, DQPSK,
  or another whose points go round the circle in order.


  Gains Input: a second input has what the channel multiplied each symbol by, as an OFDM or a fading
  receiver knows it.


  Signed bytes count eighths of an LLR. They speed up the decoder, which needs the same Input Type.

file_format: 1
