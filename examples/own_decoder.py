"""Compares a custom decoder with the built-in decoders, on a custom channel with impulse noise."""

import numpy as np
from numpy.typing import NDArray

import bmpgmdd

code = bmpgmdd.ProductCode("16,15")  # a parity bit on each row and each column


def impulsive(bits: NDArray, ebn0_db: float, rng: np.random.Generator) -> NDArray:
    """Returns the exact LLRs of BPSK in which 1% of the symbols have 100 times the noise power."""
    variance = 1 / (2 * code.rate * 10 ** (ebn0_db / 10))
    sigma = np.sqrt(variance * np.where(rng.random(bits.shape) < 0.01, 100, 1))
    received = 2 * bits - 1 + sigma * rng.standard_normal(bits.shape)
    squares = np.array([(received - 1) ** 2, (received + 1) ** 2]) / (2 * variance)
    one, zero = np.logaddexp(np.log(0.99) - squares, np.log(0.01 / 10) - squares / 100)
    return one - zero  # positive means 1


class Wagner:
    """Flips the least reliable bit of each row whose parity is wrong."""

    name = "wagner"

    def decode(self, llr: NDArray) -> NDArray:
        rows = llr.reshape(-1, 16, 16)
        is_weakest = np.arange(16) == np.abs(rows).argmin(axis=2, keepdims=True)
        is_odd = (rows > 0).sum(axis=2, keepdims=True) % 2 == 1
        return ((rows > 0) ^ (is_weakest & is_odd))[:, :15, :15].reshape(-1, code.k)


for point in bmpgmdd.ber(code, [Wagner(), "bmp-gmdd", "tpd"], [6, 8, 10], channel=impulsive):
    print(
        f"{point.algorithm:8} {point.ebn0_db:4} dB: BER {point.channel_ber:.1e} in and "
        f"{point.ber:.1e} out, {point.frame_errors} of {point.frames} frames in error"
    )
