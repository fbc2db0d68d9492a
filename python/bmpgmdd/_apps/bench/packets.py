"""Times packets in a tagged stream, and a plain stream of the same code for comparison."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from bmpgmdd._codes import ProductCode
from bmpgmdd._simulation.modulation import BPSK
from gnuradio.bmpgmdd import _coding

from . import flowgraphs

CODE = ProductCode("64,57")
SIZES = (1500, 100)
SOURCE_VALUES = 1 << 20


def decoding(
    packet_bytes: int | None, *, with_llrs: bool, ebn0_db: float, size: int, seed: int
) -> float:
    """Returns information bits per second, with packed output.

    If `packet_bytes` is None, the input is a plain stream. All sizes get the same noise variance,
    which is that of complete frames at this Eb/N0.
    """
    info, symbols = _received(packet_bytes, ebn0_db, min(size, SOURCE_VALUES), seed)
    tag = "packet_len" if packet_bytes else None
    stages = [_coding.llr_ff(length_tag=tag)] if with_llrs else []
    decoder = _coding.product_decoder(CODE, packed_output=True, length_tag=tag)
    return flowgraphs.decoding(
        symbols,
        max(1, size // symbols.size),
        info,
        *stages,
        decoder,
        packed=True,
        packet_length=symbols.shape[1] if packet_bytes else 0,
    )


@cache
def _received(
    packet_bytes: int | None, ebn0_db: float, values: int, seed: int
) -> tuple[NDArray[np.uint8], NDArray[np.float32]]:
    """Returns information bits and noisy BPSK symbols, with a row for each frame or packet."""
    random, bits = np.random.default_rng(seed), 8 * packet_bytes if packet_bytes else CODE.k
    info = random.integers(0, 2, (8 * max(1, values // (8 * bits)), bits), np.uint8)
    sent = np.array(
        [CODE.encode_packet(np.packbits(row)) for row in info]
        if packet_bytes
        else CODE.encode(info)
    )
    deviation = BPSK.noise_variance(ebn0_db, CODE.rate) ** 0.5
    return info, random.normal(2.0 * sent - 1, deviation).astype(np.float32)
