"""Finds where the frames start, once the components are known."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .sample import Floats
from .strength import Evidence, frame_sums

# Every gap up to this many values is tried, if the sample is short enough for that many passes.
_MOST_TRIED_GAP = 1024
_MOST_WORK = 200_000_000
_COMMON_DISTANCES = 8


class Timing(NamedTuple):
    start: int  # of the code bits of some frame
    period: int  # less than the code's length if the frames omit some of its bits


def frame_timing(evidence: Sequence[Evidence]) -> Timing | None:
    components = [each.words for each in evidence]
    n = math.prod(words.code.n for words in components)
    scores = np.maximum(0, sum(frame_sums(each, components) for each in evidence))[: 1 - n]
    if not scores.any():
        return None
    distances = [distance for distance, _ in _distances(scores, n).most_common(_COMMON_DISTANCES)]
    gaps = range(1 + min(_MOST_TRIED_GAP, _MOST_WORK // scores.size))
    periods = {*(n + gap for gap in gaps), *distances[:1], *(d for d in distances if d > n)}
    period = max(sorted(periods), key=lambda period: _folded(scores, period).max())
    return Timing(int(_folded(scores, period).argmax()), period)


def _distances(scores: Floats, n: int) -> Counter[int]:
    """Counts the distances between neighbouring peaks."""
    from scipy.ndimage import maximum_filter1d

    peaks = np.flatnonzero((scores > 0) & (scores == maximum_filter1d(scores, 3 * n // 2 | 1)))
    distances = np.diff(peaks)
    return Counter(distances[2 * distances > n].tolist())


def _folded(scores: Floats, period: int) -> Floats:
    return np.pad(scores, (0, -scores.size % period)).reshape(-1, period).sum(axis=0)
