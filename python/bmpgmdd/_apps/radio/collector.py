"""The block that takes the bytes of the stream that the deframer keeps."""

import time

import numpy as np
import pmt
from numpy.typing import NDArray

from gnuradio.bmpgmdd import _blocks, deframer

from ..common.flowgraph import Flowgraph, Writer
from .assembly import Assembly


class Collector(Writer):
    assembly: Assembly

    def __init__(self, graph: Flowgraph, source: deframer) -> None:
        super().__init__(graph, np.uint8, self._place)
        self._source = source
        self._position = 0  # of the next byte
        self.heard_at: float | None = None  # when a frame last came

    def _place(self, data: NDArray[np.uint8]) -> None:
        is_stored = _blocks.first_stream(self._source).hash is not None
        tags = self.get_tags_in_window(0, 0, len(data), pmt.intern("offset"))
        starts = {0: self._position} | {
            tag.offset - self.nitems_read(0): pmt.to_uint64(tag.value) for tag in tags
        }
        edges = sorted(starts)
        for first, end in zip(edges, [*edges[1:], len(data)], strict=True):
            self.assembly.add(starts[first], data[first:end].tobytes(), is_stored)
            self._position = starts[first] + end - first
        self.heard_at = time.monotonic()
