"""Runs a flowgraph that reads and writes files, and raises their I/O errors in the caller.

GNU Radio's own file blocks cannot report an error: a full disk only ends the block's thread.
"""

import io
import threading
import time
from collections.abc import Callable
from typing import Any, BinaryIO, Protocol

import numpy as np
from numpy.typing import NDArray

from bmpgmdd import _system
from gnuradio import gr

from . import abandoned

WORK_DONE = -1
TICK_SECONDS = 0.1
# These limit the wait for a flowgraph to stop, in the normal case and after a failure.
STOP_SECONDS, STOP_AFTER_FAILURE_SECONDS = 3, 0.6
BUFFER_ITEMS = 1 << 18


class Flowgraph(gr.top_block):
    def __init__(self) -> None:
        super().__init__("bmpgmdd")
        self.failure: Exception | None = None
        self.started = threading.Event()

    def run_watched(
        self, tick: Callable[[], object], wind_down: Callable[[], object] | None = None
    ) -> None:
        """Calls `tick` until the flowgraph ends or fails, or `tick` returns True.

        On Ctrl-C, `wind_down` ends the source, and the buffered data has STOP_SECONDS to drain.
        Starting and stopping can block for ever in a driver, so both run in other threads.
        """
        ended = threading.Event()

        def run() -> None:
            try:
                self.start()
                self.started.set()
                self.wait()
            except Exception as error:
                self.failure = error
            finally:
                ended.set()

        def stop() -> None:
            self.started.wait()
            self.stop()

        threading.Thread(target=run, daemon=True).start()
        try:
            while not ended.wait(TICK_SECONDS) and self.failure is None and tick() is not True:
                pass
        except KeyboardInterrupt:
            if wind_down is not None:
                wind_down()
                ended.wait(STOP_SECONDS)
            raise
        finally:
            if not ended.is_set():
                abandoned.flowgraphs.append(self)
                threading.Thread(target=stop, daemon=True).start()
                if ended.wait(STOP_AFTER_FAILURE_SECONDS if self.failure else STOP_SECONDS):
                    abandoned.flowgraphs.remove(self)
        if self.failure is not None:
            raise self.failure


class Samples(Protocol):
    """A sample format: the size of a sample in bytes, and the conversion to complex floats."""

    @property
    def size(self) -> int: ...

    def decode(self, data: NDArray[np.uint8]) -> NDArray[np.complex64]: ...


class Reader(gr.sync_block):
    """Outputs the bytes or the samples of a file. An incomplete last sample is dropped.

    The block reads straight into the flowgraph's buffer, and calls `watch` with all its output.
    `start` holds the bytes that the caller has already read. `limit` is in bytes.

    After a read error the block outputs nothing until the flowgraph is stopped. If the block ended
    instead, the blocks downstream would treat the file as complete, and a transmitter would mark
    the last frame as the end of the stream.
    """

    def __init__(
        self,
        graph: Flowgraph,
        file: BinaryIO,
        samples: Samples | None = None,
        limit: int | None = None,
        watch: Callable[[NDArray[Any]], object] = lambda _: None,
        start: bytes = b"",
    ) -> None:
        super().__init__("reader", None, [np.complex64 if samples else np.uint8])
        self.set_min_output_buffer(0, BUFFER_ITEMS)
        # The scheduler pauses after a source has produced nothing, by default for 250 ms.
        self.set_blkd_input_timer_value(1)
        self._fail = lambda error: setattr(graph, "failure", error)
        self._file, self._samples, self._limit = file, samples, limit
        self._watch, self._spare = watch, start
        self._has_failed = self._is_ended = False
        self.bytes_read = 0

    def end(self) -> None:
        """Ends the output as if the file ended here."""
        self._is_ended = True

    def _is_ready(self, seconds: float) -> bool:
        """Waits up to `seconds` for input, so that an idle pipe cannot block a stop."""
        is_raw = isinstance(self._file, io.FileIO)
        return not is_raw or _system.wait_for_input(self._file, seconds)

    def work(self, _inputs: Any, outputs: list[NDArray[Any]]) -> int:
        if self._has_failed:
            time.sleep(TICK_SECONDS)
            return 0
        try:
            return WORK_DONE if self._is_ended else self._give(outputs[0])
        except OSError as error:
            self._has_failed = True
            self._fail(error)
            return 0

    def _give(self, out: NDArray[Any]) -> int:
        size = self._samples.size if self._samples else 1
        # A sample in the file can be larger than an output item, and then needs its own buffer.
        room = out.view(np.uint8) if size <= out.itemsize else np.empty(len(out) * size, np.uint8)
        known, wanted = len(self._spare), len(out) * size
        if self._limit is not None:
            wanted = min(wanted, known + self._limit - self.bytes_read)
        if not self._is_ready(TICK_SECONDS):
            return 0
        fresh = self._file.readinto(room[known:wanted])  # type: ignore[attr-defined]
        if fresh is None:  # Another program has made the pipe non-blocking.
            return 0
        if not fresh:
            return WORK_DONE
        self.bytes_read += fresh
        room[:known] = np.frombuffer(self._spare, np.uint8)
        count = (known + fresh) // size
        self._spare = room[count * size : known + fresh].tobytes()
        if self._samples:
            out[:count] = self._samples.decode(room[: count * size])
        self._watch(out[:count])
        return count


class Writer(gr.sync_block):
    """Passes its input to `write`, and reports any exception as the flowgraph's failure."""

    def __init__(
        self, graph: Flowgraph, item: type[np.generic], write: Callable[[NDArray[Any]], object]
    ) -> None:
        super().__init__("writer", [item], None)
        self._fail = lambda error: setattr(graph, "failure", error)
        self._write = write
        self.is_busy = False

    def work(self, inputs: list[NDArray[Any]], _outputs: Any) -> int:
        self.is_busy = True
        try:
            self._write(inputs[0])
        except Exception as error:
            self._fail(error)
            return WORK_DONE
        self.is_busy = False
        return len(inputs[0])
