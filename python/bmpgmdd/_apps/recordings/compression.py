"""Streams gzip, bzip2 and xz files, with a memory limit that no file header can raise."""

import bz2
import gzip
import io
import lzma
import re
from typing import IO, Any

MAGICS = {".gz": rb"\x1f\x8b\x08", ".bz2": rb"BZh\d1AY", ".xz": rb"\xfd7zXZ"}
# An LZMA header can request up to 4 GB of memory for its decoder. `xz -9` requests 65 MB.
MOST_LZMA_BYTES = 300 << 20
_PIECE = 1 << 16


def suffix_of(start: bytes) -> str | None:
    """Returns the suffix of the compression that these first bytes indicate, or None."""
    return next((suffix for suffix, magic in MAGICS.items() if re.match(magic, start)), None)


def compressing(file: IO[bytes], suffix: str) -> Any:
    """Returns a compressor at the fastest level, since higher levels hardly shrink samples."""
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
    """Like `lzma.LZMAFile`, but with a memory limit. `header` is decoded before the file."""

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
        """Refills the input, and returns False at the end. Zeros may separate several streams."""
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
                raise EOFError("the file is truncated")
        return True

    def tell(self) -> int:
        return self._position

    def seek(self, position: int, _whence: int = io.SEEK_SET) -> int:
        if position < self._position:
            raise io.UnsupportedOperation("cannot seek backwards in compressed data")
        while self._position < position and self.read(min(position - self._position, _PIECE)):
            pass
        return self._position
