"""Sends a file, or random data, and keeps what arrives."""

import contextlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from bmpgmdd import _checks
from bmpgmdd._codes import FrameCode

from ..common import files
from .flowgraph import Link, LinkResult

RANDOM_BITS = 50_000_000


def send(
    what: Path | int | None,
    output: Path | None,
    code: FrameCode,
    ebn0_db: float,
    seed: int,
    options: dict[str, Any],
    progress: Callable[[int, int | None], object],
) -> LinkResult:
    """`what` is a file, or frames of random data. `progress` gets the frames done, and all."""
    with contextlib.ExitStack() as stack:
        source = (
            stack.enter_context(files.open_input(what))
            if isinstance(what, Path)
            else what or min(100_000, -(-RANDOM_BITS // code.k))
        )
        kept = stack.enter_context(files.open_output(output))
        link = Link(source, kept, code, ebn0_db, _checks.seed(seed), options)
        return link.send(lambda frames: progress(frames, link.expected_frames))
