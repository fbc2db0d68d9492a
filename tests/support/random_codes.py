"""Random product codes, and files of them as another modem would record them."""

from typing import NamedTuple

import numpy as np

from bmpgmdd import BCH, Decoder, ProductCode


def random_component(random, longest):
    """Draws a component. A fifth are single parity checks, and half of the others are shortened."""
    if random.random() < 0.2:
        n = round(2 ** random.uniform(2, np.log2(longest)))
        return BCH(n, n - 1)
    while True:
        m, t = random.integers(3, longest.bit_length()), random.integers(1, 4)
        n = 2**m - random.integers(2)
        try:
            code = BCH(n, 2**m - 1 - m * t, 2**m + random.integers(2**m))
            code = code.shorten(random.integers(2) * random.integers(n // 2))
        except ValueError:  # The polynomial is not primitive, or no information bit is left.
            continue
        if code.k >= 3:
            return code


def random_code(random, longest):
    rows = random_component(random, longest)
    return ProductCode(rows, rows if random.random() < 0.3 else random_component(random, longest))


def deviation_at(code, ebn0_db):
    return (2 * code.rate * 10 ** (ebn0_db / 10)) ** -0.5


def waterfall_db(code, random):
    """Returns the Eb/N0 at which `auto` has an FER of about 1%.

    For a large code, it is the Eb/N0 at which any of a few frames fails.
    """
    info = random.integers(0, 2, (np.clip(300_000 // code.n, 4, 300), code.k), np.uint8)
    signs = 2.0 * code.encode(info) - 1
    noise, decoder = random.standard_normal(signs.shape), Decoder(code, "auto")
    low, high = 0, 12
    for _ in range(7):
        middle = (low + high) / 2
        bits = decoder.decode(signs + deviation_at(code, middle) * noise).bits
        low, high = (middle, high) if (bits != info).any(axis=1).mean() > 0.01 else (low, middle)
    return high


class Recording(NamedTuple):
    values: np.ndarray
    info: np.ndarray  # of the fifty complete frames
    start: int  # of their first code bit
    period: int


def recording(code, ebn0_db, sync_bits, random):
    """Records fifty frames, preceded by the end of another frame, with a random polarity."""
    info = random.integers(0, 2, (51, code.k), np.uint8)
    line = np.c_[np.tile(random.integers(0, 2, sync_bits), (51, 1)), code.encode(info)]
    period = line.shape[1]
    cut = random.integers(sync_bits + 1, period)
    signs = random.choice([-1, 1]) * (2 * line.ravel()[cut:].astype(np.float32) - 1)
    noise = deviation_at(code, ebn0_db) * random.standard_normal(signs.size, np.float32)
    return Recording((signs + noise).astype(np.float32), info[1:], period - cut + sync_bits, period)
