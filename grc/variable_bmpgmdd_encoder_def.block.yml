id: variable_bmpgmdd_encoder_def
label: Turbo Product Encoder Definition (BCH TPC FEC)
flags: [show_id, python]

parameters:
- id: value
  label: Value
  dtype: raw
  default: None
  hide: all
- id: code
  label: Code
  dtype: string
  default: '128,120x32,26'
- id: ndim
  label: Parallelism
  category: Advanced
  dtype: enum
  default: '0'
  options: ['0', '1', '2']
- id: dim1
  label: Dimension 1
  category: Advanced
  dtype: int
  default: '1'
  hide: ${ 'none' if int(ndim) >= 1 else 'all' }
- id: dim2
  label: Dimension 2
  category: Advanced
  dtype: int
  default: '1'
  hide: ${ 'none' if int(ndim) >= 2 else 'all' }

value: ${ bmpgmdd.fec_encoder(code) }

asserts:
- '${ bmpgmdd._grc_check.check(code)  # needs a valid code, and a GRC whose Python imports gnuradio.bmpgmdd }'
- ${ dim1 >= 1 }
- ${ dim2 >= 1 }

templates:
  imports: from gnuradio import bmpgmdd
  var_make: |-
    self.${id} = ${id} = ${'[' * int(ndim)}bmpgmdd.fec_encoder(${code})\
    ${' for _ in range(%s)]' % dim2 if ndim == '2' else ''}\
    ${' for _ in range(%s)]' % dim1 if ndim != '0' else ''}

documentation: >-
  Defines an encoder for gr-fec's extended, tagged and async encoder blocks. Enter this block's ID
  as their encoder object.


  Code: a code string or a variable. The string n,k, such as 256,239, selects the product of two BCH
  codes of length n with k information bits. 256,239x128,113 has different codes for the rows and
  the columns. The command `bmpgmdd choose` recommends a code for your requirements.


  Parallelism: 0 creates one definition. 1 creates a list of Dimension 1 definitions, for threading.
  2 creates Dimension 1 lists of Dimension 2 definitions each, for the BER Curve Generator.


  Each packet must be a whole number of frames, and must fit in the MTU of the gr-fec block. The
  default code has 390 information bytes and 512 code bytes per frame, so it works with the default
  MTU and with packed bytes. For packets of any length, use the Turbo Product PDU blocks.


  Some codes, with their rates and their information bits per frame:
    128,120x32,26 (rate 0.76, 3,120 bits)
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

file_format: 1
