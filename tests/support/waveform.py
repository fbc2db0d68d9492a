"""A transmitter in plain NumPy, written from docs/formats.md. It imports nothing of the module."""

from functools import cache

import numpy as np

PRIMITIVE = {3: 0xB, 4: 0x13, 5: 0x25, 6: 0x43, 7: 0x89, 8: 0x11D, 9: 0x211, 10: 0x409}
QUARTER_TURNS = {
    "format 1": [0, 0, 0, 0, 0, 0, 0, 0],
    "preamble": [0, 3, 1, 1, 2, 1, 0, 1],
    "delimiter": [0, 3, 3, 0, 3, 0, 1, 2],
}


def generator(m, t):
    """Highest degree first. Its roots are α to α^2t, and their conjugates."""
    powers = [1]
    while len(powers) < 2**m - 1:
        powers.append(powers[-1] << 1 ^ (powers[-1] >> m - 1) * PRIMITIVE[m])
    product = [1]
    for root in {i * 2**j % len(powers) for i in range(1, 2 * t + 1) for j in range(m)}:
        scaled = [c and powers[(powers.index(c) + root) % len(powers)] for c in product]
        product = np.array([*product, 0]) ^ [0, *scaled]
    return product.astype(np.uint8)


def encode(info, m, t):
    """The matrix of the square product of the extended BCH code of length 2^m."""
    divisor = generator(m, t)
    k = 2**m - len(divisor)
    matrix = info.reshape(k, k)
    for _ in ("rows", "columns"):
        rest = np.pad(matrix, ((0, 0), (0, len(divisor) - 1)))
        for i in range(k):
            rest[:, i : i + len(divisor)] ^= rest[:, [i]] * divisor
        words = np.c_[matrix, rest[:, k:]]
        matrix = np.c_[words, words.sum(axis=1) % 2].astype(np.uint8).T
    return matrix


def interleave(matrix):
    height, width = matrix.shape
    d, s = np.ogrid[:width, :height]
    row = (d * (d + 1) // 2 % 16 + s) % height
    return matrix[row, (d + row * width // height) % width].ravel()


@cache
def _prbs():
    x, bits = 0xFFFFFFFF, []
    for _ in range(70_000):
        bits.append(x & 1)
        x = x >> 1 ^ (x & 1) * 0xEDB88320
    return np.array(bits, np.uint8)


def prbs(first, count):
    return _prbs()[first : first + count]


def to_symbols(bits, bits_per_symbol):
    signs = 2.0 * bits - 1
    return signs + 0j if bits_per_symbol == 1 else signs.view(complex) / 2**0.5


def scrambled(bits, count, bits_per_symbol):
    """`count` symbols of these bits, and then of zeros."""
    filled = np.pad(bits, (0, count * bits_per_symbol - len(bits))).astype(np.uint8)
    return to_symbols(filled ^ prbs(128, len(filled)), bits_per_symbol)


def sync_word(name):
    return to_symbols(prbs(0, 128), 1) * 1j ** np.repeat(QUARTER_TURNS[name], 16)


def frame_symbols(bits, bits_per_symbol, version=2):
    count = -(-len(bits) // bits_per_symbol)
    if version == 1:
        return np.r_[sync_word("format 1"), scrambled(bits, count, bits_per_symbol)]
    groups = -(-count // 31)
    data = scrambled(bits, 31 * groups, bits_per_symbol).reshape(groups, 31)
    pilots = to_symbols(np.repeat(prbs(2048, groups), bits_per_symbol), bits_per_symbol)
    return np.r_[sync_word("preamble"), np.insert(data, 16, pilots, axis=1).ravel()]


def burst_symbols(frames, bits_per_symbol, version=2):
    """`frames` has the code bits of each, in the order of sending."""
    parts = [frame_symbols(bits, bits_per_symbol, version) for bits in frames]
    if version == 2:
        if len(parts[0]) > 8192:
            parts = [sync_word("delimiter"), scrambled([], 1408, bits_per_symbol), *parts]
        parts.append(sync_word("delimiter"))
    idle = scrambled([], 768, bits_per_symbol)
    return np.concatenate([idle, *parts, idle])


def pulse_length(rolloff):
    return max(8, 4 / rolloff)


def root_raised_cosine(t, rolloff):
    is_inside = np.abs(t) <= pulse_length(rolloff) / 2 + 1e-9
    t = t + 1e-7  # beside the three times at which the formula is 0 / 0
    wave = np.sin(np.pi * t * (1 - rolloff)) + 4 * rolloff * t * np.cos(np.pi * t * (1 + rolloff))
    return is_inside * wave / (np.pi * t * (1 - (4 * rolloff * t) ** 2))


def signal_at(times, symbols, rolloff=0.35):
    """Σ a[i] p(t − i), with times in symbols. Its power is that of the symbols."""
    reach = int(pulse_length(rolloff) / 2) + 1
    near = np.rint(times).astype(int)[:, None] + np.arange(-reach, reach + 1)
    values = np.where((near >= 0) & (near < len(symbols)), symbols[near % len(symbols)], 0)
    return (values * root_raised_cosine(times[:, None] - near, rolloff)).sum(axis=1)


def burst_samples(symbols, sps, rolloff):
    length = pulse_length(rolloff)
    area = root_raised_cosine(np.arange(-length, length, 1e-3), rolloff).sum() * 1e-3
    count = np.ceil((len(symbols) + 4 * (length // 4 + 1)) * sps)
    return 0.5 / area * signal_at(np.arange(count) / sps - length / 2, symbols, rolloff)
