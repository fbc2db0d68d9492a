"""Counts the simulated frames and their failures, and allocates the next round's frames.

The frames come from a mixture of all patterns and tilts. The weight of a failure is its density in
the channel divided by its density in that mixture, which is Veach's balance heuristic. A frame that
several patterns could have produced is therefore counted only once.
"""

import numpy as np
from numpy.typing import NDArray

from .insertion import Failure
from .tilts import Values

# This many failures with the largest weights have equal influence on the allocation, so that no
# single failure can dominate it.
_STEERING_FAILURES = 10
# These fractions of the work are spread evenly, in case the failures so far are not typical.
_EVEN_OVER_PATTERNS, _EVEN_OVER_TILTS = 0.4, 0.1


class Tally:
    """`frames` counts the simulated frames by pattern and tilt."""

    def __init__(self, patterns: int, tilts: int) -> None:
        self.frames = np.zeros((patterns, tilts), int)
        self.failures: list[Failure] = []

    def each(self, field: str) -> NDArray[np.int64]:
        return np.array([getattr(failure, field) for failure in self.failures], int)

    def log_weights(self) -> Values:
        """Returns the logarithm of each failure's contribution to the frame error rate."""
        frames = self.frames.astype(np.float32)
        near = [np.log(np.vdot(f.ratios, frames)) + f.log_factor for f in self.failures]
        # The places far from the inserted pattern have a mean ratio of 1.
        return -np.logaddexp(near, np.log(self.frames.sum()))

    def largest_fraction(self) -> float:
        """Returns the largest fraction of the BER that a single failure contributes."""
        if not self.failures:
            return 0
        log_weights = self.log_weights()
        return _normalised(np.exp(log_weights - log_weights.max()) * self.each("bit_errors")).max()

    def fractions_of_work(self) -> Values:
        """Returns the fraction of the next round's work for each pattern and tilt.

        Most of the work goes to those that are likeliest to reproduce the failures with the largest
        weights.
        """
        patterns, tilts = self.frames.shape
        log_weights, owners = self.log_weights(), self.each("pattern")
        by_pattern = np.bincount(owners, _steering(log_weights), patterns)
        by_tilt = np.zeros(self.frames.shape)
        for pattern in np.unique(owners):
            own = np.flatnonzero(owners == pattern)
            ratios = np.array([self.failures[i].ratios[pattern] for i in own], float) + 1e-45
            by_tilt[pattern] = _steering(log_weights[own]) @ _normalised(ratios)
        by_pattern = (1 - _EVEN_OVER_PATTERNS) * by_pattern + _EVEN_OVER_PATTERNS / patterns
        by_tilt = (1 - _EVEN_OVER_TILTS) * by_tilt + _EVEN_OVER_TILTS / tilts
        return _normalised(by_pattern)[:, None] * _normalised(by_tilt)

    def failure_rates(self) -> Values:
        """Returns the failure rates by pattern and tilt, biased upwards where frames are few."""
        failures = np.ones(self.frames.shape)
        np.add.at(failures, (self.each("pattern"), self.each("tilt")), 1)
        return failures / (self.frames + 1)


def _steering(log_weights: Values) -> Values:
    if len(log_weights) == 0:
        return log_weights
    limit = np.sort(log_weights)[-_STEERING_FAILURES:][0]
    return _normalised(np.exp(np.minimum(log_weights - limit, 0)))


def _normalised(values: NDArray[np.number]) -> Values:
    return values / values.sum(axis=-1, keepdims=True)
