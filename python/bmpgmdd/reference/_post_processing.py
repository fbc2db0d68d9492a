"""Breaks a stall pattern by flipping the bits where the failed rows and columns cross."""

import numpy as np

from ._component import Array, Component, signs
from ._ibdd import ibdd

ROUNDS = 3


def post_process(rows: Component, columns: Component, bits: Array, channel: Array) -> Array:
    """A hard decoder gives only the signs of `channel`. The result need not be a codeword."""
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
        return bits  # this is no stall pattern
    if not positions:  # the crossing words are wrong codewords, so the least likely one is taken
        positions = [int(np.argmin((signs(bits) * channel)[failed].sum(axis=0)))]
    bits = bits.copy()
    bits[np.ix_(failed, positions)] ^= 1
    *_, last = ibdd([side, crossing] * 2, bits)
    return last.T
