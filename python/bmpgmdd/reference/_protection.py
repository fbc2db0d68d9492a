"""The CRC and the scrambler that a code's suffixes add."""

import numpy as np

from .._codes import FrameCode
from ._component import Array
from ._fixed_point import quantise

POLYNOMIALS = {16: 0x1_1021, 32: 0x1_04C1_1DB7}


def passes_crc(code: FrameCode, info: Array) -> bool:
    """Returns whether the CRC polynomial divides `info` with its first `crc_bits` inverted."""
    width, register = code._code.crc_bits, 0
    for i, bit in enumerate(info if width else ()):
        register = register << 1 | int(bit) ^ (i < width)
        register ^= POLYNOMIALS[width] * (register >> width)
    return register == 0


def scrambling_sequence(code: FrameCode) -> Array:
    """Returns the scrambler's bits, or zeros if the code is not scrambled."""
    bits, state = np.zeros(8192 + code.n, np.uint8), 0xFFFFFFFF
    for i in range(len(bits) if code._code.scrambled else 0):
        bits[i], state = state & 1, state >> 1 ^ (state & 1) * 0xEDB88320
    return bits[8192:]


def descrambled(code: FrameCode, llr: Array) -> Array:
    """Returns the descrambled channel values in fixed point, where a positive value means 0."""
    return quantise(-llr.ravel()) * (1 - 2.0 * scrambling_sequence(code))
