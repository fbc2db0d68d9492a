"""Assembles a file from frames that arrive in any order."""

import bisect
import contextlib
import errno
import os
import shutil
import stat
import sys
import tempfile
from pathlib import Path
from typing import BinaryIO

from bmpgmdd import _system

from ..common.file_hash import FileHash

# A gap is a half-open range of byte positions. Its end is None if the file's length is unknown.
Gap = tuple[int, int | None]


class Ranges:
    """The set of byte positions that have been received, as half-open ranges."""

    def __init__(self) -> None:
        self._edges: list[int] = []  # a start, an end, a start, …

    def add(self, start: int, end: int) -> None:
        first, last = bisect.bisect_left(self._edges, start), bisect.bisect_right(self._edges, end)
        self._edges[first:last] = [start] * (first % 2 == 0) + [end] * (last % 2 == 0)

    def lacking(self, start: int, end: int) -> list[tuple[int, int]]:
        """Returns the parts of a range that have not been received."""
        first, last = bisect.bisect_right(self._edges, start), bisect.bisect_left(self._edges, end)
        edges = [start] * (first % 2 == 0) + self._edges[first:last] + [end] * (last % 2 == 0)
        return list(zip(edges[::2], edges[1::2], strict=True))

    def first_gap(self) -> int:
        return self._edges[1] if self._edges[:1] == [0] else 0

    def spans(self) -> list[tuple[int, int]]:
        edges = self._edges.copy()  # Another thread may be adding a range.
        return list(zip(edges[::2], edges[1::2], strict=True))

    def gaps(self, length: int) -> list[Gap]:
        """Returns the missing ranges. `length` is the file's length, or -1 if that is unknown."""
        edges = [0, *self._edges]
        holes: list[Gap] = [
            *zip(edges[::2], [*edges[1::2], length if length >= edges[-1] else None], strict=True)
        ]
        return [(start, end) for start, end in holes if start != end]


class Assembly:
    """Writes each part of a stream at its position in a file, and never replaces a received byte.

    A pipe cannot seek, so it receives a live stream in order of arrival, without the gaps. A stored
    file (one that tx can repeat) goes to a pipe and to the hash only in order. A part that arrives
    early waits on the disk, since a later repetition may fill the gap before it.
    """

    def __init__(self, file: BinaryIO | None, stack: contextlib.ExitStack) -> None:
        self.ranges = Ranges()
        self.hash = FileHash()
        self._stack = stack
        self._file = _Placed(file) if file is not None and _can_go_back(file) else None
        self._pipe = file if self._file is None else None
        # A file that can be read back holds the waiting parts itself.
        self._waiting = self._file if file is not None and file.readable() else None
        self._passed = 0  # the bytes before this have gone to the pipe and the hash

    @property
    def received(self) -> int:
        return sum(end - start for start, end in self.ranges.spans())

    @property
    def is_on_disk(self) -> bool:
        """Whether the output is a seekable file, in which a live stream also takes disk space."""
        return self._file is not None

    def add(self, position: int, data: bytes, may_come_again: bool) -> None:
        for start, end in self.ranges.lacking(position, position + len(data)):
            part = data[start - position : end - position]
            if self._file is not None:
                self._file.write(start, part)
            if may_come_again and start > self._passed:
                self._keep_waiting(start, part)
            elif start >= self._passed:
                self._pass_on(start, part)
            elif self._pipe is not None:
                continue  # The pipe is already past this position.
            self.ranges.add(start, end)
        if may_come_again:
            self._pass_on_waiting(0, self.ranges.first_gap())

    def finish(self) -> None:
        """Writes the parts that are still waiting after a gap to the pipe."""
        if self._pipe is not None:
            for start, end in self.ranges.spans():
                self._pass_on_waiting(start, end)

    def _keep_waiting(self, position: int, data: bytes) -> None:
        if self._waiting is None:
            self._waiting = _Placed(self._stack.enter_context(tempfile.TemporaryFile()))  # noqa: SIM115
        if self._waiting is not self._file:
            self._waiting.write(position, data)

    def _pass_on(self, position: int, data: bytes) -> None:
        if self._pipe is not None:
            self._pipe.write(data)
            self._pipe.flush()
        self.hash.update(data)
        self._passed = position + len(data)

    def _pass_on_waiting(self, start: int, end: int) -> None:
        while self._waiting is not None and (position := max(start, self._passed)) < end:
            self._pass_on(position, self._waiting.read(position, min(end - position, 1 << 20)))


class _Placed:
    """A file with random access, where position 0 is the file's initial position."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self._origin = file, file.tell()
        self._is_regular = stat.S_ISREG(os.fstat(file.fileno()).st_mode)
        self._written = self._has_room_to = 0

    def write(self, position: int, data: bytes) -> None:
        if self._is_regular and position + len(data) > self._has_room_to:
            self._check_room(position + len(data))
        self._file.seek(self._origin + position)
        self._file.write(data)
        self._file.flush()
        self._written += len(data)

    def read(self, position: int, count: int) -> bytes:
        self._file.seek(self._origin + position)
        if len(data := self._file.read(count)) < count:
            raise OSError(errno.EIO, "another program has truncated the file")
        return data

    def _check_room(self, size: int) -> None:
        """Raises OSError if the disk cannot hold a file of this size, including its gaps.

        Some file systems allocate a gap immediately, and the others when its bytes arrive.
        """
        disk = shutil.disk_usage(self._file.fileno())
        spare = disk.free - (size - self._written)
        if spare < 0 and disk.total > 0:  # Some network file systems report no sizes.
            raise OSError(
                errno.ENOSPC,
                f"no room on the disk: the file has {size:,} bytes or more, "
                f"and {disk.free:,} are free",
            )
        self._has_room_to = size + min(max(spare, 0), 1 << 20)


def _can_go_back(file: BinaryIO) -> bool:
    return file.seekable() and not _system.only_appends(file)


def set_aside(file: BinaryIO, final: Path, has_data: bool) -> Path | None:
    """Renames an incomplete file to NAME.partial and returns that path, or deletes an empty one."""
    with contextlib.suppress(OSError):  # Closing repeats a write that has failed.
        file.close()
    draft = Path(file.name)
    if not has_data:
        draft.unlink()
        return None
    names = (
        final.with_name(f"{final.name}.partial{number or ''}") for number in range(sys.maxsize)
    )
    return draft.rename(next(name for name in names if not name.exists()))
