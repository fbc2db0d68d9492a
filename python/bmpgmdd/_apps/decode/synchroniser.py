"""Follows the frames of a stream by their sync word, through slips and reversals of the sign.

A frame is taken where the last one ended if its sync word is there, unless it and the last frame
both fail. Otherwise the best matches nearby are tried, and one is taken if its frame decodes, or
else if the word repeats in the next frames. Where there is none, a frame is missing.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..bit_files.formats import with_signs
from ..bit_files.framing import Framing
from .frames import FrameDecoder, Frames, Status
from .sync_word import SyncWord
from .value_buffer import ValueBuffer

# Random values reach this match over 32 bits about once in a thousand times. A true word reaches
# it nearly always up to a bit error rate of 10%, and the search finds the others.
_PRESENT = 0.7

# Each trial costs one decoding.
_TRIALS = 4

# A frame has the sign of its own word, unless that is faint and both its neighbours disagree.
_NEIGHBOURS_WEIGHT = 0.25


class Synchroniser:
    def __init__(self, buffer: ValueBuffer, decoder: FrameDecoder, framing: Framing) -> None:
        self._buffer, self._decoder, self._word = buffer, decoder, SyncWord(framing.sync)
        self._period = framing.period(decoder.code.n)
        self._frame_length = self._word.length + decoder.code.n

        self._expected = 0  # where the next sync word should start
        self._unsearched = 0  # the first position at which it could start
        self._missing = 0  # the frames since the last one that was found
        self._last_match = 0.0
        self._last_sign = 0  # which is 0 until a frame is found
        self._last_failed = True
        self._run = 0  # of the last call of `_take_expected`

        self._first_start = self._last_end = self._slips = self._reversals = 0

    def __iter__(self) -> Iterator[Frames]:
        while self._cover(1):
            frames = self._take_expected() or self._search()
            if frames is None:
                # This lets the caller be interrupted in a long stretch of noise.
                yield Frames.missing(0, self._decoder.code.k)
                continue
            for _ in range(self._missing):
                yield Frames.missing(1, self._decoder.code.k)
            self._missing = 0
            yield frames

    def findings(self) -> dict[str, int]:
        return {
            "values_before": self._first_start,
            "values_after": max(0, self._buffer.end - self._last_end),
            "slips": self._slips,
            "reversals": self._reversals,
        }

    def _cover(self, judgements: int) -> bool:
        """Reads on for so many judgements of the word. Returns whether a frame may be left."""
        ahead = (judgements * self._word.repetitions + judgements - 1) * self._period
        self._buffer.cover(self._unsearched, self._expected + ahead + self._word.length)
        return self._unsearched + self._frame_length <= self._buffer.end

    def _matches_from(self, start: int, count: int) -> NDArray[np.float32]:
        """Returns the matches of consecutive frames, or of as many as have been read."""
        return self._word.match_rows(
            self._buffer.windows(start, self._word.length, self._period, count)
        )

    def _take_expected(self) -> Frames | None:
        """Takes the run of frames that lie where they are expected."""
        repetitions = self._word.repetitions
        # The limit follows the last run, so that a short run wastes little work.
        matches = self._matches_from(self._expected, 2 * self._run + 2 + repetitions)
        sums = np.cumsum(np.concatenate([[0], np.abs(matches)]))
        is_present = (sums[repetitions:-1] - sums[: -repetitions - 1]) >= _PRESENT * repetitions
        self._run = _leading(is_present)
        if self._run == 0:
            return None
        signs = _signs(self._last_match, matches, self._run)
        frames = self._decode(self._expected, signs)
        has_failed = np.concatenate([[self._last_failed], frames.status != Status.GOOD])
        self._run = _leading(~(has_failed[:-1] & has_failed[1:]))
        if self._run == 0:
            return None
        return self._accept(self._expected, frames.first(self._run), signs, matches)

    def _search(self) -> Frames | None:
        """Takes one frame from the positions up to half a frame after the expected one."""
        self._cover(3)
        end = self._expected + self._period // 2
        trials, words = [], 1 + 2 * self._word.repetitions
        for start in self._likely_starts(min(end, self._buffer.end - self._frame_length + 1)):
            matches = self._matches_from(start, words)
            signs = _signs(self._last_match, matches, 1)
            trials.append((start, self._decode(start, signs), signs, matches))
            if trials[-1][1].status[0] == Status.GOOD:
                return self._accept(*trials[-1])
        for start, frames, signs, matches in trials:
            is_expected = start == self._expected == self._last_end
            repeats = len(matches) == words and np.abs(matches[1:]).mean() >= _PRESENT
            if abs(matches[0]) >= _PRESENT and (is_expected or repeats):
                return self._accept(start, frames, signs, matches)
        self._missing += self._last_sign != 0
        self._unsearched, self._last_match, self._last_failed = end, 0, True
        self._expected += self._period
        return None

    def _likely_starts(self, end: int) -> list[int]:
        """Returns the expected start and those that match better, by their own word's match."""
        first, count = self._unsearched, end - self._unsearched
        if count <= 0:
            return []
        reach = (self._word.repetitions - 1) * self._period + self._word.length - 1
        sizes = np.abs(self._word.match_everywhere(self._buffer.between(first, end + reach)))
        scores = np.zeros(count, np.float32)
        for repetition in range(self._word.repetitions):
            later = sizes[repetition * self._period :][:count]
            scores[: later.size] += later
        best = np.argpartition(scores, -min(count, _TRIALS))[-_TRIALS:].tolist()
        expected = self._expected - first
        if expected < count:
            best = [expected, *(each for each in best if scores[each] > scores[expected])]
        return [first + each for each in sorted(best, key=lambda each: -sizes[each])]

    def _decode(self, start: int, signs: NDArray[np.int8]) -> Frames:
        values = self._buffer.windows(
            start + self._word.length, self._decoder.code.n, self._period, len(signs)
        )
        return self._decoder.decode(with_signs(values, signs[:, None]) if -1 in signs else values)

    def _accept(
        self, start: int, frames: Frames, signs: NDArray[np.int8], matches: NDArray[np.float32]
    ) -> Frames:
        count = len(frames.status)
        if self._last_sign == 0:
            self._first_start, self._last_sign = start, signs[0]
        else:
            self._slips += start != self._expected
        self._reversals += int(np.count_nonzero(np.diff(signs[:count], prepend=self._last_sign)))
        self._last_sign, self._last_match = signs[count - 1], matches[count - 1]
        self._last_failed = frames.status[-1] != Status.GOOD
        self._last_end = self._expected = start + count * self._period
        self._unsearched = self._expected - self._period + 1
        return frames


def _leading(flags: NDArray[np.bool_]) -> int:
    """Returns how many flags are true before the first false one."""
    return flags.size if flags.all() else int(flags.argmin())


def _signs(before: float, matches: NDArray[np.float32], count: int) -> NDArray[np.int8]:
    """Returns the signs of the first `count` frames."""
    padded = np.concatenate([[before], matches, [0]])
    votes = padded[1:-1] + _NEIGHBOURS_WEIGHT * (padded[:-2] + padded[2:])
    return np.where(votes[:count] < 0, -1, 1).astype(np.int8)
