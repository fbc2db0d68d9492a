"""A file from the frames that arrived, in any order."""

import bisect
import contextlib
import fcntl
import os
import sys
import tempfile
from pathlib import Path
from typing import BinaryIO

from ..common import output

# From its first byte to the one after its last, or to an end that is not known.
Gap = tuple[int, int | None]


class Ranges:
    """Which bytes are there."""

    def __init__(self) -> None:
        self._edges: list[int] = []  # a start, an end, a start, …

    def add(self, start: int, end: int) -> None:
        first, last = bisect.bisect_left(self._edges, start), bisect.bisect_right(self._edges, end)
        self._edges[first:last] = [start] * (first % 2 == 0) + [end] * (last % 2 == 0)

    def spans(self) -> list[tuple[int, int]]:
        edges = self._edges.copy()  # another thread may be adding
        return list(zip(edges[::2], edges[1::2], strict=True))

    def gaps(self, length: int) -> list[Gap]:
        """`length` is -1 if it is not known."""
        edges = [0, *self._edges]
        holes: list[Gap] = [
            *zip(edges[::2], [*edges[1::2], length if length >= edges[-1] else None], strict=True)
        ]
        return [(start, end) for start, end in holes if start != end]


class Assembly:
    """Puts each part of a stream at its place in a file.

    A pipe cannot go back. It gets a live stream as that comes, without the gaps. Parts of a stored
    file that come early wait in a temporary file, since a later pass may fill the gap before them.
    """

    def __init__(self, file: BinaryIO | None, stack: contextlib.ExitStack) -> None:
        self.ranges = Ranges()
        self._file, self._stack = file, stack
        self._origin = file.tell() if file is not None and _can_go_back(file) else None
        self._waiting: BinaryIO | None = None
        self._piped = 0

    @property
    def received(self) -> int:
        return sum(end - start for start, end in self.ranges.spans())

    def add(self, position: int, data: bytes, may_come_again: bool) -> None:
        if self._file is None:
            pass
        elif self._origin is not None:
            self._file.seek(self._origin + position)
            self._file.write(data)
            self._file.flush()
        elif may_come_again and (position > self._piped or self._waiting is not None):
            self._waiting = self._waiting or self._stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            self._waiting.seek(position)
            self._waiting.write(data)
        elif position + len(data) > self._piped:
            self._pipe(position, data)
        elif not may_come_again:
            return  # too late
        self.ranges.add(position, position + len(data))
        start, end = self.ranges.spans()[0] if self._waiting is not None else (1, 0)
        if start == 0:
            self._pipe_waiting(start, end)

    def finish(self) -> None:
        for start, end in self.ranges.spans():
            self._pipe_waiting(start, end)

    def _pipe(self, position: int, data: bytes) -> None:
        assert self._file is not None
        self._file.write(data[max(0, self._piped - position) :])
        self._file.flush()
        self._piped = position + len(data)

    def _pipe_waiting(self, start: int, end: int) -> None:
        while self._waiting is not None and (position := max(start, self._piped)) < end:
            self._waiting.seek(position)
            self._pipe(position, self._waiting.read(min(end - position, 1 << 20)))


def _can_go_back(file: BinaryIO) -> bool:
    return file.seekable() and not fcntl.fcntl(file, fcntl.F_GETFL) & os.O_APPEND


def set_aside(draft: Path, final: Path, has_data: bool) -> Path | None:
    """Keeps a file with gaps from taking the final name."""
    if output.is_stream(final):
        return None
    if not has_data:
        draft.unlink()
        return None
    names = (
        final.with_name(f"{final.name}.partial{number or ''}") for number in range(sys.maxsize)
    )
    return draft.rename(next(name for name in names if not name.exists()))
