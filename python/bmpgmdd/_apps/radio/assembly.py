"""A file from the frames that arrived."""

import sys
from pathlib import Path
from typing import BinaryIO

from ..common import output

# From its first byte to the one after its last, or to an end that is not known.
Gap = tuple[int, int | None]


class Assembly:
    """Puts each part of a stream at its place in a file, and knows which parts are missing."""

    def __init__(self, file: BinaryIO | None) -> None:
        self._file = file
        self._holes: list[Gap] = []
        self.position = self.received = 0
        self.restarted = False

    def move_to(self, position: int) -> None:
        if position > self.position and not self.restarted:
            self._holes.append((self.position, position))
            if self._file is not None and self._file.seekable():
                self._file.seek(position - self.position, 1)
            self.position = position

    def add(self, data: bytes) -> None:
        if not self.restarted:
            if self._file is not None:
                self._file.write(data)
            self.position += len(data)
            self.received += len(data)

    def gaps(self, length: int) -> list[Gap]:
        """`length` is -1 if it is not known."""
        if length == self.position:
            return self._holes
        return [*self._holes, (self.position, length if length > self.position else None)]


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
