"""SigMF archives: tar, plain or compressed, and zip. They are read as streams, never unpacked."""

import contextlib
import copy
import io
import itertools
import logging
import lzma
import shutil
import tarfile
import time
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from bmpgmdd import _text_files

from ..common import files
from . import compression, sigmf
from .recording import Recording

MOST_MEMBERS = 1000
MOST_HEADER_BYTES = 1 << 22

# The last four come from encrypted files, unknown compression methods and impossible sizes.
_DAMAGE = (
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    RuntimeError,
    OverflowError,
    MemoryError,
    ValueError,
)

# A member is a name, a size in bytes, and an opener that is valid until the next member is read.
Member = tuple[str, int, Callable[[], IO[bytes]]]


def is_tar(start: bytes) -> bool:
    """Tests the header's checksum. A tar file starts with a name, which can resemble any magic."""
    try:
        tarfile.TarInfo.frombuf(start[: tarfile.BLOCKSIZE], "utf-8", "replace")
    except tarfile.TarError:
        return False
    return True


def is_zip(start: bytes) -> bool:
    return start.startswith(b"PK\x03\x04") and not is_tar(start)


def compression_of(start: bytes) -> str | None:
    return None if is_tar(start) else compression.suffix_of(start)


def _decompressed(file: io.BufferedReader) -> Any:
    """Returns a decompressing reader, or the file itself if it is not compressed."""
    return compression.decompressing(file, compression_of(file.peek(tarfile.BLOCKSIZE)))


def _members(path: Path, stack: contextlib.ExitStack) -> Iterator[Member]:
    file = stack.enter_context(path.open("rb"))
    if is_zip(file.peek(tarfile.BLOCKSIZE)):
        packed = stack.enter_context(zipfile.ZipFile(file))
        for entry in packed.infolist():
            yield entry.filename, entry.file_size, partial(_open_in_zip, packed, entry)
        return
    source = _Metered(_decompressed(file))
    tar = stack.enter_context(tarfile.open(fileobj=source, mode="r:"))  # noqa: SIM115
    for info in itertools.islice(iter(tar.next, None), MOST_MEMBERS):
        tar.members.clear()  # type: ignore[attr-defined]
        if info.isfile():
            yield info.name, info.size, partial(source.open, tar, info)


class _Metered(io.RawIOBase):
    """Limits the header bytes of a tar file, since `tarfile` reads any header into memory."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._allowance = file, MOST_HEADER_BYTES

    def open(self, tar: tarfile.TarFile, info: tarfile.TarInfo) -> Any:
        # A member's data is not header data. Each read of it is smaller than MOST_HEADER_BYTES.
        self._allowance += info.size
        return tar.extractfile(info)

    def read(self, size: int = -1) -> bytes:
        self._allowance -= size
        if self._allowance < 0 or not 0 <= size < MOST_HEADER_BYTES:
            raise tarfile.ReadError(f"its headers are over {MOST_HEADER_BYTES >> 20} MB")
        return self._file.read(size)

    def seek(self, position: int, _whence: int = io.SEEK_SET) -> int:
        return self._file.seek(position)

    def tell(self) -> int:
        return self._file.tell()


def _open_in_zip(packed: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Any:
    """Opens a member. `zipfile` alone can expand one read of bzip2 or LZMA to gigabytes."""
    if entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return packed.open(entry)
    as_stored = copy.copy(entry)
    as_stored.compress_type, as_stored.file_size = zipfile.ZIP_STORED, entry.compress_size
    del as_stored.CRC  # The CRC covers the decompressed bytes.
    raw = packed.open(as_stored)
    if entry.compress_type == zipfile.ZIP_BZIP2:
        return compression.decompressing(raw, ".bz2")
    if entry.compress_type == zipfile.ZIP_LZMA:
        # The five bytes of properties and an unknown size make the header of an .lzma file.
        return compression.LzmaReader(raw, raw.read(9)[4:] + 8 * b"\xff")
    raise zipfile.BadZipFile(f"zip compression method {entry.compress_type} is not supported")


def _cause(error: Exception) -> str:
    return str(error).partition("\n")[0].rstrip(":") or "the file is truncated"


def read(path: Path) -> Recording:
    name, text, sizes = _read_metadata(path)
    found = sigmf.parse(text.decode("utf-8-sig", errors="replace"), path)
    member = name.removesuffix("meta") + "data"
    if member not in sizes and found.dataset:
        member = name.removesuffix(PurePosixPath(name).name) + found.dataset
    if member not in sizes:
        raise ValueError(f"{path} does not contain its sample file, {member}")
    size = found.sample_bytes(sizes[member])
    return replace(found.recording, size=size, opener=partial(_open_member, name=member))


def _read_metadata(path: Path) -> tuple[str, bytes, dict[str, int]]:
    """Returns the name and the contents of the only metadata file, and all members' sizes."""
    found, sizes = dict[str, bytes](), dict[str, int]()
    try:
        with contextlib.ExitStack() as stack:
            for name, size, open_it in _members(path, stack):
                sizes[name] = size
                # macOS adds a hidden file, ._NAME, for each file.
                if name.endswith(".sigmf-meta") and not Path(name).name.startswith("._"):
                    found[name] = b"" if found else _read_text(open_it(), size)
    except _DAMAGE as error:
        if not found:
            raise ValueError(
                f"{path} is not a SigMF archive, or is damaged: {_cause(error)}"
            ) from None
    if len(found) != 1:
        raise ValueError(f"{path} contains {len(found)} SigMF recordings; rx needs exactly one")
    return *found.popitem(), sizes


