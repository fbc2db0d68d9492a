"""The distributions that planted values are drawn from, in place of the channel's."""

import itertools

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Values = NDArray[np.float64]

WRONG_SHARES = (0.97, 0.8, 0.65, 0.5, 0.35)
SHIFTS = (0, 0.5, 1, 1.4)


class Tilts:
    """Each makes a share of the values wrong, and shifts them all towards the wrong symbol.

    A value is BPSK's sample times the sent symbol, so its mean is 1 and a negative one is an error.
    With no shift, the wrong ones come from the wrong tail of the noise, as true errors do. A soft
    decoder mends most of those, and the shifts give it the stronger ones that it fails on.
    """

    def __init__(self, noise_variance: float, *, soft: bool) -> None:
        from scipy.special import log_ndtr

        self._sigma = noise_variance**0.5
        pairs = itertools.product(WRONG_SHARES, SHIFTS if soft else [0])
        self._wrong_share, self._shift = np.array(list(pairs)).T
        self._log_wrong = log_ndtr((self._shift - 1) / self._sigma)
        self._log_right = log_ndtr((1 - self._shift) / self._sigma)

        # The log of a value's density over the channel's is linear in 1, the value and its error.
        if_wrong = np.log(self._wrong_share) - self._log_wrong
        if_right = np.log1p(-self._wrong_share) - self._log_right
        constant = if_right + (self._shift - self._shift**2 / 2) / noise_variance
        self.coefficients = np.stack([constant, -self._shift / noise_variance, if_wrong - if_right])

    def __len__(self) -> int:
        return len(self._shift)

    def draw(self, tilts: NDArray[np.intp], count: int, rng: Generator) -> Values:
        """A row of `count` values from each of these tilts."""
        from scipy.special import ndtri_exp

        tilts, shape = tilts[:, None], (len(tilts), count)
        is_wrong = rng.random(shape) < self._wrong_share[tilts]
        log_tail = np.where(is_wrong, self._log_wrong[tilts], self._log_right[tilts])
        noise = ndtri_exp(log_tail - rng.exponential(size=shape)) * np.where(is_wrong, 1, -1)
        return 1 - self._shift[tilts] + self._sigma * noise


def statistics(values: Values) -> Values:
    """What the coefficients apply to, on a new first axis. A bit that is not sent is NaN."""
    is_sent = ~np.isnan(values)
    return np.array([is_sent, np.where(is_sent, values, 0), values < 0], float)
