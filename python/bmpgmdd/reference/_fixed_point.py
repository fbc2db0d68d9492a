"""The roundings of the C++, kept apart so that the algorithms read without them."""

import numpy as np

from ._component import Array

STEP = 0.25
LARGEST = 16 - STEP / 2
MOST_METRIC = 254 * STEP
MOST_MARGIN = 126 * STEP


def quantise(llr: Array) -> Array:
    """To the middle of a step, so that no value is zero. An erasure is the weakest 0."""
    magnitude = np.floor(np.minimum(np.abs(llr), LARGEST) / STEP) * STEP + STEP / 2
    return np.where(llr < 0, -magnitude, magnitude)


def whole_steps(values: Array) -> Array:
    """To the nearest step, and up from the middle."""
    return np.floor(values / STEP + 0.5) * STEP


def likelihoods(reliabilities: Array) -> Array:
    """exp(-r) in 127ths, with r rounded down to a multiple of 1/2."""
    return np.round(127 * np.exp(-np.floor(2 * reliabilities) / 2)) / 127


def jacobian_logarithm(a: float, b: float) -> float:
    """-ln(exp(-a) + exp(-b)), with the correction to the lesser as a straight line."""
    return min(a, b) - STEP * float(np.floor(max(0, 3 - abs(a - b))))
