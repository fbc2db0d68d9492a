"""Counts the frames of a run, and remembers where the first failures are."""

from typing import Any

import numpy as np

from .frames import Frames, Status

# The list of failed ranges is limited, since it would otherwise grow with the file.
_MOST_RANGES = 1000
_SHOWN_RANGES = 10

_CAUSES = {
    Status.UNDECODED: "did not decode",
    Status.IMPLAUSIBLE: "decoded to a codeword that is not plausible",
    Status.MISSING: "had no clear sync word",
    Status.UNCHECKED: "lie at an end of the stream, where they cannot be checked",
}


class Tally:
    def __init__(self) -> None:
        self._counts = np.zeros(len(Status), np.int64)
        self.corrected = 0  # in the good frames
        self._ranges: list[list[int]] = []  # the first and the last frame of each run of failures
        self._listed = 0

    @property
    def frames(self) -> int:
        return int(self._counts.sum())

    @property
    def failed(self) -> int:
        return self.frames - self.count(Status.GOOD)

    def count(self, status: Status) -> int:
        return int(self._counts[status])

    def add(self, frames: Frames) -> None:
        is_good = frames.status == Status.GOOD
        if self._listed == self.failed:
            self._list((self.frames + np.flatnonzero(~is_good)).tolist())
        self._counts += np.bincount(frames.status, minlength=len(Status))
        self.corrected += int(frames.corrected[is_good].sum())

    def _list(self, failures: list[int]) -> None:
        for frame in failures:
            if self._ranges and self._ranges[-1][1] == frame - 1:
                self._ranges[-1][1] = frame
            elif len(self._ranges) < _MOST_RANGES:
                self._ranges.append([frame, frame])
            else:
                return
            self._listed += 1

    def document(self) -> dict[str, Any]:
        return {
            "frames": self.frames,
            "frames_failed": self.failed,
            "causes": {status.name.lower(): self.count(status) for status in _CAUSES},
            "failed_ranges": self._ranges,
            "corrected_bits": self.corrected,
        }

    def lines(self) -> dict[str, str]:
        lines = {"frames failed": f"{self.failed:,} of {self.frames:,}"}
        if self.failed:
            counts = ((self.count(status), cause) for status, cause in _CAUSES.items())
            lines["causes"] = ", ".join(f"{count:,} {cause}" for count, cause in counts if count)
            shown = self._ranges[:_SHOWN_RANGES]
            lines["failed frames (from 0)"] = ", ".join(
                f"{first}" if first == last else f"{first} to {last}" for first, last in shown
            ) + (" and more" if len(self._ranges) > len(shown) else "")
        return lines
