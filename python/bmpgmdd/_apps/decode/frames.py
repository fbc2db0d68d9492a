"""Decodes frames at known positions, and gives each frame a status."""

import enum
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bmpgmdd import _core
from bmpgmdd._checks import Bits
from bmpgmdd._decoder import Decoded, Decoder, Stream

from ..bit_files.formats import Values, signs_of, with_signs
from ..bit_files.framing import Framing
from ..bit_files.scramblers import Additive
from .error_magnitudes import ErrorMagnitudes
from .value_buffer import ValueBuffer


class Status(enum.IntEnum):
    GOOD = 0
    UNDECODED = 1
    IMPLAUSIBLE = 2
    MISSING = 3
    UNCHECKED = 4


class Frames(NamedTuple):
    """Consecutive frames, with a row or an entry for each."""

    bits: Bits
    status: NDArray[np.int_]
    corrected: NDArray[np.int32]

    @classmethod
    def missing(cls, count: int, k: int) -> "Frames":
        zeros = np.zeros((count, k), np.uint8)
        return cls(zeros, np.full(count, Status.MISSING), np.zeros(count, np.int32))

    def first(self, count: int) -> "Frames":
        return Frames(self.bits[:count], self.status[:count], self.corrected[:count])


class FrameDecoder:
    """Undoes an additive scrambler on the line, and decodes."""

    def __init__(self, decoder: Decoder, framing: Framing, is_hard: bool) -> None:
        self._decoder, self._is_hard = decoder, is_hard
        self.code, self.algorithm = decoder.code, decoder.algorithm
        self.can_tell_noise = self.code.n - self.code.k >= _core.least_redundancy
        self.error_magnitudes = ErrorMagnitudes()
        self._signs = None
        if isinstance(framing.scrambler, Additive):
            self._signs = -signs_of(framing.scrambler.sequence(self.code.n))

    def decode(self, values: Values) -> Frames:
        values = self._descrambled(values)
        result = self._decoder.decode(values > 0 if self._is_hard else values)
        frames = self._frames_of(result)
        if not self._is_hard and self.error_magnitudes.wants_more(values):
            is_good = frames.status == Status.GOOD
            self.error_magnitudes.add(values[is_good], self.code.encode(result.bits[is_good]))
        return frames

    def finish(self) -> list[Frames]:
        """Returns the frames that the decoder still holds when the input ends."""
        return []

    def _descrambled(self, values: Values) -> Values:
        return values if self._signs is None else with_signs(values, self._signs)

    def _frames_of(self, result: Decoded) -> Frames:
        is_good = result.plausible if self.can_tell_noise else result.ok
        failure = np.where(result.ok, Status.IMPLAUSIBLE, Status.UNDECODED)
        return Frames(result.bits, np.where(is_good, Status.GOOD, failure), result.corrected)


class EndlessDecoder(FrameDecoder):
    """Decodes the blocks of an endless code, whose results lag behind their values.

    The decoder never reports the blocks at the two ends of a stream as `ok`. That says nothing
    about the signal, so those blocks get the status UNCHECKED.
    """

    def __init__(self, decoder: Decoder, framing: Framing, is_hard: bool) -> None:
        super().__init__(decoder, framing, is_hard)
        self._stream, self._reach = Stream(decoder), decoder.code._code.zipper.reach
        self._unchecked_to_come = 2 * self._reach  # at the start

    def decode(self, values: Values) -> Frames:
        values = self._descrambled(values)
        return self._frames_of(self._stream.decode(values > 0 if self._is_hard else values))

    def finish(self) -> list[Frames]:
        frames = self._frames_of(self._stream.finish())
        frames.status[-self._reach :] = Status.UNCHECKED
        return [frames]

    def _frames_of(self, result: Decoded) -> Frames:
        frames = super()._frames_of(result)
        frames.status[: self._unchecked_to_come] = Status.UNCHECKED
        self._unchecked_to_come = max(0, self._unchecked_to_come - len(frames.status))
        return frames


class RegularFrames:
    """Decodes frames that follow each other from the first value, with no sync word."""

    def __init__(self, buffer: ValueBuffer, decoder: FrameDecoder, framing: Framing) -> None:
        self._buffer, self._decoder = buffer, decoder
        self._period = framing.period(decoder.code.n)
        self._next = 0

    def __iter__(self) -> Iterator[Frames]:
        n = self._decoder.code.n
        while self._buffer.cover(self._next, self._next + n):
            values = self._buffer.windows(self._next, n, self._period)
            self._next += len(values) * self._period
            yield self._decoder.decode(values)
        yield from self._decoder.finish()

    def findings(self) -> dict[str, int]:
        return {"values_after": max(0, self._buffer.end - self._next)}
