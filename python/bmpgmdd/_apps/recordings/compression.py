"""gzip, bzip2 and xz as streams, in memory that does not depend on what a file claims."""

import bz2
import gzip
import io
import lzma
import re
from typing import IO, Any

MAGICS = {".gz": rb"\x1f\x8b\x08", ".bz2": rb"BZh\d1AY", ".xz": rb"\xfd7zXZ"}
# A file says how much its decoder needs, up to 4 GB. `xz -9` asks for 65 MB.
MOST_LZMA_BYTES = 300 << 20
_PIECE = 1 << 16


def suffix_of(start: bytes) -> str | None:
    """Of the way in which a file with this start is compressed."""
    return next((suffix for suffix, magic in MAGICS.items() if re.match(magic, start)), None)


def compressing(file: IO[bytes], suffix: str) -> Any:
    """At the fastest level, since samples hardly shrink at a higher one."""
    if suffix == ".gz":
        return gzip.GzipFile("", "wb", 1, file)
    if suffix == ".bz2":
        return bz2.BZ2File(file, "wb", compresslevel=1)
    return lzma.LZMAFile(file, "wb", preset=0)


def decompressing(file: IO[bytes], suffix: str | None) -> Any:
    if suffix == ".gz":
        return gzip.GzipFile(fileobj=file, mode="rb")
    if suffix == ".bz2":
        return bz2.BZ2File(file)
    return file if suffix is None else LzmaReader(file)


class LzmaReader(io.RawIOBase):
    """As `lzma.LZMAFile`, which has no limit on its memory. `header` goes before the file."""

    def __init__(self, file: IO[bytes], header: bytes = b"") -> None:
        self._file, self._input, self._position = file, header, 0
        self._decoder = lzma.LZMADecompressor(memlimit=MOST_LZMA_BYTES)

    def readinto(self, room: Any) -> int:
        view, start = memoryview(room), self._position
        while (done := self._position - start) < len(view) and self._feed():
            data = self._decoder.decompress(self._input, min(len(view) - done, _PIECE))
            view[done : done + len(data)] = data
            self._input, self._position = b"", self._position + len(data)
        return done

    def _feed(self) -> bool:
        """Whether there is more. One stream may follow another, after some zeros."""
        if self._decoder.eof:
            self._input = self._decoder.unused_data.lstrip(b"\0")
            while not self._input and (more := self._file.read(_PIECE)):
                self._input = more.lstrip(b"\0")
            if not self._input:
                return False
            self._decoder = lzma.LZMADecompressor(memlimit=MOST_LZMA_BYTES)
        elif self._decoder.needs_input and not self._input:
            self._input = self._file.read(_PIECE)
            if not self._input:
                raise EOFError("it ends early")
        return True

    def tell(self) -> int:
        return self._position

    def seek(self, position: int, _whence: int = io.SEEK_SET) -> int:
        if position < self._position:
            raise io.UnsupportedOperation("it leads back to an earlier place")
        while self._position < position and self.read(min(position - self._position, _PIECE)):
            pass
        return self._position
