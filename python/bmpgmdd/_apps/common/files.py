"""The files that commands read and write, where - is standard input or output."""

import contextlib
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from . import output

STANDARD_STREAM = Path("-")


def open_input(path: Path) -> BinaryIO:
    return open(sys.stdin.fileno() if path == STANDARD_STREAM else path, "rb", buffering=0)  # noqa: PTH123


def refuse_same_file(written: Path | None, *inputs: Path | None) -> None:
    if written not in (None, STANDARD_STREAM):
        named = [Path("/dev/stdin") if path == STANDARD_STREAM else path for path in inputs]
        output.refuse_same_file(written, *named)


@contextlib.contextmanager
def open_output(path: Path | None) -> Iterator[BinaryIO | None]:
    if path is None:
        yield None
    elif path == STANDARD_STREAM:
        yield sys.stdout.buffer
    else:
        with (
            output.replacing(path) as draft,
            draft.open("w+b" if draft.is_file() else "wb") as file,
        ):
            yield file
