"""Keeps two runs from writing one file."""

import contextlib
import logging
import os
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from .. import _system


@contextlib.contextmanager
def exclusive(path: Path) -> Iterator[None]:
    """Locks the file, or fails immediately if another run has locked it.

    The lock is on a hidden file in the same folder, since each save replaces the results file. The
    operating system releases the lock of a killed process.
    """
    final = path.resolve()
    name = final.with_name(f".{final.name[:100]}.lock")
    while True:
        with name.open("ab") as lock:
            _take(lock, path)
            # The previous owner may have removed the lock file after this run opened it.
            if _is_still_named(lock.fileno(), name):
                try:
                    yield
                finally:
                    with contextlib.suppress(OSError):  # Windows cannot remove an open file.
                        name.unlink()
                return


def _take(lock: BinaryIO, path: Path) -> None:
    try:
        was_free = _system.try_to_lock(lock)
    except OSError as error:  # The file systems of some clusters have no locks.
        logging.getLogger("bmpgmdd").warning(
            "cannot lock %s (%s), so make sure that no other run writes this file",
            path,
            error.strerror,
        )
        return
    if not was_free:
        raise ValueError(
            f"another run is writing {path}. Wait for that run, or name another file with --output "
            "(`output` in Python). `bmpgmdd ber --from` can show several files together"
        )


def _is_still_named(descriptor: int, name: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(descriptor), name.stat())
    except FileNotFoundError:
        return False
