"""Handles standard streams that are closed, or whose reader has exited."""

import os
import sys


def replace_closed() -> None:
    """Reopens closed streams, or the next file to be opened would receive the printed text.

    A closed input fails when it is read, and a closed output acts as a pipe without a reader.
    """
    # Each new descriptor is the lowest free one, so the order matters.
    if sys.stdin is None:
        sys.stdin = os.fdopen(os.open(os.devnull, os.O_WRONLY))
    if sys.stdout is None:
        reading, writing = os.pipe()
        os.dup2(writing, reading)
        os.close(writing)
        sys.stdout = os.fdopen(reading, "w")
    if sys.stderr is None:
        sys.stderr = os.fdopen(os.open(os.devnull, os.O_WRONLY), "w")


def discard_output() -> None:
    """Redirects a broken or full output, whose buffer would otherwise fail again at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
