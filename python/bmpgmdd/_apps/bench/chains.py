"""From symbols to bits in a flowgraph: a source, the LLR block, the decoder and a sink."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bmpgmdd._codes import DEFAULT_CODE, ProductCode
from bmpgmdd._llr import labelled_points
from bmpgmdd._simulation.link import MODULATIONS
from bmpgmdd._simulation.modulation import gray_qam
from gnuradio import digital
from gnuradio.bmpgmdd import _coding

from . import checks, flowgraphs

CODE = ProductCode(DEFAULT_CODE)
# These frames fit in the last-level cache, where an upstream block would have left them. The count
# is a multiple of 3 and of 8, so that the code bits fill a whole number of 8PSK symbols and the
# information bits a whole number of bytes.
SOURCE_FRAMES = 24


class Signal(NamedTuple):
    points: list[complex] | None  # None for real BPSK
    ebn0_db: float  # at which the decoder has about as much work as on BPSK at 4.6 dB


CHAINS = {
    "real BPSK": Signal(None, 4.6),
    "complex BPSK": Signal([-1, 1], 4.6),
    "QPSK": Signal(MODULATIONS["qpsk"].points, 4.6),
    "Gray 16QAM": Signal(MODULATIONS["16qam"].points, 8.5),
    "8PSK": Signal(labelled_points(digital.constellation_8psk()), 8.1),
    "GNU Radio's 16QAM": Signal(labelled_points(digital.constellation_16qam()), 10.1),
}
FOR_AUTO = {"QPSK at 4.0 dB": Signal(MODULATIONS["qpsk"].points, 4.0)}
LLRS_ALONE = {
    "Gray 64QAM": Signal(MODULATIONS["64qam"].points, 13),
    "Gray 256QAM": Signal(gray_qam(8).points, 17.5),
}
SIGNALS = CHAINS | FOR_AUTO | LLRS_ALONE


def chain(
    name: str, algorithm: str, *, estimated: bool, as_int8: bool, size: int, seed: int
) -> float:
    """Returns the rate in information bits per second, over about `size` code bits."""
    decoder = _coding.product_decoder(CODE, algorithm, int8_input=as_int8, packed_output=as_int8)
    symbols, variance, info = _received(name, seed)
    block = _llr_block(name, None if estimated else variance, as_int8)
    return flowgraphs.decoding(symbols, _repeats(size), info, block, decoder, packed=as_int8)


def llrs(name: str, *, estimated: bool, size: int, seed: int) -> float:
    """Returns the rate of the LLR block alone, in LLRs per second."""
    symbols, variance, info = _received(name, seed)
    block, sent = _llr_block(name, None if estimated else variance, False), CODE.encode(info)
    seconds, got = flowgraphs.timed(symbols, _repeats(size), sent.size, block)
    checks.true_llrs(got.view(np.float32), sent)
    return sent.size / seconds


def _repeats(size: int) -> int:
    return max(1, size // (SOURCE_FRAMES * CODE.n))


def _llr_block(name: str, variance: float | None, as_int8: bool) -> Any:
    points = SIGNALS[name].points
    if points is None:
        return _coding.llr_ff(variance, int8_output=as_int8)
    return _coding.llr_cf(points, variance, int8_output=as_int8)


@cache
def _received(name: str, seed: int) -> tuple[NDArray[Any], float, NDArray[np.uint8]]:
    """Returns noisy symbols of random frames, the noise variance, and the information bits."""
    signal = SIGNALS[name]
    points = np.array(signal.points or [-1, 1])
    bits = len(points).bit_length() - 1
    random = np.random.default_rng(seed)
    info = random.integers(0, 2, (SOURCE_FRAMES, CODE.k), np.uint8)
    sent = CODE.encode(info)
    symbols = points[sent.reshape(-1, bits) @ 2 ** np.arange(bits)[::-1]]
    variance = np.mean(np.abs(points) ** 2) / (bits * CODE.rate * 10 ** (signal.ebn0_db / 10))
    noise = random.standard_normal(2 * len(symbols), np.float32).view(np.complex64)
    received = (symbols + np.sqrt(variance / 2) * noise).astype(np.complex64)
    if signal.points is None:
        return received.real.copy(), variance / 2, info
    return received, variance, info
