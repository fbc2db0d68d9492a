"""The window decoder of a staircase code."""

import itertools
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from .._codes import StaircaseCode
from .._decoder import Decoded
from . import _bmp_chase
from ._component import Array, Component, hard, signs
from ._fixed_point import LARGEST
from ._gmdd import HARD_DECODERS, by_bdd
from ._plausibility import PLAUSIBLE_EVIDENCE, evidence, has_replaced_line, is_silence
from ._protection import descrambled, passes_crc

CERTAIN = 16  # a weight that no channel value overrules

# From a step's words, their mu, L and last weights, and the step's age, to new words and weights.
Decide = Callable[[Array, Array, Array, Array, int], list[tuple[Array, float]]]


def window(
    code: Component, channel: list[Array], length: int, sweeps: int, decide: Decide
) -> tuple[list[Array], int]:
    """The decisions on each block, and the most ages that any step but the last needed.

    Step i has the words across blocks i - 1 and i. Block 0 is zeros.
    """
    last, side = len(channel) - 1, code.n // 2
    decisions, weights, ages = [hard(block) for block in channel], np.zeros((last + 2, side)), 0
    for newest in range(1, last + length):
        for i in [*range(min(newest, last), max(0, newest - length), -1)] * sweeps:
            words, age = np.hstack([decisions[i - 1].T, decisions[i]]), newest - i
            if i < last and not code.has_all(words):
                ages = max(ages, age + 1)
            # Each bit has the weight of its other component.
            llrs = np.hstack([channel[i - 1].T, channel[i]])
            mu = np.r_[weights[i - 1], weights[i + 1]] * signs(words) + llrs
            decided = decide(words, mu, llrs, weights[i], age)
            words, weights[i] = map(np.array, zip(*decided, strict=True))
            decisions[i - 1], decisions[i] = words[:, :side].T, words[:, side:]
    return decisions, ages


def with_weights(code: Component, algorithm: str, weights: Sequence[float]) -> Decide:
    """A codeword is kept. The ages after the last weight run iBDD."""

    def decide_one(word: Array, mu: Array, age: int) -> tuple[Array, float]:
        is_tail = age >= len(weights)
        decode = by_bdd if is_tail else HARD_DECODERS[algorithm]
        found = word if code.has(word) else decode(code, mu)
        if found is None:
            return hard(mu), CERTAIN if is_tail else 0
        return found, CERTAIN if is_tail else weights[age]

    return lambda words, mu, _llrs, _weights, age: [
        decide_one(*row, age) for row in zip(words, mu, strict=True)
    ]


def with_confidences(code: Component, test_bits: int, is_quick: bool) -> Decide:
    """A step of codewords is kept, with its confidences."""

    def decide(
        words: Array, mu: Array, llrs: Array, confidences: Array, _age: int
    ) -> list[tuple[Array, float]]:
        if code.has_all(words):
            return list(zip(words, confidences, strict=True))
        takes_shortcuts = is_quick and not _bmp_chase.has_weak_column(llrs[:, code.n // 2 :].T)
        has_triage = takes_shortcuts and _bmp_chase.suits_triage(code)
        return [
            (has_triage and _bmp_chase.triage(code, word))
            or _bmp_chase.search(code, values, test_bits - takes_shortcuts, code.n)
            for word, values in zip(words, mu, strict=True)
        ]

    return decide


def decode(
    chain: StaircaseCode,
    llr: Array,
    algorithm: str,
    length: int,
    sweeps: int,
    weights: Sequence[float],
    test_bits: int,
    is_quick: bool,
) -> Decoded:
    code, side = Component(chain.component), chain.component.n // 2
    width = code.k - side
    whole, closing = np.split(descrambled(chain, llr), [chain.blocks * side**2])
    channel = [
        np.full((side, side), LARGEST),
        *whole.reshape(-1, side, side),
        *(
            np.c_[np.full((side, width), LARGEST), parity]
            for parity in closing.reshape(-1, side, side - width)
        ),
    ]

    is_chase = algorithm == "bmp-chase"
    decide = (
        with_confidences(code, test_bits, is_quick)
        if is_chase
        else with_weights(code, algorithm, weights)
    )
    blocks, ages = window(code, channel, length, sweeps, decide)
    # The parity of the last step has no second check, so it may stay wrong in a good frame.
    ok = llr.any() and all(
        code.has_all(np.hstack([a.T, b])) for a, b in itertools.pairwise(blocks[:-1])
    )
    info = np.array(blocks[1 : chain.blocks + 1])[:, :, :width].ravel()
    corrected = np.sum(np.array(blocks[1:]) != hard(np.array(channel[1:])))
    ok = ok and passes_crc(chain, info)
    found = sum(map(partial(evidence, redundancy=side * (side - width)), channel[1:], blocks[1:]))
    sent_columns = [side] * chain.blocks + [side - width] * len(blocks[chain.blocks + 1 :])
    replaced = [
        has_replaced_line(values, block, sent, side * sent, 2 * side * len(sent_columns))
        for values, block, sent in zip(channel[1:], blocks[1:], sent_columns, strict=True)
    ]
    plausible = (
        ok
        and found + chain._code.crc_bits >= PLAUSIBLE_EVIDENCE
        and (chain._code.crc_bits > 0 or not any(replaced))
        and not is_silence(llr)
    )
    return Decoded(info[: chain.k], *map(np.array, [ok, ages, corrected, plausible]))
