"""The sinks after the receiver, which collect a stream's bytes or forward packets."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pmt
from numpy.typing import NDArray

from gnuradio.bmpgmdd import _blocks, deframer

from ..common.flowgraph import Flowgraph, Writer
from .assembly import Assembly, Gap
from .request import MAX_SIZE, Request

NO_LIMIT = 2**64 - 1
# The deframer puts a length field of this many bytes before each packet.
LENGTH_BYTES = 4


class StreamCollector(Writer):
    """Passes the bytes of the deframer's selected stream to an Assembly."""

    def __init__(
        self, graph: Flowgraph, source: deframer, assembly: Assembly, request: Request
    ) -> None:
        super().__init__(graph, np.uint8, self._place)
        self._source, self._assembly = source, assembly
        self._position = 0  # of the next byte
        self.last_frame_at: float | None = None
        # Output that does not go to a disk may be an endless stream, and may include packets.
        most_live = request.max_size or (MAX_SIZE if assembly.is_on_disk else NO_LIMIT)
        most_stored = most_live if request.follows else request.max_size or MAX_SIZE
        _blocks.keep_first_stream(
            source, most_stored, most_live, not assembly.is_on_disk, request.follows
        )

    @property
    def received(self) -> int:
        return self._assembly.received

    def stream(self) -> Any:
        """Returns the deframer's state for the selected stream."""
        return _blocks.first_stream(self._source)

    def gaps(self) -> list[Gap]:
        return self._assembly.ranges.gaps(self.stream().length)

    def _place(self, data: NDArray[np.uint8]) -> None:
        is_stored = self.stream().hash is not None
        tags = self.get_tags_in_window(0, 0, len(data), pmt.intern("offset"))
        starts = {0: self._position} | {
            tag.offset - self.nitems_read(0): pmt.to_uint64(tag.value) for tag in tags
        }
        edges = sorted(starts)
        for first, end in zip(edges, [*edges[1:], len(data)], strict=True):
            self._assembly.add(starts[first], data[first:end].tobytes(), is_stored)
            self._position = starts[first] + end - first
        self.last_frame_at = time.monotonic()


class PacketForwarder(Writer):
    """Passes each complete packet from any sender to `send`, and counts the failed sends."""

    def __init__(self, graph: Flowgraph, source: deframer, send: Callable[[bytes], object]) -> None:
        super().__init__(graph, np.uint8, self._split)
        _blocks.give_packets(source)
        self._send = send
        self._pending = bytearray()
        self.received = self.dropped = 0  # in bytes, and in packets
        self.cause = ""  # of the last drop

    def _split(self, data: NDArray[np.uint8]) -> None:
        pending, first = self._pending, 0
        pending += data.tobytes()
        while (start := first + LENGTH_BYTES) <= len(pending):
            end = start + int.from_bytes(pending[first:start], "big")
            if end > len(pending):
                break
            self._forward(bytes(pending[start:end]))
            first = end
        del pending[:first]

    def _forward(self, packet: bytes) -> None:
        self.received += len(packet)
        try:
            self._send(packet)
        except OSError as error:
            self.dropped += 1
            self.cause = error.strerror or str(error)
