"""The biased distributions, or tilts, from which the values of a pattern are drawn."""

import itertools

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Values = NDArray[np.float64]

ERROR_FRACTIONS = (0.97, 0.8, 0.65, 0.5, 0.35)
SHIFTS = (0, 0.5, 1, 1.4)


class Tilts:
    """Each tilt makes a fraction of the values errors, and shifts all towards the wrong symbol.

    A value is the BPSK sample times the transmitted symbol, so its mean is 1 and a negative value
    is an error. Without a shift, the errors come from the tail of the noise, as real errors do. A
    soft-decision decoder corrects most of those errors, so the shifts supply the errors of larger
    magnitude on which it fails.
    """

    def __init__(self, noise_variance: float, *, soft: bool) -> None:
        from scipy.special import log_ndtr

        self._sigma = noise_variance**0.5
        pairs = itertools.product(ERROR_FRACTIONS, SHIFTS if soft else [0])
        self._error_fraction, self._shift = np.array(list(pairs)).T
        self._log_wrong = log_ndtr((self._shift - 1) / self._sigma)
        self._log_right = log_ndtr((1 - self._shift) / self._sigma)

        # The log of a value's biased density over its true density is a linear combination of three
        # statistics: 1, the value, and whether the value is an error.
        if_wrong = np.log(self._error_fraction) - self._log_wrong
        if_right = np.log1p(-self._error_fraction) - self._log_right
        constant = if_right + (self._shift - self._shift**2 / 2) / noise_variance
        self.coefficients = np.stack([constant, -self._shift / noise_variance, if_wrong - if_right])

    def __len__(self) -> int:
        return len(self._shift)

    def draw(self, tilts: NDArray[np.intp], count: int, rng: Generator) -> Values:
        """Returns a row of `count` values for each of these tilts."""
        from scipy.special import ndtri_exp

        tilts, shape = tilts[:, None], (len(tilts), count)
        is_wrong = rng.random(shape) < self._error_fraction[tilts]
        log_tail = np.where(is_wrong, self._log_wrong[tilts], self._log_right[tilts])
        noise = ndtri_exp(log_tail - rng.exponential(size=shape)) * np.where(is_wrong, 1, -1)
        return 1 - self._shift[tilts] + self._sigma * noise


def statistics(values: Values) -> Values:
    """Returns the three statistics on a new first axis. NaN marks a bit that is not sent."""
    is_sent = ~np.isnan(values)
    return np.array([is_sent, np.where(is_sent, values, 0), values < 0], float)
