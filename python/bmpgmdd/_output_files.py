"""Writes files atomically, so that the final name never holds a partial result."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path


def is_stream(path: Path) -> bool:
    """Returns whether the path is a pipe or a device, which must be written directly."""
    return path.exists() and not path.is_file() and not path.is_dir()


def check_writable(path: Path) -> None:
    """Raises an error if `path` cannot be written, so that a command can fail before its work."""
    if path.is_dir():
        raise ValueError(f"cannot write {path}: it is a folder")
    if not path.parent.is_dir():
        raise ValueError(f"cannot write {path}: there is no folder {path.parent}")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise ValueError(f"cannot write {path}: permission denied")


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a temporary file that replaces `path` when the `with` block ends.

    `path` stays unchanged if the block raises an exception or moves the temporary file away.
    """
    check_writable(path)
    if is_stream(path):
        yield path
        return
    final = path.resolve()
    draft = final.with_name(f".{final.name[:100]}.{secrets.token_hex(4)}.tmp")
    try:
        draft.touch(exist_ok=False)
        if final.exists():
            shutil.copymode(final, draft)
        yield draft
        if draft.exists():
            with draft.open("ab") as file:
                os.fsync(file.fileno())
            draft.replace(final)
    except OSError as error:
        if error.strerror and error.filename in (None, str(draft)):
            error.filename = str(path)
        raise
    finally:
        draft.unlink(missing_ok=True)
