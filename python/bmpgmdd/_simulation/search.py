"""Searches for the Eb/N0 at which a curve has a given error rate.

The search writes an error rate as Q(z), since z is nearly linear in the Eb/N0 in dB. A count is one
short simulation at one Eb/N0, which is also called its level. Bisection on single frames first
finds the waterfall. The search then descends the waterfall by the secant method: each step starts
from the latest count, and the change in z over a step corrects the slope. As in Dekker's method, a
step that would leave the interval known to contain the answer bisects that interval instead. At the
target, the counts scatter around the answer, which is read from a line fitted to the nearest
counts.
"""

import math
import time
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from .._codes import as_code
from .curves import Curve
from .modulation import HIGHEST_EBN0_DB, LOWEST_EBN0_DB
from .point import sizes_of
from .pool import Pool

_USUAL_LEVELS_DB = -2.0, 16.0
_RESOLUTION_DB = 1e-4

# The following constants were found by trial, and tests/simulation/test_threshold.py checks them on
# curves of many shapes. They affect the number of frames that a search needs, but hardly its
# result.

# These are the frame errors per count during the descent, and the factor by which the error rate
# falls per step. Fewer errors and larger steps are faster, until a step overshoots and wastes its
# frames.
_ERRORS_PER_STEP = 12
_FALL_PER_STEP = 6
# The frame errors at the target are spread over about this many counts, with a minimum per count.
_COUNTS_AT_TARGET = 8
_LEAST_ERRORS_AT_TARGET = 36
# A count is at the target if the odds of an error are within this factor of the target's.
_TARGET_ODDS_FACTOR = 2
# A count may use this factor times the frames that it is expected to need, so that most counts end
# on their frame errors. No count uses more than the given fraction of all frames, so that an
# overshoot can still be corrected.
_SPARE_FRAMES = 1.5
_MOST_FRACTION_OF_FRAMES = 0.25
# A search with very few frames aims at this frame error rate.
_HIGHEST_GOAL = 0.3
# The initial slope of z per dB is the square root of the frame length divided by this value.
_LENGTH_PER_SLOPE = 15
# One step changes the slope by at most this factor. The fitted line assumes that the slope has the
# given relative uncertainty.
_MOST_SLOPE_CHANGE = 3
_SLOPE_UNCERTAINTY = 0.5
# The line is fitted to the counts within this distance in z. A wider range extrapolates with less
# noise, but follows a bend in the curve less well.
_NEAR_IN_Z = 1.3

# Adding this odd number gives each count its own seed, and therefore independent frames.
_SEED_STEP = 0x9E3779B97F4A7C15


@dataclass(frozen=True)
class Count:
    """The result of one simulation at one Eb/N0."""

    ebn0_db: float
    frames: int
    frame_errors: int
    errors: float
    """The frame errors in a search for a FER, or the bit errors divided by k for a BER."""


def z_of(rate: float) -> float:
    return -NormalDist().inv_cdf(rate)


