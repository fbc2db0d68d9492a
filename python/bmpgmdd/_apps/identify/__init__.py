"""The `identify` command.

A word is one row or one column of a frame, and its stride is the distance between its bits in the
file. Screening counts error-free words to produce hints at possible components. The evidence of a
word is its log-likelihood ratio against random bits, and the strength of a component combines the
evidence of all its words. A fit is a product code that has been tested by decoding.
"""
