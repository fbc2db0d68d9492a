"""The files that commands read and write, where - is standard input or output."""

import contextlib
import os
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, BinaryIO

from bmpgmdd import _output_files

STANDARD_STREAM = Path("-")


def is_on_disk(path: Path) -> bool:
    return path != STANDARD_STREAM and not _output_files.is_stream(path)


def name_of(path: Path, role: str = "input") -> str:
    """Returns the file's name for use in a message."""
    return f"the {role}" if path == STANDARD_STREAM else str(path)


def open_input(path: Path) -> BinaryIO:
    return open(sys.stdin.fileno() if path == STANDARD_STREAM else path, "rb", buffering=0)  # noqa: PTH123


def size_of(file: BinaryIO) -> int | None:
    """Returns the size of a regular file in bytes, or None for a pipe or a device."""
    status = os.fstat(file.fileno())
    return status.st_size if stat.S_ISREG(status.st_mode) else None


def refuse_same_file(output: Path | None, *inputs: Path | None) -> None:
    if output is None or not is_on_disk(output):
        return
    for source in filter(None, inputs):
        source = Path("/dev/stdin") if source == STANDARD_STREAM else source
        linked = source.exists() and output.exists() and source.samefile(output)
        if linked or source.resolve() == output.resolve():
            raise ValueError(f"the output {output} would overwrite {source}; name another file")


@contextlib.contextmanager
def open_output(path: Path | None) -> Iterator[BinaryIO | None]:
    if path is None:
        yield None
    elif path == STANDARD_STREAM:
        yield sys.stdout.buffer
    else:
        with (
            _output_files.replacing(path) as draft,
            draft.open("w+b" if draft.is_file() else "wb") as file,
        ):
            yield file


def skip(file: BinaryIO, count: int) -> bool:
    """Skips `count` bytes, even in a pipe. Returns False if the file ends first."""
    while count > 0 and (skipped := len(file.read(min(count, 1 << 20)))):
        count -= skipped
    return count <= 0


def seekable_copy(pipe: BinaryIO) -> BinaryIO:
    """Returns a temporary file with the rest of a pipe, positioned at its start."""
    copy = tempfile.TemporaryFile()  # noqa: SIM115
    shutil.copyfileobj(pipe, copy)
    copy.seek(0)
    return copy


def spool_for(path: Path) -> IO[bytes]:
    """Returns a temporary file for an output's samples, on the output's own disk if it has one."""
    return tempfile.TemporaryFile(dir=path.resolve().parent if is_on_disk(path) else None)


@contextlib.contextmanager
def spooling(file: IO[bytes], path: Path) -> Iterator[IO[bytes]]:
    """Yields a temporary file, and copies its contents to `file` at the end."""
    with spool_for(path) as spool:
        yield spool
        spool.seek(0)
        shutil.copyfileobj(spool, file)
