"""Iterative bounded distance decoding."""

from collections.abc import Sequence

import numpy as np

from ._component import Array, Component, Halves


def ibdd(sides: Sequence[Component], bits: Array) -> Halves:
    """Each component is corrected in place, or left as it is."""
    for code in sides:
        results = [code.bdd(word) for word in bits]
        bits = np.array(
            [old if new is None else new for old, new in zip(bits, results, strict=True)]
        )
        yield bits
        bits = bits.T


def finish_by_ibdd(
    rows: Component, columns: Component, bits: Array, channel: Array
) -> Array | None:
    """The codeword that iBDD makes of a soft decoder's decisions, unless it stalls or strays.

    A wrong codeword would turn d bits of some components against the channel.
    """
    sides, latest = [rows, columns] * 5, bits
    left = [np.inf, np.inf]
    for half, (code, decoded) in enumerate(zip(sides, ibdd(sides, bits), strict=True)):
        left.append(sum(not code.has_all(word[None]) for word in latest))
        if left[-1] >= left[-3]:
            break
        latest, result = decoded.T, decoded.T if half % 2 else decoded
        if rows.has_all(result) and columns.has_all(result.T):
            rises = channel * (result.astype(int) - bits)
            is_near = rises.sum(axis=1).max() <= 4 * (rows.d - 2) and rises.sum(
                axis=0
            ).max() <= 4 * (columns.d - 2)
            return result if is_near else None
    return None


def ideal_ibdd(sides: Sequence[Component], bits: Array, sent: Array) -> Halves:
    """A component with more than t errors always fails."""
    for code in sides:
        within_reach = (bits != sent).sum(axis=1, keepdims=True) <= code.t
        bits = np.where(within_reach, sent, bits)
        yield bits
        bits, sent = bits.T, sent.T
