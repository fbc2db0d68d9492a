"""Estimates the floor at one Eb/N0, in rounds whose frames follow the failures seen so far."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._codes import as_code
from .. import intervals
from ..point import BerPoint, noise_variance_of
from ..pool import Pool
from .insertion import Inserter
from .patterns import Pattern
from .tally import Tally
from .tilts import Values

_FIRST_FRAMES = 120  # for each pattern
_ROUNDS = 10
# While a single failure contributes more than this fraction of the BER, up to _ROUNDS more rounds
# follow.
_LARGEST_FRACTION = 0.1
_MOST_FAILURES = 50_000  # Each failure takes a kilobyte of memory.

# The work is planned in nominal seconds of one core. A real clock would make the result differ
# between two runs with the same seed.
_TASK_SECONDS = 0.2
_FAILURE_SECONDS = 3e-3


class Rate(NamedTuple):
    value: float
    interval: tuple[float, float] | None  # the 95% interval, or None if no failure was seen


@dataclass(frozen=True)
class Share:
    """The contribution of one pattern to the floor."""

    pattern: str
    chance: float
    """The expected number of such patterns per frame in which every bit is in error.

    For codewords, it is the expected number that are nearer to the received frame than the
    transmitted codeword is.
    """
    planted: int  # the number of frames into which the pattern was inserted
    failures: int
    ber: Rate
    fer: Rate


@dataclass(frozen=True)
class Floor:
    plain: BerPoint
    """The settings, and the counts of a short simulation without inserted patterns."""
    ber: Rate
    fer: Rate
    shares: list[Share]
    has_codewords: bool


def estimate(
    plain: BerPoint, pool: Pool, seconds: float, progress: Callable[[float], object]
) -> Floor:
    """Returns the floor. `progress` is called with the fraction of the work that is done."""
    inserter = Inserter(plain)
    patterns, tilts = inserter.patterns.all, len(inserter.tilts)
    tally = Tally(len(patterns), tilts)
    frame_seconds = (as_code(plain.code).n + 3000) * (1.5 + 2**plain.test_bits / 16) * 1e-9
    failure_seconds = max(_FAILURE_SECONDS + 5 * frame_seconds, seconds / _MOST_FAILURES)

    plan = np.full((len(patterns), tilts), _FIRST_FRAMES // tilts)
    for done in range(2 * _ROUNDS + 1):
        if done > _ROUNDS and tally.largest_fraction() <= _LARGEST_FRACTION:
            break
        costs = frame_seconds + failure_seconds * tally.failure_rates()
        if done > 0:
            plan = np.rint(seconds / _ROUNDS * tally.fractions_of_work() / costs).astype(int)
        for fraction in _simulate(inserter, pool, tally, plan, costs):
            progress((done + fraction) / (2 * _ROUNDS + 1))
    return _floor(plain, patterns, tally)


def _simulate(
    inserter: Inserter, pool: Pool, tally: Tally, plan: NDArray[np.int64], costs: Values
) -> Iterator[float]:
    """Simulates the frames of the plan, and yields the fraction that is done."""
    first, tasks = int(tally.frames.sum()), []
    try:
        for pattern, frames in enumerate(plan):
            tilts = np.repeat(np.arange(len(frames)), frames)
            task_of_frame = np.cumsum(costs[pattern, tilts]) // _TASK_SECONDS
            for task in np.unique(task_of_frame):
                part = tilts[task_of_frame == task]
                tasks.append(pool.submit(inserter.insert, pattern, part, first))
                first += len(part)
        for done, task in enumerate(tasks, 1):
            tally.failures += pool.result(task)
            yield done / len(tasks)
    finally:
        for task in tasks:
            task.cancel()
    tally.frames += plan


def _floor(plain: BerPoint, patterns: list[Pattern], tally: Tally) -> Floor:
    to_fer, owners = np.exp(tally.log_weights()), tally.each("pattern")
    to_ber = to_fer * tally.each("bit_errors") / as_code(plain.code).k
    shares = [
        Share(
            str(pattern),
            _chance(pattern, noise_variance_of(plain)),
            int(tally.frames[i].sum()),
            int(np.count_nonzero(owners == i)),
            _rate(to_ber[owners == i]),
            _rate(to_fer[owners == i]),
        )
        for i, pattern in enumerate(patterns)
    ]
    shares.sort(key=lambda share: -share.ber.value)
    return Floor(plain, _rate(to_ber), _rate(to_fer), shares, patterns[-1].is_codeword)


def _rate(terms: Values) -> Rate:
    if (total := float(terms.sum())) == 0:
        return Rate(0, None)
    return Rate(total, intervals.gamma(total, float(terms / total @ terms)))


def _chance(pattern: Pattern, noise_variance: float) -> float:
    from scipy.special import log_ndtr

    if pattern.is_codeword:
        log_chance = log_ndtr(-((pattern.bits / noise_variance) ** 0.5))
    else:
        log_chance = pattern.bits * log_ndtr(-(noise_variance**-0.5))
    return float(np.exp(np.log(pattern.places) + log_chance))
