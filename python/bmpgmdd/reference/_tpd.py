"""Turbo product decoding, after Pyndiah."""

from collections.abc import Sequence

import numpy as np

from ._chase import bits_to_test, chase
from ._component import Array, Component, Halves, hard, signs
from ._fixed_point import quantise, whole_steps

ALPHA = 0.5


def tpd(sides: Sequence[Component], channel: Array, test_bits: int) -> Halves:
    soft = channel
    for code in sides:
        results = [decode(code, row, test_bits) for row in soft]
        decisions, extrinsic = map(np.array, zip(*results, strict=True))
        yield decisions
        soft = quantise(channel + signs(decisions) * whole_steps(ALPHA * extrinsic))
        soft, channel = soft.T, channel.T


def decode(code: Component, soft: Array, test_bits: int) -> tuple[Array, Array]:
    """The best word, and each bit's extrinsic value, counted towards that word."""
    tested = bits_to_test(code, soft, test_bits)
    words, metrics = chase(code, soft, tested)
    if len(words) == 0:
        return hard(soft), np.zeros(code.n)
    beta = np.clip(3 + 5 / 8 * (np.abs(soft[tested]).sum() - metrics[0]), 0, 32)
    if code.t == 0:  # to flip any other bit is to flip the weakest too, or to spare it
        beta = signs(words[0])[tested[0]] * soft[tested[0]]
    margins = np.where(words != words[0], metrics[:, None] - metrics[0], np.inf).min(axis=0)
    return words[0], np.where(np.isfinite(margins), margins - signs(words[0]) * soft, beta)
