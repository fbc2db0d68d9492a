"""The roundings of the C++, kept apart so that the algorithms read without them."""

import numpy as np

from ._component import Array

STEP = 0.25
LARGEST = 16 - STEP / 2


def quantise(llr: Array) -> Array:
    """To the middle of a step, so that no value is zero. An erasure is the weakest 0."""
    magnitude = np.floor(np.minimum(np.abs(llr), LARGEST) / STEP) * STEP + STEP / 2
    return np.where(llr < 0, -magnitude, magnitude)


def whole_steps(values: Array) -> Array:
    """To the nearest step. Added to a quantised value, it gives one again."""
    return np.floor(values / STEP + 0.5) * STEP


def sum_of_exp(exponents: Array, largest: float) -> float:
    """The sum of exp(exponents), each term in 255ths of exp(largest)."""
    return float(np.round(255 * np.exp(exponents - largest)).sum() / 255 * np.exp(largest))
