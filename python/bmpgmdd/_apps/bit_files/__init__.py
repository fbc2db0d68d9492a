"""Files of code bits or soft bits, and the framing that a modem adds to its frames.

A value is the file's representation of one bit. The line is the sequence of values that a modem
transmits, including sync words and gaps.
"""
