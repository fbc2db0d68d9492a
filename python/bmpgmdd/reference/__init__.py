"""The decoders written to be read. They are slow, and the C++ agrees with them bit for bit.

Inside this package a positive value means 0, as in the paper. Each algorithm is a generator of the
components' decisions after each half-iteration. It transposes its arrays between halves, so the
components in hand are always the rows.
"""

from ._decode import decode

__all__ = ["decode"]
