"""Picks the components that are worth a closer look, by counting the words that have no errors."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from bmpgmdd import _core
from bmpgmdd._checks import Bits
from bmpgmdd._codes import BCH

from . import catalogue, tuning
from .sample import Sample, in_rows
from .words import Words


class Hint(NamedTuple):
    surprise: float  # the negative log of the probability of the count in random bits, in nats
    words: Words


def screen(sample: Sample, stride: int, polynomials: Sequence[int], size: int) -> list[Hint]:
    """Returns hints at BCH codes from about `size` bits. All polynomials must have one degree."""
    degree = polynomials[0].bit_length() - 1
    bits = _strip(sample, stride, size, 4 * 2**degree).T.ravel()
    counts = _core.codeword_counts(polynomials, bits).reshape(
        2, len(polynomials), catalogue.MOST_ERRORS, len(catalogue.KINDS), -1
    )
    parity_bits = [
        [[catalogue.parity_bits(degree, t, kind)] for kind in catalogue.KINDS]
        for t in range(1, catalogue.MOST_ERRORS + 1)
    ]
    by_chance = bits.size * 0.5 ** np.array(parity_bits)
    hints = []
    for surprise, (inverted, field, t, kind, length) in _excesses(counts, by_chance):
        n = length + (kind == catalogue.EXTENDED)
        if code := catalogue.component(polynomials[field], t + 1, kind, n):
            hints.append(Hint(surprise, Words(code, stride, -1 if inverted else 1)))
    return hints


def screen_parity_checks(sample: Sample, stride: int, longest: int, size: int) -> list[Hint]:
    """Returns hints at single parity checks.

    Half of all windows have even parity by chance, so this looks for runs of neighbouring windows
    that agree in their parity.
    """
    bits = _strip(sample, stride, size, 4 * longest)
    prefixes = np.bitwise_xor.accumulate(bits)
    hints = []
    for n in range(3, min(longest, len(bits) // 2) + 1):
        parities = prefixes[n:] ^ prefixes[:-n]
        by_neighbour = in_rows(parities[:, 0], n) if stride == 1 else parities.T
        deviations = max(_agreement(by_neighbour, run) for run in tuning.RUNS_OF_PARITIES)
        if deviations > (2 * tuning.LEAST_SURPRISE) ** 0.5:
            for sign in (1, -1) if n % 2 else (1,):
                hints.append(Hint(deviations**2 / 2, Words(BCH(n, n - 1), stride, sign)))
    return hints


def _agreement(parities: Bits, most: int) -> float:
    """Returns the excess of agreement in runs along the first axis, in standard deviations."""
    run = max(1, min(most, len(parities)))
    odd = in_rows(parities, run).sum(axis=1, dtype=np.int8)
    squares = np.square(2 * odd - run, dtype=np.float32) / run
    return float(squares.sum() - squares.size) / max(1, 2 * squares.size) ** 0.5


def _strip(sample: Sample, stride: int, size: int, least_rows: int) -> Bits:
    """Returns about `size` hard decisions, from some neighbouring columns of this stride."""
    rows = in_rows(sample.middle(max(size, least_rows * stride)).values, stride)
    return (rows[:, : max(1, round(size / max(1, len(rows))))] > 0).view(np.uint8)


def _excesses(counts: np.ndarray, by_chance: np.ndarray) -> Iterator[tuple[float, list[int]]]:
    """Yields the surprise and the index of the counts that most exceed their Poisson mean."""
    indices = np.flatnonzero(counts > (by_chance + 3 * np.sqrt(by_chance)).astype(np.uint32))
    places = np.unravel_index(indices, counts.shape)
    found, mean = counts[places], np.broadcast_to(by_chance, counts.shape)[places]
    surprises = found * np.log(found / mean) - found + mean
    for i in np.argsort(-surprises)[: tuning.MOST_HINTS]:
        if surprises[i] > tuning.LEAST_SURPRISE:
            yield float(surprises[i]), [int(axis[i]) for axis in places]
