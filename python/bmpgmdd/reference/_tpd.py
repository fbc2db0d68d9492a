"""Turbo product decoding, after Pyndiah."""

import math
from collections.abc import Sequence

import numpy as np

from ._chase import bits_to_test, chase, place_in_group
from ._component import Array, Component, Halves, hard, signs
from ._fixed_point import MOST_MARGIN, STEP, whole_steps

ALPHA = 0.5


def tpd(sides: Sequence[Component], channel: Array, test_bits: int) -> Halves:
    soft = np.sign(channel) * whole_steps(np.abs(channel))
    for code in sides:
        words = np.where(soft == 0, hard(channel), hard(soft))
        results = [decode(code, *row, test_bits) for row in zip(words, np.abs(soft), strict=True)]
        decisions, extrinsic = map(np.array, zip(*results, strict=True))
        yield decisions
        # A tie is rounded against the decision, except for a single parity check, whose extrinsic
        # values are exact.
        up = signs(decisions) * (1 if code.t == 0 else -1)
        soft = up * whole_steps(up * (channel + ALPHA * extrinsic * signs(decisions)))
        soft = np.clip(soft, -16, 16)
        soft, channel = soft.T, channel.T


def decode(
    code: Component, word: Array, reliabilities: Array, test_bits: int
) -> tuple[Array, Array]:
    """Returns the best codeword and the extrinsic values, which are positive if they support it."""
    tested = shortlist(reliabilities)[: bits_to_test(code, test_bits)]
    is_by_position = code.t == 1 and code.m <= 6 and len(tested) <= 5
    flipped = independent(code, tested) if is_by_position else tested
    words, metrics = chase(code, word, reliabilities, flipped)
    if len(words) == 0:
        return word, np.full(code.n, STEP)
    inputs = reliabilities * signs(words[0] ^ word)
    beta = np.clip(3 + whole_steps(5 / 8 * (reliabilities[tested].sum() - metrics[0])), 0.75, 32)
    # In a single parity check, flipping any other bit also toggles the least reliable bit.
    if code.t == 0:
        beta = inputs[tested[0]]
    margins = np.minimum(metrics - metrics[0], MOST_MARGIN)
    least = np.where(words != words[0], margins[:, None], np.inf).min(axis=0)
    return words[0], np.where(np.isfinite(least), least - inputs, beta)


def shortlist(reliabilities: Array) -> Array:
    """Returns the positions that may become test bits, least reliable first.

    The positions are distributed over groups of at most eight, and each group contributes its two
    least reliable positions. The C++ packs a reliability and an index within the group into one
    byte, which limits the reliability.
    """
    n = len(reliabilities)
    size = 2 if n <= 64 else 4 if n <= 128 else 8
    order = np.argsort(np.minimum(reliabilities, (16 if size < 8 else 8) - STEP), kind="stable")
    return order[place_in_group(order % (4 * math.ceil(n / (4 * size)))) < 2]


def independent(code: Component, tested: Array) -> Array:
    """Returns the test bits, without any bit that forms a codeword with some earlier ones."""
    kept, patterns = [], [np.zeros(code.n, np.uint8)]
    for bit in tested:
        with_bit = [pattern ^ (np.arange(code.n) == bit) for pattern in patterns]
        if not any(map(code.has, with_bit)):
            kept.append(bit)
            patterns += with_bit
    return np.array(kept)
