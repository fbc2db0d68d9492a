"""SigMF archives: tar, plain or compressed, and zip. They are read in place and never unpacked."""

import contextlib
import io
import itertools
import logging
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

SUFFIXES = (".sigmf", ".sigmf.gz", ".sigmf.xz", ".sigmf.bz2", ".sigmf.zip")
MOST_MEMBERS = 1000
MOST_METADATA_BYTES = 1 << 26

# The last three come of zip files that are encrypted, or packed in an unknown way, or absurd.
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
)


def is_named_so(path: Path) -> bool:
    return path.name.lower().endswith(SUFFIXES)


class Archive:
    def __init__(self, path: Path, stack: contextlib.ExitStack) -> None:
        file = stack.enter_context(path.open("rb"))
        self._zip = self._tar = None
        if file.peek(2)[:2] == b"PK":
            self._zip = stack.enter_context(zipfile.ZipFile(file))
        else:
            self._tar = stack.enter_context(tarfile.open(fileobj=file))  # noqa: SIM115

    def members(self) -> Iterator[tuple[str, int, Any]]:
        """Each file's name, its size, and what `open` takes."""
        if self._zip is not None:
            yield from ((info.filename, info.file_size, info) for info in self._zip.infolist())
        elif self._tar is not None:
            yield from (
                (info.name, info.size, info)
                for info in itertools.islice(self._tar, MOST_MEMBERS)
                if info.isfile()
            )

    def open(self, member: Any) -> IO[bytes]:
        if self._zip is not None:
            return self._zip.open(member)
        file = self._tar.extractfile(member) if self._tar is not None else None
        assert file is not None
        return file


def read_metadata(path: Path) -> tuple[str, bytes, dict[str, int]]:
    """The name and the bytes of its one file of metadata, and the sizes of all its files."""
    found, sizes = dict[str, bytes](), dict[str, int]()
    path.stat()
    try:
        with contextlib.ExitStack() as stack:
            archive = Archive(path, stack)
            for name, size, member in archive.members():
                sizes[name] = size
                # macOS adds a hidden twin of each file.
                if name.endswith(".sigmf-meta") and not Path(name).name.startswith("._"):
                    found[name] = (
                        archive.open(member).read(MOST_METADATA_BYTES) if not found else b""
                    )
    except _DAMAGE as error:
        if not found:
            cause = str(error).partition("\n")[0].rstrip(":") or "it ends early"
            raise ValueError(f"{path} is not a SigMF archive, or is damaged: {cause}") from None
    if len(found) != 1:
        raise ValueError(f"{path} holds {len(found)} SigMF recordings; rx reads an archive of one")
    return *found.popitem(), sizes


class _UpToDamage(io.RawIOBase):
    def __init__(self, file: IO[bytes], path: Path) -> None:
        self._file, self._path = file, path

    def readinto(self, room: Any) -> int:
        try:
            # In small pieces, since all of the piece that holds the damage is lost.
            data = self._file.read(min(len(room), 1 << 15))
        except _DAMAGE:
            logging.getLogger("bmpgmdd").warning(
                "%s is damaged or cut short; the rest is left out", self._path
            )
            return 0
        memoryview(room)[: len(data)] = data
        return len(data)


@contextlib.contextmanager
def open_member(path: Path, name: str) -> Iterator[Any]:
    with contextlib.ExitStack() as stack:
        try:
            archive = Archive(path, stack)
            file = archive.open(
                next(member for found, _, member in archive.members() if found == name)
            )
        except _DAMAGE as error:
            raise ValueError(f"cannot read {name} in {path}: {error}") from None
        yield _UpToDamage(file, path)