class Search:
    """A repeatable search for a frame error rate, or with `by_bits` for a bit error rate."""

    def __init__(self, pool: Pool, curve: Curve, target: float, *, by_bits: bool = False) -> None:
        self.target = target
        self.counts: list[Count] = []
        self._pool, self._curve, self._by_bits = pool, curve, by_bits
        self._sizes, self._seed = sizes_of(curve.blank), curve.blank.seed
        code = as_code(curve.blank.code)
        # The slope is that of z per dB. It is steep for a long frame, unless the distance is small.
        distance = code._code.distance
        self._slope = min(min(self._sizes.n, code.n) ** 0.5 / _LENGTH_PER_SLOPE, distance / 2)

    def advance(self, frames: int, frame_errors: int, deadline: float = math.inf) -> None:
        """Simulates until `frame_errors` errors are at the target, or until a limit is reached.

        If `frames` is too small for the target, the search aims at the lowest measurable rate.
        """
        if not self.counts:
            self.counts.append(self._count_at(self._middle_of_waterfall(), 4, 4))
        left, most = frames, max(4, int(_MOST_FRACTION_OF_FRAMES * frames))
        at_target = max(_LEAST_ERRORS_AT_TARGET, frame_errors // _COUNTS_AT_TARGET)
        while left > 0 and time.monotonic() < deadline and not self._is_finished(frame_errors):
            deepest = max(
                self.target,
                self._errors_per_failure * min(_HIGHEST_GOAL, _ERRORS_PER_STEP / frames),
            )
            goal = max(deepest, self._lowest_seen / _FALL_PER_STEP)
            errors = at_target if goal == deepest else _ERRORS_PER_STEP
            errors = round(errors / (1 - goal))  # An error rate near 1 also needs correct frames.
            size = math.ceil(_SPARE_FRAMES * errors * max(1, self._errors_per_failure / goal))
            self._step_to(goal, min(size, left, most), errors, deadline)
            left -= self.counts[-1].frames

    @property
    def ebn0_db(self) -> float:
        """The estimate, by weighted least squares with the slope of the steps as a prior."""
        near = self._nearest_counts()
        levels = np.array([count.ebn0_db for count in near])
        z = np.array([self._z(count) for count in near])
        weights = np.array([self._deviation(count) ** -2 for count in near])
        level, mean_z = np.average(levels, weights=weights), np.average(z, weights=weights)
        prior = (_SLOPE_UNCERTAINTY * self._slope) ** -2
        slope = (np.sum(weights * (levels - level) * (z - mean_z)) + prior * self._slope) / (
            np.sum(weights * (levels - level) ** 2) + prior
        )
        level += (z_of(self.target) - mean_z) / max(slope, self._slope / _MOST_SLOPE_CHANGE)
        if ends := self._bracket(self.target):
            level = np.clip(level, ends[0].ebn0_db, ends[1].ebn0_db)
        return _within_range(level)

    @property
    def errors_at_target(self) -> int:
        ratios = ((_odds(self._rate(c)) / _odds(self.target), c.frame_errors) for c in self.counts)
        return sum(
            errors for ratio, errors in ratios if max(ratio, 1 / ratio) <= _TARGET_ODDS_FACTOR
        )

    @property
    def is_extrapolated(self) -> bool:
        """Whether the frames near the result are too few to expect three errors at the target."""
        frames = sum(count.frames for count in self._nearest_counts())
        return self.target / self._errors_per_failure * frames < 3

    @property
    def is_out_of_range(self) -> bool:
        """Whether the last count was at an end of the range of Eb/N0, and still missed."""
        last = self.counts[-1]
        is_too_high = last.errors / last.frames > self.target
        return last.ebn0_db == (HIGHEST_EBN0_DB if is_too_high else LOWEST_EBN0_DB)

    @property
    def is_at_jump(self) -> bool:
        """Whether the error rate passes the target within the resolution of the search."""
        ends = self._bracket(self.target)
        return ends is not None and ends[1].ebn0_db - ends[0].ebn0_db < _RESOLUTION_DB

    @property
    def _errors_per_failure(self) -> float:
        """The mean of `errors` for each frame error, in the latest count that has any."""
        unseen = 0.5 if self._by_bits else 1
        return next(
            (c.errors / c.frame_errors for c in reversed(self.counts) if c.frame_errors), unseen
        )

    @property
    def _lowest_seen(self) -> float:
        rates = (self._rate(count) for count in self.counts if count.frame_errors >= 3)
        return min(rates, default=self._errors_per_failure / 2)

    def _rate(self, count: Count) -> float:
        """The count's error rate, kept half a frame away from 0 and from 1."""
        if not count.frame_errors:
            return self._errors_per_failure / 2 / (count.frames + 1)
        return min(count.errors / count.frames, 1 - 0.5 / (count.frames + 1))

    def _z(self, count: Count) -> float:
        return z_of(self._rate(count))

    def _deviation(self, count: Count) -> float:
        """Returns the standard deviation of the count's z."""
        rate = self._rate(count)
        relative = math.sqrt((1 - rate) / max(count.frame_errors, 0.5))
        return rate * relative / NormalDist().pdf(z_of(rate))

    def _is_finished(self, frame_errors: int) -> bool:
        """Returns whether the search can stop.

        A shallow curve is near its target over a wide range of Eb/N0. Enough frame errors therefore
        do not suffice, and the latest count must also agree with the target.
        """
        last = self.counts[-1]
        fits = abs(self._z(last) - z_of(self.target)) < 2 * self._deviation(last)
        has_enough = fits and self.errors_at_target >= frame_errors
        return has_enough or self.is_out_of_range or self.is_at_jump

    def _middle_of_waterfall(self) -> float:
        low, high = _USUAL_LEVELS_DB
        while high < HIGHEST_EBN0_DB and self._count_at(high, 1, 1).frame_errors:
            low, high = high, min(2 * high, HIGHEST_EBN0_DB)
        while (high - low) * self._slope > 1:
            middle = (low + high) / 2
            low, high = (
                (middle, high) if self._count_at(middle, 1, 1).frame_errors else (low, middle)
            )
        return (low + high) / 2

    def _step_to(self, rate: float, frames: int, frame_errors: int, deadline: float) -> None:
        last, ends = self.counts[-1], self._bracket(rate)
        level = last.ebn0_db + (z_of(rate) - self._z(last)) / self._slope
        if ends and not ends[0].ebn0_db < level < ends[1].ebn0_db:
            level = (ends[0].ebn0_db + ends[1].ebn0_db) / 2
        count = self._count_at(_within_range(level), frames, frame_errors, deadline)
        self.counts.append(count)
        if max(count.frame_errors, frames * rate / self._errors_per_failure) >= _ERRORS_PER_STEP:
            self._correct_slope(last, count)
        if any(map(_is_saturated, (last, count))) and (ends := self._bracket(rate)):
            # A saturated count understates the change in z, so the slope across the interval is a
            # better estimate.
            rise, run = self._z(ends[1]) - self._z(ends[0]), ends[1].ebn0_db - ends[0].ebn0_db
            self._slope = max(self._slope, rise / run)

    def _correct_slope(self, start: Count, end: Count) -> None:
        """Updates the slope, unless the step is smaller than the noise of its two counts."""
        expected = self._slope * (end.ebn0_db - start.ebn0_db)
        noise = math.hypot(
            *(self._deviation(count) for count in (start, end) if count.frame_errors)
        )
        if abs(expected) > 2 * noise:
            change = (self._z(end) - self._z(start)) / expected
            self._slope *= float(np.clip(change, 1 / _MOST_SLOPE_CHANGE, _MOST_SLOPE_CHANGE))

    def _bracket(self, rate: float) -> tuple[Count, Count] | None:
        """Returns the nearest count on each side of the rate that is three deviations from it."""

        def excess(count: Count) -> float:
            per_failure = (
                count.errors / count.frame_errors
                if count.frame_errors
                else self._errors_per_failure
            )
            expected = rate * count.frames
            return (count.errors - expected) / math.sqrt(expected * per_failure * (1 - rate))

        by_level = sorted(self.counts, key=lambda count: count.ebn0_db)
        low = next((count for count in reversed(by_level) if excess(count) > 3), None)
        high = next((count for count in by_level if excess(count) < -3), None)
        return (low, high) if low and high and low.ebn0_db < high.ebn0_db else None

    def _count_at(
        self, ebn0_db: float, frames: int, frame_errors: int, deadline: float = math.inf
    ) -> Count:
        self._seed = (self._seed + _SEED_STEP) % 2**64
        curve, blank = self._curve, replace(self._curve.blank, ebn0_db=ebn0_db, seed=self._seed)
        for point in self._pool.advance(blank, frame_errors, frames, curve.channel, curve.decoder):
            if time.monotonic() > deadline and point.frames:
                break
        errors = point.bit_errors / self._sizes.k if self._by_bits else point.frame_errors
        return Count(ebn0_db, point.frames, point.frame_errors, errors)

    def _nearest_counts(self) -> list[Count]:
        """Returns the counts around the target, or around the lowest error rate seen so far."""
        centre = z_of(max(self.target, self._lowest_seen))
        near = [count for count in self.counts if abs(self._z(count) - centre) < _NEAR_IN_Z]
        levels = [count.ebn0_db for count in near if not _is_saturated(count)]
        if not levels:
            return self.counts[-1:]
        # The z of a saturated count is only a bound, so its level has to be near as well.
        reach = _NEAR_IN_Z / self._slope
        return [c for c in near if min(levels) - reach < c.ebn0_db < max(levels) + reach]


def _is_saturated(count: Count) -> bool:
    """Returns whether the count has no errors, or only errors."""
    return count.errors in (0, count.frames)


def _odds(rate: float) -> float:
    return rate / (1 - rate)


def _within_range(ebn0_db: float) -> float:
    return float(np.clip(ebn0_db, LOWEST_EBN0_DB, HIGHEST_EBN0_DB))
