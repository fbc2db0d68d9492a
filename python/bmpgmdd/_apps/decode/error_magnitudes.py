"""Notices signed bytes that are read as unsigned ones, or the reverse.

That mistake inverts every bit, and many codes decode an inverted frame without failing. The mistake
also turns the smallest magnitudes into the largest, so the channel's errors then have large
magnitudes.
"""

import numpy as np

from bmpgmdd._checks import Bits

from ..bit_files.formats import Values

_JUDGED_VALUES = 1 << 18
_LEAST_ERRORS = 20


class ErrorMagnitudes:
    def __init__(self) -> None:
        self._of_errors = np.zeros(129, np.int64)  # counts by magnitude
        self._of_all = np.zeros(129, np.int64)

    def wants_more(self, values: Values) -> bool:
        return values.dtype == np.int8 and self._of_all.sum() < _JUDGED_VALUES

    def add(self, values: Values, codewords: Bits) -> None:
        magnitudes = np.abs(values.ravel()[:_JUDGED_VALUES].astype(np.int16))
        is_error = ((values > 0) != codewords).ravel()[:_JUDGED_VALUES]
        self._of_errors += np.bincount(magnitudes[is_error], minlength=129)
        self._of_all += np.bincount(magnitudes, minlength=129)

    def are_large(self) -> bool:
        """Returns whether most errors have a larger magnitude than the median of all values."""
        median = np.searchsorted(np.cumsum(self._of_all), self._of_all.sum() / 2)
        errors = self._of_errors.sum()
        return bool(errors >= _LEAST_ERRORS and self._of_errors[median + 1 :].sum() > 0.7 * errors)
