"""A decoder whose bits change needs a new revision, or results files would mix the two."""

import random
import zlib

import numpy as np
import pytest

from bmpgmdd import Decoder
from bmpgmdd._algorithms import ALGORITHMS
from bmpgmdd._codes import as_code

# When this fails, raise the revision in registry.h and add a line. Never change a line.
FINGERPRINTS = {
    ("ibdd", 1): 0x312A8C73,
    ("ideal-ibdd", 1): 0x82C6EAE8,
    ("anchor", 1): 0x8105C90E,
    ("ibdd-sr", 2): 0xB24F114F,
    ("bmp-gmdd", 2): 0x75640C1B,
    ("igmdd-sr", 2): 0x6ECCFD64,
    ("tpd", 2): 0xADF313BA,
    ("bmp-chase", 2): 0x84C444AF,
    ("tpd", 3): 0xB25CA195,
    ("bmp-chase", 3): 0xBA16C5AD,
    ("auto", 1): 0x6A9DB0D8,
    ("tpd", 4): 0xD2A674EC,
    ("bmp-chase", 4): 0xC9BD4262,
    ("auto", 2): 0xF82BB2B1,
    ("ibdd-sr", 3): 0x3AB281E8,
    ("bmp-gmdd", 3): 0xC5853885,
    ("igmdd-sr", 3): 0x1D1CAA39,
    ("tpd", 5): 0x2AE011CF,
    ("bmp-chase", 5): 0x10A72A8A,
    ("auto", 3): 0x7F1B169F,
    ("bmp-chase", 6): 0x6A3FE928,
    ("auto", 4): 0xF434EB85,
    ("bmp-chase", 7): 0x10706625,
    ("auto", 5): 0xAB911861,
    ("bmp-chase", 8): 0x10706625,
    ("auto", 6): 0xAB911861,
}
# Each value is the amplitude at which soft decoders start to work in noise of deviation 148.
CODES = {"64,57": 270, "128,113": 280, "63,45x32,31": 260, "64,51:staircase=4": 240}


def fingerprint(algorithm, codes=CODES, frames=24):
    """The noise is a sum of random bytes, which is the same on any machine."""
    source, crc = random.Random(0), 0

    def draw(*shape):
        return np.frombuffer(source.randbytes(int(np.prod(shape))), np.uint8).reshape(shape)

    for name, signal in codes.items():
        code = as_code(name)
        if ALGORITHMS[algorithm].decodes(code):
            sent = code.encode(draw(frames, code.k) % 2)
            sizes = signal + 4 * (np.arange(frames)[:, None] % 24 - 12)
            soft = (2.0 * sent - 1) * sizes + draw(frames, code.n, 4).sum(axis=2) - 510
            if ALGORITHMS[algorithm].soft_input:
                soft[-8:, ::97] *= 9  # outliers
            genie = sent if ALGORITHMS[algorithm].needs_sent else None
            result = Decoder(code, algorithm).decode(soft, genie)
            crc = zlib.crc32(result.bits.tobytes() + result.iterations.astype("u1").tobytes(), crc)
    return crc


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_revision_always_gives_the_same_bits(algorithm, each_target):
    for _ in each_target():
        assert fingerprint(algorithm) == FINGERPRINTS[algorithm, ALGORITHMS[algorithm].revision]


# The endless codes have their own table, whose lines must never change either.
ENDLESS_FINGERPRINTS = {
    ("ibdd", 1): (0x3773586F, 0x6F0506A5),
    ("ibdd-sr", 3): (0x1FEBB65F, 0x72679E12),
    ("bmp-gmdd", 3): (0xD1F07CF9, 0xB4D2A14E),
    ("igmdd-sr", 3): (0x461D8CA6, 0xD6BECA2C),
    ("bmp-chase", 8): (0xBF1B0A9B, 0xB6C52DCB),
    ("auto", 6): (0x2029D47B, 0xDFC53722),
}
ENDLESS_CODES = {"ofec:continuous": 320, "64,51:staircase:continuous": 250}


@pytest.mark.parametrize("algorithm", sorted({name for name, _ in ENDLESS_FINGERPRINTS}))
def test_a_revision_always_gives_the_same_bits_on_ofec_and_on_streams(algorithm):
    found = fingerprint(algorithm, ENDLESS_CODES, 72), fingerprint(algorithm, {"ofec=12": 310})
    assert found == ENDLESS_FINGERPRINTS[algorithm, ALGORITHMS[algorithm].revision]
