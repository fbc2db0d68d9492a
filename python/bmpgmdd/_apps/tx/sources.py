"""The blocks that read what `tx` sends, and tell the framer of repetitions and pauses."""

import os
import time
from typing import BinaryIO

import numpy as np
import pmt
from numpy.typing import NDArray

from gnuradio.bmpgmdd import _blocks

from ..common.file_hash import FileHash
from ..common.flowgraph import TICK_SECONDS, WORK_DONE, Flowgraph, Reader

# A byte from a pipe waits at least this long for more bytes to share its frame.
GATHER_SECONDS = 0.02
# A flush comes this long before the channel is expected to be free.
HEAD_START_SECONDS = 0.1


class Repetitions(Reader):
    """Outputs a regular file `times` times from its current position, or for ever if `times` is 0.

    The stream ID is a hash of the file's bytes, so a receiver can also combine the frames of
    separate runs. If the file changes, the block fails before the end of the current repetition.
    """

    def __init__(self, graph: Flowgraph, file: BinaryIO, times: int, name: object) -> None:
        super().__init__(graph, file)
        self._start, self._times_left, self._name = file.tell(), times, name
        self._state, self._stream_id = self._current_state(), self._hash_file()
        self._began_at, self._sent = 0, FileHash()

    def _hash_file(self) -> int:
        position, hashed = self._file.tell(), FileHash()
        self._file.seek(self._start)
        while data := self._file.read(1 << 20):
            hashed.update(data)
        self._file.seek(position)
        return hashed.stream_id

    def _current_state(self) -> tuple[int, int]:
        status = os.fstat(self._file.fileno())
        return status.st_mtime_ns, status.st_size

    def _require_stream_id(self, found: int) -> None:
        if found != self._stream_id:
            raise OSError(
                f"{self._name} changed while it was being sent, so the transmission was cut off. "
                "Send it again, or send a copy"
            )

    def _give(self, out: NDArray[np.uint8]) -> int:
        count = super()._give(out)
        # The time stamp reveals most changes early. The hash of the sent bytes reveals the rest.
        if (state := self._current_state()) != self._state:
            self._state = state
            self._require_stream_id(self._hash_file())
        is_first = self.nitems_written(0) == self._began_at
        if count > 0:
            self._sent.update(out[:count].tobytes())
            if is_first:
                key, value = pmt.intern(_blocks.repetition_tag), pmt.from_long(self._stream_id)
                self.add_item_tag(0, self._began_at, key, value)
        elif count == WORK_DONE:
            self._require_stream_id(self._sent.stream_id)
            if self._times_left != 1 and not is_first:
                self._times_left -= 1
                self._began_at, self._sent = self.nitems_written(0), FileHash()
                self._file.seek(self._start)
                return self._give(out)
        return count


class Live(Reader):
    """Reads a pipe. When the pipe is idle, a flush tag makes the framer send the pending bytes.

    A tag must be attached to a byte, so the block holds back the latest byte until it flushes. Each
    flush costs a burst, so the block delays a flush until the channel is nearly free. Otherwise
    slow input would build up a queue of nearly empty frames.
    """

    def __init__(
        self, graph: Flowgraph, file: BinaryIO, burst_seconds: float, byte_seconds: float
    ) -> None:
        super().__init__(graph, file)
        self._burst_seconds, self._byte_seconds = burst_seconds, byte_seconds
        self._held: int | None = None
        self._held_since = self._channel_free_at = 0.0

    def _give(self, out: NDArray[np.uint8]) -> int:
        now = time.monotonic()
        due = max(self._held_since + GATHER_SECONDS, self._channel_free_at - HEAD_START_SECONDS)
        if self._held is not None and not self._is_ready(min(max(0, due - now), TICK_SECONDS)):
            if time.monotonic() < due:
                return 0
            self.add_item_tag(0, self.nitems_written(0), pmt.intern(_blocks.flush_tag), pmt.PMT_T)
            self._channel_free_at = max(self._channel_free_at, now) + self._burst_seconds
            return self._release(out)

        count = super()._give(out)
        if count <= 0:
            return self._release(out) if count == WORK_DONE and self._held is not None else count
        now = time.monotonic()
        self._channel_free_at = max(self._channel_free_at, now) + count * self._byte_seconds
        earlier, self._held = self._held, int(out[count - 1])
        if earlier is None:
            self._held_since = now
            return count - 1
        out[1:count], out[0] = out[: count - 1].copy(), earlier
        return count

    def _release(self, out: NDArray[np.uint8]) -> int:
        out[0], self._held = self._held, None
        return 1
