"""Tracks the frames of a stream by their sync word, through slips and reversals of the sign.

A frame is accepted directly after the previous frame if its sync word is there. If the word is
missing, or if two consecutive frames fail, the better matches nearby are also decoded, and the good
frame with the fewest corrections is accepted. If none of them is good, the match of the sync word
alone decides. Without a clear match, the frame counts as missing.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..bit_files.formats import with_signs
from ..bit_files.framing import Framing
from .frames import FrameDecoder, Frames, Status
from .sync_word import CLEAR, FAINT, SyncWord
from .value_buffer import ValueBuffer

# A search tries up to this many of the best matches. Each trial costs one decoding.
_TRIALS = 4

# A frame can decode although up to about this fraction of its values was lost in a slip. The next
# frame cannot overlap it by more, and the limit keeps a shifted copy of the good frame from being
# accepted as the next frame.
_MOST_OVERLAP = 1 / 16


class _Run(NamedTuple):
    """Consecutive frames, with the sign and the match of each one's word."""

    start: int
    frames: Frames
    signs: NDArray[np.int8]
    matches: NDArray[np.float32]  # including those of later frames, as far as they are known

    @property
    def is_good(self) -> bool:
        return bool(self.frames.status[0] == Status.GOOD)


class Synchroniser:
    def __init__(self, buffer: ValueBuffer, decoder: FrameDecoder, framing: Framing) -> None:
        self._buffer, self._decoder, self._word = buffer, decoder, SyncWord(framing.sync)
        self._period = framing.period(decoder.code.n)
        self._frame_length = self._word.length + decoder.code.n
        self._most_overlap = framing.gap + int(_MOST_OVERLAP * decoder.code.n)

        self._expected = 0  # where the next sync word should start
        self._unsearched = 0  # the first position at which that word could start
        self._missing = 0  # the frames since the last one that was found
        self._last_match = 0.0
        self._last_sign = 0  # 0 until a frame is found
        self._last_failed = True
        self._last_count = 0  # the number of frames that `_take_expected` last found

        self._first_start = self._last_end = self._slips = self._reversals = 0

    def __iter__(self) -> Iterator[Frames]:
        k = self._decoder.code.k
        while self._read_ahead(self._word.repetitions):
            if run := self._take_expected() or self._search():
                yield from (Frames.missing(1, k) for _ in range(self._missing))
                self._accept(run)
                yield run.frames
            else:
                self._pass_over()
                # The empty result lets the caller be interrupted during a long period of noise.
                yield Frames.missing(0, k)

    def findings(self) -> dict[str, int]:
        return {
            "values_before": self._first_start,
            "values_after": max(0, self._buffer.end - self._last_end),
            "slips": self._slips,
            "reversals": self._reversals,
        }

    @property
    def _end_of_search(self) -> int:
        return self._expected + self._period // 2

    def _read_ahead(self, words: int) -> bool:
        """Reads `words` sync words beyond the expected one. Returns whether a frame may remain."""
        end = self._expected + words * self._period + self._word.length
        self._buffer.cover(self._unsearched, end)
        return self._unsearched + self._frame_length <= self._buffer.end

    def _take_expected(self) -> _Run | None:
        """Returns the frames that lie where they are expected, if there are any."""
        repetitions = self._word.repetitions
        # The limit grows with the length of the previous run, so that a short run wastes little
        # work.
        matches = self._matches_from(self._expected, 2 * self._last_count + 2 + repetitions)
        sums = np.cumsum(np.concatenate([[0], np.abs(matches)]))
        is_there = sums[repetitions:-1] - sums[: -repetitions - 1] >= CLEAR * repetitions
        run = self._decode(self._expected, matches, _leading(is_there))
        has_failed = np.concatenate([[self._last_failed], run.frames.status != Status.GOOD])
        count = self._last_count = _leading(~(has_failed[:-1] & has_failed[1:]))
        return run._replace(frames=run.frames.first(count)) if count else None

    def _search(self) -> _Run | None:
        """Returns one frame from the positions up to half a frame after the expected one."""
        later_words = 2 * self._word.repetitions
        self._read_ahead(later_words + 1)
        trials = []
        for start in self._likely_starts():
            trials.append(self._decode(start, self._matches_from(start, 1 + later_words), 1))
            if trials[-1].is_good and start != self._expected:
                break
        if good := [trial for trial in trials if trial.is_good]:
            return min(good, key=lambda trial: trial.frames.corrected[0])
        for trial in sorted(trials, key=lambda trial: -abs(trial.matches[0])):
            own, *later = np.abs(trial.matches)
            follows_a_frame = trial.start == self._expected == self._last_end
            repeats = len(later) == later_words and np.mean(later) >= CLEAR
            if own >= CLEAR and (follows_a_frame or repeats):
                return trial
        return None

    def _likely_starts(self) -> list[int]:
        """Returns the expected start, and then those that match better, with the best first."""
        first = self._unsearched
        count = min(self._end_of_search, self._buffer.end - self._frame_length + 1) - first
        if count <= 0:
            return []
        reach = (self._word.repetitions - 1) * self._period + self._word.length - 1
        span = self._buffer.between(first, first + count + reach)
        magnitudes = np.abs(self._word.match_everywhere(span))
        scores = np.zeros(count, np.float32)
        for repetition in range(self._word.repetitions):
            later = magnitudes[repetition * self._period :][:count]
            scores[: later.size] += later
        expected = [self._expected - first] if self._expected - first < count else []
        # A short word needs its repetitions, but a burst of one frame has none. The best positions
        # with and without the repetitions are therefore both tried.
        best = np.union1d(*(_best_above(each, expected) for each in (scores, magnitudes[:count])))
        best = best[magnitudes[best] >= FAINT]
        return [first + each for each in expected + best[np.argsort(-magnitudes[best])].tolist()]

    def _matches_from(self, start: int, count: int) -> NDArray[np.float32]:
        """Returns the matches of consecutive frames, or of as many as have been read."""
        windows = self._buffer.windows(start, self._word.length, self._period, count)
        return self._word.match_rows(windows)

    def _decode(self, start: int, matches: NDArray[np.float32], count: int) -> _Run:
        before = self._last_match if start == self._expected else 0
        signs, is_sure = self._word.signs(np.concatenate([[before], matches, [0]])[: count + 2])
        n = self._decoder.code.n
        values = self._buffer.windows(start + self._word.length, n, self._period, count)
        frames = self._decoder.decode(with_signs(values, signs[:, None]) if -1 in signs else values)
        # A dropout or an unmodulated carrier is a codeword too. A constant frame therefore needs a
        # clear match, at a position that the previous frame or the next sync word confirms.
        is_confirmed = start == self._expected or np.any(np.abs(matches[1:2]) >= CLEAR)
        for i in np.flatnonzero((np.abs(matches[:count]) < CLEAR) | (not is_confirmed)):
            is_sure[i] &= frames.bits[i].min() != frames.bits[i].max()
        frames.status[~is_sure & (frames.status == Status.GOOD)] = Status.MISSING
        return _Run(start, frames, signs, matches)

    def _accept(self, run: _Run) -> None:
        count = len(run.frames.status)
        if self._last_sign == 0:
            self._first_start, self._last_sign = run.start, run.signs[0]
        else:
            self._slips += run.start != self._expected
        changes = np.diff(run.signs[:count], prepend=self._last_sign)
        self._reversals += int(np.count_nonzero(changes))
        self._last_sign, self._last_match = run.signs[count - 1], run.matches[count - 1]
        self._last_failed, self._missing = run.frames.status[-1] != Status.GOOD, 0
        self._last_end = self._expected = run.start + count * self._period
        overlap = self._period - 1 if self._last_failed else self._most_overlap
        self._unsearched = self._expected - overlap

    def _pass_over(self) -> None:
        self._missing += self._last_sign != 0
        self._unsearched, self._last_match, self._last_failed = self._end_of_search, 0, True
        self._expected += self._period


def _best_above(scores: NDArray[np.float32], expected: list[int]) -> NDArray[np.intp]:
    """Returns the positions of the best scores that exceed the score at the expected position."""
    best = np.argpartition(scores, -min(scores.size, _TRIALS))[-_TRIALS:]
    return best[scores[best] > scores[expected].sum()]


def _leading(flags: NDArray[np.bool_]) -> int:
    """Returns how many flags are true before the first false one."""
    return flags.size if flags.all() else int(flags.argmin())
