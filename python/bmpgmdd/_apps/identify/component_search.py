"""Finds the component that has the most evidence, among the hints of the screening."""

import itertools
import math
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor

from bmpgmdd._codes import BCH

from . import catalogue, tuning
from .sample import Sample
from .screening import Hint, screen, screen_parity_checks
from .strength import Evidence, Finding, judge
from .words import Words

# On random bits, one guess reaches this strength in nats about once in 10^13 times. A search makes
# some 10^8 guesses.
_LEAST_STRENGTH = 30


def find_at_stride(
    pool: Executor,
    sample: Sample,
    stride: int,
    known: Sequence[Evidence] = (),
    length: int | None = None,
) -> Finding | None:
    """Looks for words of this stride, and of this length if one is given."""
    hinted = _hinted(pool, sample, stride, tuning.SEARCHED_VALUES)
    codes = [BCH(length, length - 1)] if length else []
    unhinted = [
        Words(code, stride, sign)
        for code in codes + catalogue.easily_missed_codes()
        for sign in (1, -1)
    ]
    return _best(pool, sample, hinted + unhinted, known, length)


def find_depth(pool: Executor, sample: Sample, known: Sequence[Evidence]) -> Finding | None:
    """Searches briefly for words across the planes, most of whose errors are already corrected."""
    stride = math.prod(each.words.code.n for each in known)
    hinted = _hinted(pool, sample, stride, tuning.BITS_FOR_DEPTH)
    return _best(pool, sample, hinted[: tuning.FIRST_ROUND // 2], known, None)


def _hinted(pool: Executor, sample: Sample, stride: int, size: int) -> list[Words]:
    parity_checks = pool.submit(screen_parity_checks, sample, stride, catalogue.LONGEST, size // 2)
    polynomials = itertools.chain(*map(catalogue.primitive_polynomials, catalogue.DEGREES))
    bch_codes = pool.map(lambda polynomial: screen(sample, stride, [polynomial], size), polynomials)
    return _merged(_ranked([parity_checks.result()]), _ranked(bch_codes))


def find_at_any_stride(pool: Executor, sample: Sample) -> Finding | None:
    """Looks for columns, without knowing the length of a row."""

    def screen_first(stride: int, degree: int) -> list[Hint]:
        polynomials = catalogue.primitive_polynomials(degree)
        return screen(sample, stride, polynomials, tuning.bits_at_every_stride(stride, degree))

    def screen_again(field: tuple[int, int]) -> list[Hint]:
        stride, polynomial = field
        return screen(sample, stride, [polynomial], tuning.BITS_SCREENED_AGAIN)

    def screen_parities(stride: int) -> list[Hint]:
        longest, size = tuning.LONGEST_PARITY_CHECK, tuning.BITS_FOR_PARITY_CHECKS
        return screen_parity_checks(sample, stride, longest, size)

    strides = range(2, catalogue.LONGEST + 1)
    tasks = [
        pool.submit(screen_first, *each) for each in itertools.product(strides, catalogue.DEGREES)
    ]
    first = _ranked(task.result() for task in tasks)
    fields = list(dict.fromkeys((words.stride, words.code.polynomial) for words in first))
    bch_codes = _ranked(pool.map(screen_again, fields[: tuning.MOST_SCREENED_AGAIN]))
    parity_checks = _ranked(pool.map(screen_parities, strides))
    return _best(pool, sample, _merged(parity_checks, bch_codes), (), None)


def _ranked(lists: Iterable[list[Hint]]) -> list[Words]:
    hints = sorted(itertools.chain(*lists), key=lambda hint: -hint.surprise)
    return [hint.words for hint in hints]


def _merged(parity_checks: list[Words], bch_codes: list[Words]) -> list[Words]:
    """Merges the lists. Their scores are not comparable, so the best of each kind come first."""
    count = tuning.FIRST_PARITY_CHECKS
    return parity_checks[:count] + bch_codes + parity_checks[count:]


def _best(
    pool: Executor,
    sample: Sample,
    guesses: list[Words],
    known: Sequence[Evidence],
    length: int | None,
) -> Finding | None:
    """Judges the guesses of the right length, and then the relatives of the best one."""

    def fitting(some: Iterable[Words]) -> list[Words]:
        return [words for words in some if length in (None, words.code.n)]

    def best_of(some: list[Words]) -> Finding | None:
        findings = pool.map(
            lambda words: judge(Evidence(words, words.evidence(sample)), known), some
        )
        best = max(findings, key=lambda finding: finding.strength, default=None)
        return best if best and best.strength >= _LEAST_STRENGTH else None

    guesses = fitting(guesses)[
        : min(tuning.MOST_JUDGED, tuning.MOST_JUDGED_VALUES // sample.values.size)
    ]
    best = best_of(guesses[: tuning.FIRST_ROUND]) or best_of(guesses[tuning.FIRST_ROUND :])
    if best is None:
        return None
    relatives = (best.words._replace(code=code) for code in catalogue.relatives(best.words.code))
    return best_of(fitting(relatives)) or best
