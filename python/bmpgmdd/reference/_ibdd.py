"""Iterative bounded distance decoding."""

from collections.abc import Sequence

import numpy as np

from ._component import Array, Component, Halves


def ibdd(sides: Sequence[Component], bits: Array) -> Halves:
    """Corrects each component by BDD, and leaves a component unchanged if BDD fails."""
    for code in sides:
        results = [code.bdd(word) for word in bits]
        bits = np.array(
            [old if new is None else new for old, new in zip(bits, results, strict=True)]
        )
        yield bits
        bits = bits.T


def ideal_ibdd(sides: Sequence[Component], bits: Array, sent: Array) -> Halves:
    """Runs iBDD without miscorrections: a component with more than t errors always fails."""
    for code in sides:
        within_reach = (bits != sent).sum(axis=1, keepdims=True) <= code.t
        bits = np.where(within_reach, sent, bits)
        yield bits
        bits, sent = bits.T, sent.T
