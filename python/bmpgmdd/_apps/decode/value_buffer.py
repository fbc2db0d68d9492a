"""The part of a stream of values that is still needed."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import as_strided

from ..bit_files.formats import Values


class ValueBuffer:
    """Buffers the values. Every position counts from the start of the stream."""

    def __init__(self, pieces: Iterator[Values]) -> None:
        self._pieces = pieces
        self._values: Values = np.zeros(0, np.int8)
        self._start = 0
        self.end = 0

    def cover(self, start: int, end: int) -> bool:
        """Discards the values before `start`, and reads to `end`. Returns whether it got there."""
        parts = [self._values[max(0, start - self._start) :]]
        while self.end < end and (piece := next(self._pieces, None)) is not None:
            parts.append(piece[max(0, start - self.end) :])
            self.end += piece.size
        parts = [part for part in parts if part.size] or parts[:1]
        self._values = parts[0] if len(parts) == 1 else np.concatenate(parts)
        self._start = self.end - self._values.size
        return self.end >= end

    def windows(self, start: int, length: int, step: int, most: int | None = None) -> Values:
        """Returns a view with a row for each complete window. The first window is at `start`."""
        values = self._values[start - self._start :]
        count = max(0, (values.size - length) // step + 1)
        shape = count if most is None else min(count, most), length
        return as_strided(values, shape, (step * values.itemsize, values.itemsize), writeable=False)

    def between(self, start: int, end: int) -> Values:
        return self._values[start - self._start : end - self._start]
