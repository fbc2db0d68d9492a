"""A transmitter in plain NumPy, written from the manual. It imports nothing from the module."""

from functools import cache

import numpy as np

PRIMITIVE = {3: 0xB, 4: 0x13, 5: 0x25, 6: 0x43, 7: 0x89, 8: 0x11D, 9: 0x211, 10: 0x409}
BITS = {"bpsk": 1, "qpsk": 2, "8psk": 3, "16qam": 4}
QUARTER_TURNS = {
    "format 1": [0, 0, 0, 0, 0, 0, 0, 0],
    "preamble": [0, 3, 1, 1, 2, 1, 0, 1],
    "delimiter": [0, 3, 3, 0, 3, 0, 1, 2],
    "format 3": [0, 1, 0, 3, 2, 2, 3, 0],
}


def generator(m, t):
    """Returns the generator, highest degree first. Its roots are α to α^2t and their conjugates."""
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
    if bits_per_symbol == 3:
        labels = bits.reshape(-1, 3) @ [4, 2, 1]
        return np.exp(
            2j
            * np.pi
            / 8
            * np.argsort([0b000, 0b001, 0b011, 0b010, 0b110, 0b111, 0b101, 0b100])[labels]
        )
    if bits_per_symbol == 4:
        return np.array([-3.0, -1, 3, 1])[bits.reshape(-1, 2) @ [2, 1]].view(complex) / 10**0.5
    signs = 2.0 * bits - 1
    return signs + 0j if bits_per_symbol == 1 else signs.view(complex) / 2**0.5


def scrambled(bits, count, bits_per_symbol):
    """Returns `count` scrambled symbols that carry the bits, padded with zeros."""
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
    """Returns a burst's symbols. `frames` has the code bits of each frame, in the order sent."""
    parts = [frame_symbols(bits, bits_per_symbol, version) for bits in frames]
    return burst_around(parts, bits_per_symbol, version)


def burst_around(parts, idle_bits_per_symbol, version):
    """`parts` has the symbols of each frame."""
    if version > 1:
        if len(parts[0]) > 8192:
            parts = [sync_word("delimiter"), scrambled([], 1408, idle_bits_per_symbol), *parts]
        parts = [*parts, sync_word("delimiter")]
    idle = scrambled([], 768, idle_bits_per_symbol)
    return np.concatenate([idle, *parts, idle])


def shortened(matrix, info_bits, k):
    """The sent bits of a packet's last frame. `k` is that of the square code's component."""
    row, column = np.indices(matrix.shape)
    is_in_used_row = row < -(-info_bits // k)
    is_sent = (row >= k) | np.where(column < k, row * k + column < info_bits, is_in_used_row)
    bits = interleave(matrix)[interleave(is_sent)]
    return np.pad(bits, (0, -len(bits) % 8))


def _number(value, width):
    return [value >> place & 1 for place in reversed(range(width))]


def header_fields(bits_per_symbol, frame_bytes, components):
    """Each component is its n, its k, whether it is extended, and its primitive polynomial."""
    bits = _number(bits_per_symbol - 1, 2) + _number(frame_bytes, 18)
    for n, k, is_extended, polynomial in components:
        bits += _number(n - 1, 10) + _number(n - k, 6) + [is_extended] + _number(polynomial, 11)
    return np.pad(np.uint8(bits), (0, 105 - len(bits)))


def _with_bpsk_pilots(data, first_group):
    groups = data.reshape(-1, 31)
    pilots = to_symbols(prbs(2048 + first_group, len(groups)), 1)
    return np.insert(groups, 16, pilots, axis=1).ravel()


def head_symbols(fields):
    """The preamble and the mode header of format 3."""
    crc = 0xFFFF
    for bit in fields.tolist():
        crc = crc << 1 & 0xFFFF ^ (crc >> 15 ^ bit) * 0x1021
    coded = interleave(encode(np.r_[fields, _number(crc, 16)].astype(np.uint8), 4, 1))
    header = _with_bpsk_pilots(scrambled(np.resize(coded, 496), 496, 1), 0)
    return np.r_[sync_word("format 3"), header]


def signalled_frame(frame, m, t, bits_per_symbol):
    """The symbols of a frame of format 3, from its bytes and its square code."""
    k = 2**m - len(generator(m, t))
    info = np.unpackbits(np.frombuffer(frame, np.uint8))
    matrix = encode(np.pad(info, (0, k * k - len(info))), m, t)
    bits = interleave(matrix) if len(frame) == k * k // 8 else shortened(matrix, len(info), k)
    data = scrambled(bits, 31 * -(-len(bits) // (31 * bits_per_symbol)), bits_per_symbol)
    fields = header_fields(bits_per_symbol, len(frame), 2 * [(2**m, k, 1, PRIMITIVE[m])])
    return np.r_[head_symbols(fields), _with_bpsk_pilots(data, 16)]


def pulse_length(rolloff):
    return max(8, 4 / rolloff)


def root_raised_cosine(t, rolloff):
    is_inside = np.abs(t) <= pulse_length(rolloff) / 2 + 1e-9
    t = t + 1e-7  # avoids the three times at which the formula is 0 / 0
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