def _read_text(file: IO[bytes], size: int) -> bytes:
    if size > _text_files.MAX_BYTES:
        raise ValueError(f"its metadata is over {_text_files.MAX_BYTES >> 20} MB")
    return b"".join(file.read(min(size - done, 1 << 20)) for done in range(0, size, 1 << 20))


class _UpToDamage(io.RawIOBase):
    def __init__(self, file: IO[bytes], path: Path) -> None:
        self._file, self._path = file, path

    def readinto(self, room: Any) -> int:
        try:
            # The reads are small, since a read that reaches the damage returns no data at all.
            data = self._file.read(min(len(room), 1 << 15))
        except _DAMAGE as error:
            logging.getLogger("bmpgmdd").warning(
                "%s is damaged or truncated (%a); the rest is ignored", self._path, _cause(error)
            )
            return 0
        memoryview(room)[: len(data)] = data
        return len(data)


@contextlib.contextmanager
def _open_member(path: Path, name: str) -> Iterator[Any]:
    with contextlib.ExitStack() as stack:
        try:
            file = next(open_it() for found, _, open_it in _members(path, stack) if found == name)
        except _DAMAGE as error:
            raise ValueError(f"cannot read {name} in {path}: {error}") from None
        yield _UpToDamage(file, path)


@contextlib.contextmanager
def open_compressed(path: Path) -> Iterator[Any]:
    """Yields the decompressed contents of a gzip, bzip2 or xz file."""
    with path.open("rb") as file:
        yield _UpToDamage(_decompressed(file), path)


def start_of_contents(path: Path, size: int) -> bytes:
    """Returns the first bytes of a file, after decompressing it if it is compressed."""
    with path.open("rb") as file:
        try:
            return _decompressed(file).read(size)
        except _DAMAGE as error:
            raise ValueError(f"cannot unpack {path}: {_cause(error)}") from None


@contextlib.contextmanager
def writing(file: IO[bytes], path: Path, as_zip: bool, metadata: str) -> Iterator[IO[bytes]]:
    """Yields a temporary file for the samples, since tar stores a size before the data."""
    with files.spool_for(path) as spool:
        yield spool
        stem = path.name.strip("._").partition(".")[0]
        # The metadata goes first, so that an archive that is cut short still opens.
        parts: dict[str, IO[bytes]] = {"meta": io.BytesIO(metadata.encode()), "data": spool}
        _pack(file, as_zip, {f"{stem}/{stem}.sigmf-{kind}": part for kind, part in parts.items()})


def _pack(file: IO[bytes], as_zip: bool, contents: dict[str, IO[bytes]]) -> None:
    if as_zip:
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
            for name, source in contents.items():
                source.seek(0)
                with packed.open(name, "w", force_zip64=True) as member:
                    shutil.copyfileobj(source, member)
        return
    with tarfile.open(fileobj=file, mode="w|") as tar:
        for name, source in contents.items():
            info = tarfile.TarInfo(name)
            info.size, info.mtime = source.seek(0, io.SEEK_END), int(time.time())
            source.seek(0)
            tar.addfile(info, source)
