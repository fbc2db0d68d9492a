"""The values that a weight can take in the decoders' fixed-point arithmetic."""

import numpy as np
from numpy.typing import ArrayLike

STEP = 0.25
LARGEST = 16


def rounded(weights: ArrayLike) -> tuple[float, ...]:
    return tuple((np.round(np.divide(weights, STEP)) * STEP).tolist())
