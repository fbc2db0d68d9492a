"""Flowgraphs that are stuck in a driver or a pipe, and whose destructors would block for ever."""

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
