"""What has been planted and lost so far, and where the next frames should go.

The frames come from a mixture of all patterns and tilts. Each lost frame counts for its density in
the channel over its density in that mixture, which is Veach's balance heuristic. So a frame that
several patterns could have given is counted once.
"""

import numpy as np
from numpy.typing import NDArray

from .planting import Failure
from .tilts import Values

# So many of the heaviest failures steer alike, so that no single one can mislead.
_STEERING_FAILURES = 10
# The shares of the work that are spread evenly, in case the failures so far mislead.
_EVEN_OVER_PATTERNS, _EVEN_OVER_TILTS = 0.4, 0.1


class Tally:
    """`planted` counts the frames by pattern and tilt."""

    def __init__(self, patterns: int, tilts: int) -> None:
        self.planted = np.zeros((patterns, tilts), int)
        self.failures: list[Failure] = []

    def each(self, field: str) -> NDArray[np.int64]:
        return np.array([getattr(failure, field) for failure in self.failures], int)

    def log_weights(self) -> Values:
        """Of what each failure adds to the frame error rate."""
        planted = self.planted.astype(np.float32)
        near = [np.log(np.vdot(f.ratios, planted)) + f.log_factor for f in self.failures]
        # The places far from the planted one have a mean ratio of 1.
        return -np.logaddexp(near, np.log(self.planted.sum()))

    def largest_share(self) -> float:
        """That any one failure has of the bit errors."""
        if not self.failures:
            return 0
        log_weights = self.log_weights()
        return _normalised(np.exp(log_weights - log_weights.max()) * self.each("bit_errors")).max()

    def shares_of_work(self) -> Values:
        """By pattern and tilt: most for those likeliest to give the heaviest failures again."""
        patterns, tilts = self.planted.shape
        log_weights, owners = self.log_weights(), self.each("pattern")
        by_pattern = np.bincount(owners, _steering(log_weights), patterns)
        by_tilt = np.zeros(self.planted.shape)
        for pattern in np.unique(owners):
            own = np.flatnonzero(owners == pattern)
            ratios = np.array([self.failures[i].ratios[pattern] for i in own], float) + 1e-45
            by_tilt[pattern] = _steering(log_weights[own]) @ _normalised(ratios)
        by_pattern = (1 - _EVEN_OVER_PATTERNS) * by_pattern + _EVEN_OVER_PATTERNS / patterns
        by_tilt = (1 - _EVEN_OVER_TILTS) * by_tilt + _EVEN_OVER_TILTS / tilts
        return _normalised(by_pattern)[:, None] * _normalised(by_tilt)

    def failure_rates(self) -> Values:
        """By pattern and tilt. They err upwards where few frames were planted."""
        lost = np.ones(self.planted.shape)
        np.add.at(lost, (self.each("pattern"), self.each("tilt")), 1)
        return lost / (self.planted + 1)


def _steering(log_weights: Values) -> Values:
    if len(log_weights) == 0:
        return log_weights
    limit = np.sort(log_weights)[-_STEERING_FAILURES:][0]
    return _normalised(np.exp(np.minimum(log_weights - limit, 0)))


def _normalised(values: NDArray[np.number]) -> Values:
    return values / values.sum(axis=-1, keepdims=True)
