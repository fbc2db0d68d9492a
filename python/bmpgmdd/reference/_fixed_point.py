"""The rounding of the C++ decoders, kept separate so that the algorithms are easier to read."""

import numpy as np

from ._component import Array

STEP = 0.25
LARGEST = 16 - STEP / 2
MOST_METRIC = 254 * STEP
MOST_MARGIN = 126 * STEP


def quantise(llr: Array) -> Array:
    """Rounds to the middle of a step, so no value is zero. An erasure becomes the weakest 0."""
    magnitude = np.floor(np.minimum(np.abs(llr), LARGEST) / STEP) * STEP + STEP / 2
    return np.where(llr < 0, -magnitude, magnitude)


def whole_steps(values: Array) -> Array:
    """Rounds to the nearest multiple of STEP. A tie is rounded up."""
    return np.floor(values / STEP + 0.5) * STEP
