"""The block that takes the deframer's bytes, and keeps those of the first stream that it hears."""

import time
from collections import defaultdict
from typing import Any

import numpy as np
import pmt
from numpy.typing import NDArray

from ..common.flowgraph import Flowgraph, Writer
from .assembly import Assembly

STORED = 1 << 24  # in the tag "identity"


class Collector(Writer):
    assembly: Assembly

    def __init__(self, graph: Flowgraph, capacity: int) -> None:
        super().__init__(graph, np.uint8, self._place)
        self._capacity = capacity
        self.saw_another = False
        self.heard_at: float | None = None  # when a frame of the stream last came
        self._identity: int | None = None  # air format 1 has none
        self._position: int | None = None  # of the next byte, or None if that is another's

    def _place(self, data: NDArray[np.uint8]) -> None:
        first, done = self.nitems_read(0), 0
        frames = defaultdict[int, dict[str, Any]](dict)
        for tag in self.get_tags_in_window(0, 0, len(data)):
            frames[tag.offset - first][str(tag.key)] = pmt.to_python(tag.value)
        for start in sorted(frames):
            self._add(data[done:start])
            self._begin_frame(frames[start])
            done = start
        self._add(data[done:])

    def _begin_frame(self, tags: dict[str, Any]) -> None:
        identity = tags.get("identity")
        if self.heard_at is None:
            self._identity = identity
        # With no identity, nothing after a break is known to belong.
        is_broken = (
            identity is None
            and self.heard_at is not None
            and ("restart" in tags or self.saw_another)
        )
        if identity != self._identity or is_broken:
            self.saw_another, self._position = True, None
        else:
            self.heard_at = time.monotonic()
            self._position = tags.get("offset", tags["sequence"] * self._capacity)

    def _add(self, data: NDArray[np.uint8]) -> None:
        if self._position is not None and len(data):
            self.assembly.add(self._position, data.tobytes(), bool((self._identity or 0) & STORED))
            self._position += len(data)
