"""Reference decoders in NumPy, written for readability.

These decoders are slow, and the C++ decoders agree with them bit for bit. The only public function
is `decode`.

Inside this package a positive value means 0, as in the BMP-GMDD paper. Each algorithm is a
generator that yields the decisions after each half-iteration. It transposes its arrays between
half-iterations, so the components being decoded are always the rows.
"""

from ._decode import decode

__all__ = ["decode"]
