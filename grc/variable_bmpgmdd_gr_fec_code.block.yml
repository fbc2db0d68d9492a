id: variable_bmpgmdd_gr_fec_code
label: Code of gr-fec's TPC
flags: [show_id, python]

parameters:
- id: value
  label: Value
  dtype: raw
  default: None
  hide: all
- id: row_poly
  label: Row Polynomial
  dtype: int_vector
  default: '[3]'
- id: col_poly
  label: Column Polynomial
  dtype: int_vector
  default: '[43]'
- id: krow
  label: K Row
  dtype: int
  default: '26'
- id: kcol
  label: K Col
  dtype: int
  default: '6'
- id: bval
  label: B
  dtype: int
  default: '9'
- id: qval
  label: Q
  dtype: int
  default: '3'

value: ${ str(bmpgmdd.ProductCode.from_gr_fec(row_poly, col_poly, krow, kcol, bval, qval)) }

asserts:
- '${ bmpgmdd._grc_check.check()  # needs a GRC whose Python imports gnuradio.bmpgmdd }'

templates:
  imports: from gnuradio import bmpgmdd
  var_make: |-
    self.${id} = ${id} = str(bmpgmdd.ProductCode.from_gr_fec(
        ${row_poly}, ${col_poly}, ${krow}, ${kcol}, ${bval}, ${qval}))

documentation: >-
  Defines a variable that holds the code of gr-fec's TPC Encoder Definition. Use it to decode the
  frames of gr-fec's encoder with this module's decoders.


  Row Polynomial, Column Polynomial, K Row, K Col, B, Q: copy these values from the TPC Encoder
  Definition.


  Enter this block's ID as the Code of a Turbo Product Decoder or a Turbo Product Decoder
  Definition, and choose the algorithm Turbo (TPD).


  Each list must contain one polynomial, which must generate a single parity check or a BCH code.

file_format: 1
