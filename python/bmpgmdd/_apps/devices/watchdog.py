"""Detects a failed device, for which gr-soapy itself would wait for ever."""

import time
from collections.abc import Callable
from typing import Any

from ..common import abandoned
from ..common.flowgraph import Flowgraph
from .device import Device
from .driver_log import DriverLog

# This is long enough for a LimeSDR to calibrate itself as its stream starts.
TIMEOUT_SECONDS = 3.5
# After an exception in the driver, the samples that came before it are still being decoded.
DRAIN_SECONDS = 2


class DeviceError(OSError):
    pass


class Watchdog:
    """Runs a flowgraph that has a device.

    `moved` returns the number of samples that the device has transferred. `is_due` returns whether
    the device should be transferring samples at the moment.
    """

    def __init__(
        self,
        device: Device,
        block: Any,
        moved: Callable[[], int],
        is_due: Callable[[], bool] = lambda: True,
    ) -> None:
        self.log = DriverLog()
        self._device, self._block, self._moved, self._is_due = device, block, moved, is_due
        self._count, self._moved_at = 0, time.monotonic()
        self._thrown_at: float | None = None

    def run(self, graph: Flowgraph, tick: Callable[[], object]) -> None:
        """Works like `Flowgraph.run_watched`, but raises DeviceError if the device fails."""

        def check() -> object:
            if failure := self._failure(graph):
                graph.failure = failure
                return True
            return tick()

        self._moved_at = time.monotonic()
        with self.log.listening():
            try:
                graph.run_watched(check)
            except DeviceError:
                abandoned.flowgraphs.append(graph)
                raise
        # An exception in the driver ends the flowgraph without reporting an error.
        if self.log.exception is not None:
            abandoned.flowgraphs.append(graph)
            raise self._error(self.log.exception)

    def _failure(self, graph: Flowgraph) -> DeviceError | None:
        if self.log.exception is not None:
            self._thrown_at = self._thrown_at or time.monotonic()
            is_draining = time.monotonic() - self._thrown_at < DRAIN_SECONDS
            return None if is_draining else self._error(self.log.exception)
        if graph.started.is_set() and (self._moved() > self._count or not self._is_due()):
            self._count, self._moved_at = self._moved(), time.monotonic()
            self.log.stream_error = None
        # A slow device with large buffers has long pauses between transfers.
        buffer_seconds = self._block.max_noutput_items() / self._device.sample_rate
        timeout = max(TIMEOUT_SECONDS, 1.5 * buffer_seconds)
        if time.monotonic() - self._moved_at < timeout:
            return None
        said = self.log.stream_error
        return self._error(
            f"it has transferred no samples for {timeout:.1f} s"
            + (f", and its driver reports {said}" if said else "")
        )

    def _error(self, cause: str) -> DeviceError:
        return DeviceError(f"the device {self._device} failed: {cause}")
