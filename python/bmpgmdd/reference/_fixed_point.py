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
