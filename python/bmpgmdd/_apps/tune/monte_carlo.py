"""The BMP-GMDD paper's method: find the non-decreasing weights with the fewest bit errors."""

import itertools
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bmpgmdd._simulation.point import BerPoint
from bmpgmdd._simulation.pool import Pool

from .weights import LARGEST, STEP, rounded

# The weights are linear between knots, which lie at these fractions of the iterations. With more
# freedom, the search would fit the noise of its frames, since the optimum is flat.
KNOTS = (0, 3 / 7, 6 / 7, 1)
STRIDES = (1, 0.5)


def search(
    pool: Pool, start: BerPoint, frames: int, progress: Callable[[BerPoint], object]
) -> BerPoint:
    """Moves groups of knots while the bit errors fall. All trials use the same frames."""
    places = np.linspace(0, 1, len(start.weights))
    best = pool.measure(start, frames)
    knots = np.interp(KNOTS, places, start.weights)
    tried = {start.weights}
    runs = [slice(None), slice(0, 2), slice(2, None), *(slice(i, i + 1) for i in range(len(KNOTS)))]
    for stride in STRIDES:
        for run, direction in itertools.product(runs, (1, -1)):
            while True:
                moved = knots.copy()
                moved[run] += direction * stride * np.linspace(1, 2, len(KNOTS))[run]
                moved = np.maximum.accumulate(moved.clip(STEP, LARGEST))
                weights = rounded(np.interp(places, KNOTS, moved))
                if weights in tried:
                    break
                tried.add(weights)
                # A trial with twice the frame errors of the best one is hopeless, so it stops
                # early.
                trial = pool.measure(
                    replace(start, weights=weights), frames, 2 * best.frame_errors + 10
                )
                better = trial.frames == frames and trial.bit_errors < best.bit_errors
                if better:
                    best, knots = trial, moved
                progress(best)
                if not better:
                    break
    return best
