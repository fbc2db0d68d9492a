"""Builds the line signal of Open ROADM's W-Port, which interleaves four oFEC encoders.

The script first checks the bits of its QPSK line signal against a published SHA-256 digest. It then
sends a longer payload on Gray-coded 16QAM at the standard's FEC threshold, and decodes it. The
optional argument is a different Es/N0 in dB.
"""

import hashlib
import sys

import numpy as np
from numpy.typing import NDArray

import bmpgmdd

CODE = bmpgmdd.OfecCode("ofec:continuous")
ENCODERS = 4
PERIOD = 21  # the blocks that an interleaver reads from each of its two encoders per period
QPSK_DIGEST = "400dc59ea165156355a3ec9bdff7795fb028799a8ab99e7fc832f9a8a29afd37"


def line_order(blocks: int, group: int) -> NDArray:
    """Returns, for each bit of the line, its index in the array (encoder, block, bit).

    The line takes `group` bits from each of the two interleavers in turn.
    """
    # An encoder sends two rows of eight squares in each block, column by column.
    squares = np.arange(ENCODERS * blocks * CODE.n).reshape(ENCODERS, blocks, 8, 2, 16, 16)
    squares = squares.swapaxes(2, 3)
    r, c = np.indices((16, 16))
    squares = squares[..., (c - 2 * r - r // 8) % 16, (c - r - r // 8) % 16]

    # The axes become the interleaver, the period, its encoder, and the row and column of a square.
    periods = squares.reshape(2, 2, -1, 2 * PERIOD, 8, 16, 16).swapaxes(1, 2)
    x, q = np.divmod(np.arange(2 * PERIOD * CODE.n), 1344)
    s, m = q % 32 // 8, 8 * (q // 32) + q % 8
    interleaved = periods[:, :, s % 2, PERIOD * (s // 2) + m // 16, x // 16, m % 16, x % 16]
    return interleaved.reshape(2, -1, group).swapaxes(0, 1).ravel()


def by_encoder(payload: NDArray) -> NDArray:
    """Distributes the payload's bits to the encoders in turn, as an array (encoder, block, bit)."""
    return payload.reshape(-1, ENCODERS).T.reshape(ENCODERS, -1, CODE.k)


rng = np.random.default_rng(7)
payload = rng.integers(0, 2, 2 * PERIOD * ENCODERS * CODE.k, dtype=np.uint8)
line = CODE.encode(by_encoder(payload)).ravel()[line_order(2 * PERIOD, group=4)]
digest = hashlib.sha256(np.packbits(line).tobytes()).hexdigest()
if digest != QPSK_DIGEST:
    sys.exit(f"the QPSK line has the digest {digest}, and not {QPSK_DIGEST}")
print(f"the QPSK line matches its digest, {digest}")

blocks = 12 * PERIOD
info = by_encoder(rng.integers(0, 2, blocks * ENCODERS * CODE.k, dtype=np.uint8))
order = line_order(blocks, group=8)
line = CODE.encode(info).ravel()[order]

levels = np.array([-3, -1, 3, 1]) / np.sqrt(10)
points = (levels[:, None] + 1j * levels).ravel()
variance = 10 ** (-float(sys.argv[1] if sys.argv[1:] else 12.7) / 10)
symbols = points[line.reshape(-1, 4) @ [8, 4, 2, 1]]
received = symbols + rng.normal(0, np.sqrt(variance / 2), 2 * len(symbols)).view(complex)
line_llrs = bmpgmdd.llr(received, variance, points)

llrs = np.empty_like(line_llrs)
llrs[order] = line_llrs
result = bmpgmdd.Decoder(CODE, "auto").decode(llrs.reshape(ENCODERS, blocks, CODE.n))
errors = np.count_nonzero((result.bits != info)[result.ok])
print(f"16QAM has a BER of {np.mean((line_llrs > 0) != line):.2e} before decoding")
print(f"{result.ok.sum()} of {result.ok.size} blocks are ok, and they have {errors} bit errors")
print("the blocks at both ends of the four streams cannot be checked, so they are never ok")
