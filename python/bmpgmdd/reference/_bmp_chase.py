"""BMP-Chase, whose components exchange hard decisions and one 4-bit confidence each."""

from collections.abc import Sequence

import numpy as np

from .. import _core
from ._chase import bits_to_test, chase, place_in_group
from ._component import Array, Component, Halves, hard, signs
from ._confidence import confidence_of_search, confidence_of_triage, unseen_metric
from ._fixed_point import LARGEST, STEP


def bmp_chase(
    sides: Sequence[Component], channel: Array, test_bits: int, caution: float, is_quick: bool
) -> Halves:
    takes_shortcuts = not has_weak_column(channel) and not has_weak_column(channel.T)
    may_triage = takes_shortcuts and all(map(suits_triage, sides))
    # Rows and columns exchange nothing but these decisions and confidences.
    decisions, confidences = hard(channel), np.zeros(channel.shape[1])
    for half, code in enumerate(sides):
        is_early = half // 2 < _core.early_iterations
        has_triage = may_triage and (is_early or is_quick)
        bits = test_bits - (takes_shortcuts and is_early and is_quick)
        mu = confidences * signs(decisions) + channel
        results = [
            (has_triage and triage(code, word, half > 0))
            or search(code, values, bits, len(channel), caution)
            for word, values in zip(decisions, mu, strict=True)
        ]
        decisions, confidences = map(np.array, zip(*results, strict=True))
        yield decisions
        decisions, channel = decisions.T, channel.T


def has_weak_column(channel: Array) -> bool:
    """Returns whether half the values of some column are weak, in 32 evenly spaced rows."""
    sample = channel[np.arange(32) * len(channel) // 32]
    return bool(np.any(np.mean(np.abs(sample) < _core.weak_llr, axis=0) >= 0.5))


def suits_triage(code: Component) -> bool:
    return code.t > 0 and code.n >= int(_core.shortest_for_triage)


def triage(code: Component, word: Array, has_messages: bool = True) -> tuple[Array, float] | None:
    """Decodes a word that has fewer than t errors, so that it needs no Chase search.

    `word` holds the decisions of the crossing components. Returns the codeword and its confidence,
    or None if no codeword is within t - 1 errors.
    """
    found = code.bdd(word)
    if found is None or (errors := int(np.sum(found != word))) == code.t:
        return None
    return found, confidence_of_triage(code, errors, has_messages)


def search(
    code: Component, mu: Array, test_bits: int, crossing_length: int, caution: float = 0
) -> tuple[Array, float]:
    """Returns the best codeword of the Chase search, and its confidence."""
    reliabilities = np.abs(mu) - STEP / 2
    capped = np.minimum(reliabilities, LARGEST - STEP / 2)
    listed, count = shortlist(capped), bits_to_test(code, test_bits)
    tested = listed[:count]
    reliabilities[tested] = capped[tested]
    words, metrics = chase(code, hard(mu), reliabilities, tested)
    if len(words) == 0:
        return hard(mu), 0
    unseen = unseen_metric(code, reliabilities[listed], count, caution)
    return words[0], confidence_of_search(code, crossing_length, metrics, unseen)


def shortlist(reliabilities: Array) -> Array:
    """Returns the positions that may become test bits, least reliable first.

    Within each run of 256 positions, only the least reliable of the positions that are equal modulo
    64 is kept. Of the remaining positions that are equal modulo 8, only the three least reliable
    are kept.
    """
    order = np.argsort(reliabilities, kind="stable")
    order = order[place_in_group(order // 256 * 64 + order % 64) < 1]
    return order[place_in_group(order % 8) < 3]
