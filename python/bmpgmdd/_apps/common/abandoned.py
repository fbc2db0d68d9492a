"""Flowgraphs that must not be cleaned up, since a driver or a pipe would block that for ever."""

import contextlib
import os
import sys

flowgraphs: list[object] = []


def exit_if_any(status: int) -> None:
    """Ends the process without the destructors that Python would run."""
    if flowgraphs:
        with contextlib.suppress(OSError):
            sys.stderr.flush()
        os._exit(status)
