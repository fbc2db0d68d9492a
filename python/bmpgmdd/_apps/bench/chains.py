"""From symbols to bits in a flowgraph: a source, the LLR block, the decoder and a sink."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bmpgmdd._codes import DEFAULT_CODE, ProductCode
from bmpgmdd._llr import labelled_points
from gnuradio import digital
from gnuradio.bmpgmdd import _coding

from ..common.modulation import MODULATIONS, gray_qam
from .flowgraphs import items_a_second

CODE = ProductCode(DEFAULT_CODE)
# Few enough for the last cache, where a block upstream would have left them. A multiple of 3, so
# that they are whole symbols of 8PSK.
SOURCE_FRAMES = 18


class Signal(NamedTuple):
    points: list[complex] | None  # None for real BPSK
    ebn0_db: float  # where the decoder has about the work that it has on BPSK at 4.6 dB


CHAINS = {
    "real BPSK": Signal(None, 4.6),
    "complex BPSK": Signal([-1, 1], 4.6),
    "QPSK": Signal(MODULATIONS["qpsk"].points, 4.6),
    "Gray 16QAM": Signal(MODULATIONS["16qam"].points, 8.5),
    "8PSK": Signal(labelled_points(digital.constellation_8psk()), 8.1),
    "GNU Radio's 16QAM": Signal(labelled_points(digital.constellation_16qam()), 10.1),
}
LLRS_ALONE = {
    "Gray 64QAM": Signal(gray_qam(6).points, 13),
    "Gray 256QAM": Signal(gray_qam(8).points, 17.5),
}


def chain(name: str, *, estimated: bool, as_int8: bool, size: int, seed: int) -> float:
    """In message bits a second, over about `size` code bits."""
    decoder = _coding.product_decoder(CODE, int8_input=as_int8, packed_output=as_int8)
    return CODE.rate * llrs(
        name, decoder, estimated=estimated, as_int8=as_int8, size=size, seed=seed
    )


def llrs(name: str, *after: Any, estimated: bool, as_int8: bool, size: int, seed: int) -> float:
    """In LLRs a second, through the blocks `after` if there are any."""
    points = (CHAINS | LLRS_ALONE)[name].points
    symbols, variance = _received(name, seed)
    given = None if estimated else variance
    block = (
        _coding.llr_ff(given, int8_output=as_int8)
        if points is None
        else _coding.llr_cf(points, given, int8_output=as_int8)
    )
    count = SOURCE_FRAMES * CODE.n
    return count / len(symbols) * items_a_second(symbols, max(1, size // count), block, *after)


@cache
def _received(name: str, seed: int) -> tuple[NDArray[Any], float]:
    """Noisy symbols of random frames, and the variance of one."""
    signal = (CHAINS | LLRS_ALONE)[name]
    points = np.array(signal.points or [-1, 1])
    bits = len(points).bit_length() - 1
    random = np.random.default_rng(seed)
    sent = CODE.encode(random.integers(0, 2, (SOURCE_FRAMES, CODE.k), np.uint8))
    symbols = points[sent.reshape(-1, bits) @ 2 ** np.arange(bits)[::-1]]
    variance = np.mean(np.abs(points) ** 2) / (bits * CODE.rate * 10 ** (signal.ebn0_db / 10))
    noise = random.standard_normal(2 * len(symbols), np.float32).view(np.complex64)
    received = (symbols + np.sqrt(variance / 2) * noise).astype(np.complex64)
    return (received, variance) if signal.points else (received.real.copy(), variance / 2)
