"""The window decoder of a staircase code."""

import itertools
from collections.abc import Callable, Sequence

import numpy as np

from .._codes import StaircaseCode
from .._decoder import Decoded
from . import _bmp_chase
from ._component import Array, Component, hard, signs
from ._fixed_point import LARGEST, quantise
from ._gmdd import HARD_DECODERS, by_bdd

CERTAIN = 16  # a weight that no channel value overrules

# From a component's mu and its step's age, to its decisions and their weight.
Decide = Callable[[Array, int], tuple[Array, float]]


def window(
    code: Component,
    channel: list[Array],
    length: int,
    passes: int,
    decide: Decide,
    weight_at: Callable[[int], float] | None,
) -> tuple[list[Array], int]:
    """The decisions on each block, and the most ages that any step but the last was decoded at.

    Step i has the words across blocks i - 1 and i. Block 0 is zeros.
    """
    last, side = len(channel) - 1, code.n // 2
    decisions, weights, ages = [hard(block) for block in channel], np.zeros((last + 2, side)), 0
    for newest in range(1, last + length):
        for i in [*range(min(newest, last), max(0, newest - length), -1)] * passes:
            words, age = np.hstack([decisions[i - 1].T, decisions[i]]), newest - i
            if code.has_all(words):
                weights[i] = weights[i] if weight_at is None else weight_at(age)
                continue
            # Each bit has the weight of its other component.
            mu = np.r_[weights[i - 1], weights[i + 1]] * signs(words) + np.hstack(
                [channel[i - 1].T, channel[i]]
            )
            words, weights[i] = map(np.array, zip(*(decide(row, age) for row in mu), strict=True))
            decisions[i - 1], decisions[i] = words[:, :side].T, words[:, side:]
            ages = max(ages, age + 1) if i < last else ages
    return decisions, ages


def decode(
    chain: StaircaseCode,
    llr: Array,
    algorithm: str,
    length: int,
    passes: int,
    weights: Sequence[float],
    test_bits: int,
) -> Decoded:
    code, side = Component(chain.component), chain.component.n // 2
    width = code.k - side
    whole, closing = np.split(quantise(-llr.ravel()), [chain.blocks * side**2])
    channel = [
        np.full((side, side), LARGEST),
        *whole.reshape(-1, side, side),
        *(
            np.c_[np.full((side, width), LARGEST), parity]
            for parity in closing.reshape(-1, side, side - width)
        ),
    ]

    def weight_at(age: int) -> float:
        return weights[age] if age < len(weights) else CERTAIN

    def decide(mu: Array, age: int) -> tuple[Array, float]:
        if algorithm == "bmp-chase":
            return _bmp_chase.decode(code, mu, test_bits)
        is_tail = age >= len(weights)
        word = by_bdd(code, mu) if is_tail else HARD_DECODERS[algorithm](code, mu)
        return (hard(mu), CERTAIN * is_tail) if word is None else (word, weight_at(age))

    blocks, ages = window(
        code, channel, length, passes, decide, None if algorithm == "bmp-chase" else weight_at
    )
    # The parity of the last step has no second check, so it may stay wrong in a good frame.
    ok = llr.any() and all(
        code.has_all(np.hstack([a.T, b])) for a, b in itertools.pairwise(blocks[:-1])
    )
    message = np.array(blocks[1 : chain.blocks + 1])[:, :, :width].ravel()
    corrected = np.sum(np.array(blocks[1:]) != hard(np.array(channel[1:])))
    return Decoded(message, *map(np.array, [ok, ages, corrected]))
