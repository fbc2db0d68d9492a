"""Finds the component that has the most evidence, among the hints of the screening."""

import itertools
import math
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor

from bmpgmdd._codes import BCH

from . import catalogue
from .sample import Sample
from .screening import Hint, screen, screen_parity_checks
from .strength import Evidence, Finding, judge
from .words import Words

# Chance gives any one guess this much about once in 10^13 times, and there are some 10^8 guesses.
_LEAST_STRENGTH = 30

# The sizes below trade time for the weakest signal that is found. The command
# `./run python tools/measure_files.py identify` shows both.

# The bits that are screened at a known stride.
_SCREENED_BITS = 1 << 20

# A third dimension is looked for only behind planes up to this size, since it needs many of them.
_LARGEST_PLANE = 1 << 14

# The bits that are screened at every stride, by the field's degree. Small fields have fewer
# polynomials, and so can afford more. Their hints are then screened again, with more bits.
_FIRST_SCREENED = {
    3: 1 << 14,
    4: 1 << 15,
    5: 1 << 15,
    6: 1 << 14,
    7: 1 << 13,
    8: 1 << 13,
    9: 1 << 12,
}
_LONGEST_PARITY_CHECK = 32
_SCREENED_AGAIN = 1 << 17
_MOST_SCREENED_AGAIN = 1000

# The best hints are judged first. Only if none is strong are more judged, up to a limit on the
# values that all of them together look at.
_FIRST_ROUND = 16
_FIRST_PARITY_CHECKS = 4
_MOST_JUDGED_VALUES = 40_000_000
_MOST_JUDGED = 1500


def find_at_stride(
    pool: Executor,
    sample: Sample,
    stride: int,
    known: Sequence[Evidence] = (),
    length: int | None = None,
) -> Finding | None:
    """Looks for words of this stride, and of this length if one is given."""
    hinted = _hinted(pool, sample, stride, _SCREENED_BITS)
    codes = [BCH(length, length - 1)] if length else []
    unhinted = [
        Words(code, stride, sign) for code in codes + catalogue.faint_codes() for sign in (1, -1)
    ]
    return _best(pool, sample, hinted + unhinted, known, length)


def find_depth(pool: Executor, sample: Sample, known: Sequence[Evidence]) -> Finding | None:
    """Takes a quick look for words across the planes, whose errors are mostly corrected by now."""
    stride = math.prod(each.words.code.n for each in known)
    if stride > _LARGEST_PLANE:
        return None
    hinted = _hinted(pool, sample, stride, _SCREENED_AGAIN)
    return _best(pool, sample, hinted[: _FIRST_ROUND // 2], known, None)


def _hinted(pool: Executor, sample: Sample, stride: int, size: int) -> list[Words]:
    parity_checks = pool.submit(screen_parity_checks, sample, stride, catalogue.LONGEST, size // 2)
    polynomials = itertools.chain(*map(catalogue.primitive_polynomials, catalogue.DEGREES))
    bch_codes = pool.map(lambda polynomial: screen(sample, stride, [polynomial], size), polynomials)
    return _merged(_ranked([parity_checks.result()]), _ranked(bch_codes))


def find_at_any_stride(pool: Executor, sample: Sample) -> Finding | None:
    """Looks for columns, without knowing the length of a row."""
    strides = range(2, catalogue.LONGEST + 1)
    first = pool.map(
        lambda stride, degree: screen(
            sample, stride, catalogue.primitive_polynomials(degree), _first_screened(stride, degree)
        ),
        *zip(*itertools.product(strides, catalogue.DEGREES), strict=True),
    )
    fields = dict.fromkeys((words.stride, words.code.polynomial) for words in _ranked(first))
    again = pool.map(
        lambda field: screen(sample, field[0], [field[1]], _SCREENED_AGAIN),
        itertools.islice(fields, _MOST_SCREENED_AGAIN),
    )
    parity_checks = pool.map(
        lambda stride: screen_parity_checks(sample, stride, _LONGEST_PARITY_CHECK, 1 << 14), strides
    )
    return _best(pool, sample, _merged(_ranked(parity_checks), _ranked(again)), (), None)


def _first_screened(stride: int, degree: int) -> int:
    """Products of two components of medium length have the fewest words without errors."""
    is_medium = degree in (6, 7) and 40 <= stride <= 160
    return 1 << 16 if is_medium else _FIRST_SCREENED[degree]


def _ranked(lists: Iterable[list[Hint]]) -> list[Words]:
    hints = sorted(itertools.chain(*lists), key=lambda hint: -hint.surprise)
    return [hint.words for hint in hints]


def _merged(parity_checks: list[Words], bch_codes: list[Words]) -> list[Words]:
    """The two kinds of hints are not comparable, so the best of each kind come first."""
    return parity_checks[:_FIRST_PARITY_CHECKS] + bch_codes + parity_checks[_FIRST_PARITY_CHECKS:]


def _best(
    pool: Executor,
    sample: Sample,
    guesses: list[Words],
    known: Sequence[Evidence],
    length: int | None,
) -> Finding | None:
    def fitting(some: Iterable[Words]) -> list[Words]:
        return [words for words in some if length in (None, words.code.n)]

    def best_of(some: list[Words]) -> Finding | None:
        findings = pool.map(
            lambda words: judge(Evidence(words, words.evidence(sample)), known), some
        )
        best = max(findings, key=lambda finding: finding.strength, default=None)
        return best if best and best.strength >= _LEAST_STRENGTH else None

    guesses = fitting(guesses)[: min(_MOST_JUDGED, _MOST_JUDGED_VALUES // sample.values.size)]
    best = best_of(guesses[:_FIRST_ROUND]) or best_of(guesses[_FIRST_ROUND:])
    if best is None:
        return None
    relatives = (best.words._replace(code=code) for code in catalogue.relatives(best.words.code))
    return best_of(fitting(relatives)) or best
