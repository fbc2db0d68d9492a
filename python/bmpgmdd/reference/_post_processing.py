"""Breaks a stall pattern by flipping the bits where the failed rows and columns cross."""

import numpy as np

from ._component import Array, Component, signs
from ._ibdd import ibdd

ROUNDS = 3


def post_process(rows: Component, columns: Component, bits: Array, channel: Array) -> Array:
    """Returns the decisions after post-processing, which need not be a codeword.

    For a hard-decision algorithm, `channel` holds only the signs of the input.
    """
    for _ in range(ROUNDS):
        if not rows.has_all(bits):
            bits = break_stall(rows, columns, bits, channel)
        elif not columns.has_all(bits.T):
            bits = break_stall(columns, rows, bits.T, channel.T).T
    return bits


def break_stall(side: Component, crossing: Component, bits: Array, channel: Array) -> Array:
    failed = [i for i, word in enumerate(bits) if not side.has(word)]
    positions = [j for j, word in enumerate(bits.T) if not crossing.has(word)]
    if len(failed) > 2 * crossing.d or len(positions) > 2 * side.d:
        return bits  # Too many words have failed for this to be a stall pattern.
    # If every crossing word is a codeword, some are miscorrections. The least likely is chosen.
    if not positions:
        positions = [int(np.argmin((signs(bits) * channel)[failed].sum(axis=0)))]
    bits = bits.copy()
    bits[np.ix_(failed, positions)] ^= 1
    *_, last = ibdd([side, crossing] * 2, bits)
    return last.T
