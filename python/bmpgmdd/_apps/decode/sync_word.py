"""Measures how well soft values match a sync word."""

import math

import numpy as np
from numpy.typing import NDArray

from ..bit_files.bit_text import Pattern
from ..bit_files.formats import Values

# Fewer bits than these match by chance too often.
_LEAST_JUDGED_BITS = 32


class SyncWord:
    """A match is the correlation with the word, divided by the most that those magnitudes allow.

    It is 1 if all signs agree with the word, and -1 if all are reversed.
    """

    def __init__(self, pattern: Pattern) -> None:
        self.length = len(pattern)
        self._signs = np.array([0 if bit is None else 2 * bit - 1 for bit in pattern], np.float32)
        # A short word is judged together with its repetitions in the next frames.
        self.repetitions = math.ceil(_LEAST_JUDGED_BITS / np.count_nonzero(self._signs))

    def match_rows(self, windows: Values) -> NDArray[np.float32]:
        values = _finite(windows)
        return _ratio(values @ self._signs, np.abs(values) @ np.abs(self._signs))

    def match_everywhere(self, stretch: Values) -> NDArray[np.float32]:
        """Returns the match at each position from which a whole word is left."""
        if stretch.size < self.length:
            return np.zeros(0, np.float32)
        values = _finite(stretch)
        return _ratio(
            np.correlate(values, self._signs), np.correlate(np.abs(values), np.abs(self._signs))
        )


def _finite(values: Values) -> NDArray[np.float32]:
    if values.dtype == np.int8:
        return values.astype(np.float32)
    return np.clip(np.nan_to_num(values), -1e30, 1e30)


def _ratio(sums: NDArray[np.float32], limits: NDArray[np.float32]) -> NDArray[np.float32]:
    return sums / np.maximum(limits, np.finfo(np.float32).tiny)
