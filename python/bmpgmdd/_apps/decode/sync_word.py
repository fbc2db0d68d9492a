"""Measures how well soft values match a sync word."""

import math

import numpy as np
from numpy.typing import NDArray

from ..bit_files.bit_text import Pattern
from ..bit_files.formats import Values

# A word with fewer bits than this matches by chance too often.
_LEAST_JUDGED_BITS = 32

# A match of at least this value is called clear. Random values reach it over 32 bits about once in
# a thousand times. A real sync word nearly always reaches it, up to a BER of 10%.
CLEAR = 0.7

# A match below this value says nothing about the frame's position or its sign.
FAINT = 0.5


class SyncWord:
    """Correlates values with a sync word.

    A match is the correlation with the word, divided by the sum of the magnitudes. It is 1 if all
    signs agree with the word, and -1 if all signs are reversed.
    """

    def __init__(self, pattern: Pattern) -> None:
        self.length = len(pattern)
        self._signs = np.array([0 if bit is None else 2 * bit - 1 for bit in pattern], np.float32)
        # A short word is judged together with its repetitions in the next frames.
        self.repetitions = math.ceil(_LEAST_JUDGED_BITS / np.count_nonzero(self._signs))

    def match_rows(self, windows: Values) -> NDArray[np.float32]:
        values = _finite(windows)
        return _ratio(values @ self._signs, np.abs(values) @ np.abs(self._signs))

    def match_everywhere(self, span: Values) -> NDArray[np.float32]:
        """Returns the match at each position at which a complete word fits."""
        if span.size < self.length:
            return np.zeros(0, np.float32)
        values = _finite(span)
        return _ratio(
            np.correlate(values, self._signs), np.correlate(np.abs(values), np.abs(self._signs))
        )

    def signs(self, matches: NDArray[np.float32]) -> tuple[NDArray[np.int8], NDArray[np.bool_]]:
        """Returns the sign of each word except the first and the last, and whether it is reliable.

        A word whose match is not clear takes the sign of its two neighbours if they agree. A short
        word can have a clear match by chance, so its sign is unreliable if both neighbours
        contradict it.
        """
        before, own, after = matches[:-2], matches[1:-1], matches[2:]
        agree = (before * after > 0) & (np.minimum(np.abs(before), np.abs(after)) >= FAINT)
        votes = np.where(agree & (np.abs(own) < CLEAR), before, own)
        is_sure = np.where(
            agree, (votes * before > 0) | (self.repetitions == 1), np.abs(own) >= FAINT
        )
        return np.where(votes < 0, -1, 1).astype(np.int8), is_sure


def _finite(values: Values) -> NDArray[np.float32]:
    if values.dtype == np.int8:
        return values.astype(np.float32)
    return np.clip(np.nan_to_num(values), -1e30, 1e30)


def _ratio(sums: NDArray[np.float32], limits: NDArray[np.float32]) -> NDArray[np.float32]:
    return sums / np.maximum(limits, np.finfo(np.float32).tiny)
