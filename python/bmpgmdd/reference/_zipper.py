"""The window decoder of a staircase code and of oFEC.

A step is the set of component words that end in one block. The age of a step is its position in the
window, counted from 0 for the newest step.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .._codes import OfecCode, ZipperCode
from .._decoder import Decoded
from . import _bmp_chase
from ._component import Array, Component, hard, signs
from ._fixed_point import LARGEST
from ._gmdd import HARD_DECODERS, by_bdd
from ._plausibility import PLAUSIBLE_EVIDENCE, evidence, has_replaced_line, is_silence
from ._protection import descrambled, passes_crc
from ._zipper_layout import NOWHERE, Layout, layout_of

CERTAIN = 16  # a weight that no channel value overrules

# A Decide function accepts a step's words, their messages mu, their channel LLRs, their previous
# weights and the step's age. It returns the new decisions and the weight of each word.
Decide = Callable[[Array, Array, Array, Array, int], list[tuple[Array, float]]]


class Settled(NamedTuple):
    """The state of each step at the time when its block leaves the window."""

    decisions: Array
    ages: Array
    """The greatest age at which the step had a word to correct, plus one."""
    is_solved: Array
    is_confirmed: Array
    """Whether all steps within the code's reach on both sides were decoded, and are codewords."""


def window(
    code: Component,
    layout: Layout,
    channel: Array,
    first_step: int,
    iterations: int,
    sweeps: int,
    decide: Decide,
) -> Settled:
    """Slides the window over the steps, and decodes those from `first_step` on."""
    steps, words, n = channel.shape
    decisions, weights = hard(channel), np.zeros((steps, words))
    ages, is_confirmed = np.zeros(steps, int), np.zeros(steps, bool)
    delay = iterations * layout.reach

    def is_solved(step: int) -> bool:
        return first_step <= step < steps and code.has_all(decisions[step])

    for newest in range(steps + delay):
        for age in [*range(iterations)] * sweeps:
            if not first_step <= (i := newest - age * layout.reach) < steps:
                continue
            if age == iterations - 1 and not layout.is_checked[i]:
                continue
            ages[i] = ages[i] if code.has_all(decisions[i]) else age + 1
            # Each bit has the weight of its other word.
            partners = layout.partners[i]
            is_shared = partners != NOWHERE
            mu = is_shared * weights.flat[partners // n] * signs(decisions[i]) + channel[i]
            decided = decide(decisions[i], mu, channel[i], weights[i], age)
            decisions[i], weights[i] = map(np.array, zip(*decided, strict=True))
            decisions.flat[partners[is_shared]] = decisions[i][is_shared]
        if (leaving := newest - delay) >= 0:
            near = range(leaving - layout.reach, leaving + layout.reach + 1)
            is_confirmed[leaving] = all(map(is_solved, near))
    return Settled(decisions, ages, np.array([*map(is_solved, range(steps))]), is_confirmed)


def with_weights(code: Component, algorithm: str, weights: Sequence[float]) -> Decide:
    """Returns the decision rule of the algorithms that have weights.

    A word that is already a codeword is kept. The ages after the last weight run iBDD.
    """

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


def with_confidences(
    chain: ZipperCode,
    test_bits: int,
    quick_ages: int,
    quick_test_bits: int,
    least_first_weight: int,
) -> Decide:
    """Returns the decision rule of BMP-Chase.

    A step whose words are all codewords is kept, with its confidences. The `quick_ages` youngest
    ages use triage and `quick_test_bits`. At the youngest of these ages, a word whose confidence is
    below `least_first_weight` changes no decision.
    """
    code = Component(chain.component)

    def decide(
        words: Array, mu: Array, llrs: Array, confidences: Array, age: int
    ) -> list[tuple[Array, float]]:
        if code.has_all(words):
            return list(zip(words, confidences, strict=True))
        block = llrs[:, code.n // 2 :]
        has_fade = _bmp_chase.has_weak_column(block if isinstance(chain, OfecCode) else block.T)
        takes_shortcuts = age < quick_ages and not has_fade
        has_triage = takes_shortcuts and _bmp_chase.suits_triage(code)
        bits = quick_test_bits if takes_shortcuts else test_bits
        results = [
            (has_triage and _bmp_chase.triage(code, word))
            or _bmp_chase.search(code, values, bits, code.n)
            for word, values in zip(words, mu, strict=True)
        ]
        least = least_first_weight if takes_shortcuts and age == 0 else 0
        return [
            (found, weight) if weight >= least else (word, 0)
            for word, (found, weight) in zip(words, results, strict=True)
        ]

    return decide


def decode(chain: ZipperCode, llr: Array, iterations: int, sweeps: int, decide: Decide) -> Decoded:
    """Decodes a terminated chain as one frame, or a segment of a stream with a report per block."""
    code, frames = Component(chain.component), llr.reshape(-1, chain.n)
    layout = layout_of(chain, chain.blocks or len(frames))
    values = np.concatenate([descrambled(chain, frame) for frame in frames])
    channel = np.where(layout.places == NOWHERE, LARGEST, values[layout.places])
    # The first words of a segment start in blocks that were not received.
    first_step = 0 if chain.blocks else layout.reach
    settled = window(code, layout, channel, first_step, iterations, sweeps, decide)

    back = np.s_[:, :, code.n // 2 :]
    blocks, decisions = channel[back], settled.decisions[back]
    words, half = blocks.shape[1:]
    widths = np.count_nonzero(layout.places[back][:, 0] != NOWHERE, axis=1)
    lines = (words + half) * (len(blocks) if chain.blocks else 2**25 // chain.n)
    corrected = np.sum(decisions != hard(blocks), axis=(1, 2))
    info, crc_bits = settled.decisions.flat[layout.info], chain._code.crc_bits

    def result(frame: Array, steps: Sequence[int], is_solved: bool, ages: int) -> list[Array]:
        bits = info.ravel() if chain.blocks else info[steps[0]]
        ok = is_solved and frame.any() and passes_crc(chain, bits)
        found = sum(evidence(blocks[i], decisions[i], words * (code.n - code.k)) for i in steps)
        is_replaced = crc_bits == 0 and any(
            has_replaced_line(blocks[i], decisions[i], widths[i], words * widths[i], lines)
            for i in steps
        )
        is_near = found + crc_bits >= PLAUSIBLE_EVIDENCE and not is_replaced
        plausible = ok and is_near and not is_silence(frame)
        return [bits[: chain.k], *map(np.array, [ok, ages, corrected[steps].sum(), plausible])]

    if chain.blocks:
        # Parity that has no second check may stay wrong in a good frame.
        is_checked = layout.is_checked
        is_solved, ages = all(settled.is_solved[is_checked]), max(settled.ages[is_checked])
        return Decoded(*result(frames[0], range(len(blocks)), is_solved, ages))
    by_block = [
        result(frames[i], [i], settled.is_confirmed[i], settled.ages[i]) for i in range(len(frames))
    ]
    return Decoded(*map(np.array, zip(*by_block, strict=True)))
