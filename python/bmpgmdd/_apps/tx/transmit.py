"""The flowgraph of `tx`."""

import contextlib
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from bmpgmdd._codes import as_code
from gnuradio import blocks
from gnuradio.bmpgmdd import _blocks, transmitter

from ..common import files
from ..common.flowgraph import Flowgraph, Reader, Writer
from ..common.link_settings import LinkSettings
from ..devices.device import Device
from ..devices.watchdog import Watchdog
from ..sockets.endpoint import Endpoint
from .packets import PacketCounts, PacketFeed
from .request import Request
from .sources import Live, Repetitions

# The callback receives the number of frames so far, and the total if that is known.
Progress = Callable[[int, int | None], object]

# The idle symbols and the delimiters around a burst add at most this many symbols.
BURST_OVERHEAD = 3200


@dataclass(frozen=True)
class Sent:
    frames: int
    packets: PacketCounts | None  # if they came from a socket
    underflows: int = 0


def transmit(request: Request, progress: Progress) -> Sent:
    """Returns when the last sample has been transmitted or recorded."""
    with _opened(request.source, request.repetitions) as source:
        graph = Transmission(source, request)
        if isinstance(request.target, Device):
            return _to_device(graph, request.target, progress)
        with request.target.open() as write:
            graph.writer = Writer(graph, np.complex64, write)
            graph.connect(graph.transmitter, *_onto_carrier(request.settings), graph.writer)
            return graph.send(graph.run_watched, progress)


def _onto_carrier(settings: LinkSettings) -> list[Any]:
    """Returns the block that shifts audio to its carrier. The recorder keeps the real part."""
    if settings.audio_hz is None:
        return []
    return [blocks.rotator_cc(2 * math.pi * settings.audio_hz / settings.sample_rate)]


def _to_device(graph: "Transmission", device: Device, progress: Progress) -> Sent:
    sink, drain = device.open(transmit=True), graph.transmitter._drain
    graph.connect(graph.transmitter, sink)
    watchdog = Watchdog(
        device,
        sink,
        moved=lambda: sink.nitems_read(0),
        is_due=lambda: drain.nitems_written(0) > sink.nitems_read(0),
    )
    sent = graph.send(lambda tick: watchdog.run(graph, tick), progress)
    # Few drivers report an underflow where gr-soapy sees it, so the transmitter infers them too.
    return replace(sent, underflows=max(watchdog.log.underflows, drain.underflows()))


@contextlib.contextmanager
def _opened(source: Path | Endpoint | int, repetitions: int) -> Iterator[BinaryIO | Endpoint | int]:
    if not isinstance(source, Path):
        yield source
        return
    with files.open_input(source) as file:
        if repetitions == 1 or files.size_of(file):
            yield file
            return
        # A pipe cannot be read twice.
        with files.seekable_copy(file) as copy:
            yield copy


class Transmission(Flowgraph):
    """A source and the transmitter, whose output is still to be connected."""

    def __init__(self, source: BinaryIO | Endpoint | int, request: Request) -> None:
        super().__init__()
        settings = request.settings
        self._endless = source == 0 or request.repetitions == 0
        make_transmitter = partial(
            transmitter,
            settings.code,
            settings.modulation,
            settings.sps,
            rolloff=settings.rolloff,
            air=settings.air,
        )
        self._expected_frames: int | None = None
        self._feed: PacketFeed | None = None
        if isinstance(source, int):
            self.transmitter = make_transmitter(source="test_pattern", test_frames=source)
            self._expected_frames = source or None
            _blocks.sweep(self.transmitter._framer, request.modes, request.frames_of_each)
        elif isinstance(source, Endpoint):
            self.transmitter = make_transmitter(source="pdus")
            self._feed = PacketFeed(self, self.transmitter, source)
            if request.max_delay is not None:
                _blocks.limit_delay(
                    self.transmitter._framer, settings.symbol_rate, request.max_delay
                )
        else:
            self.transmitter = make_transmitter(source="stream")
            self._read(source, request)

    def _read(self, source: BinaryIO, request: Request) -> None:
        settings, repetitions = request.settings, request.repetitions
        size, capacity = files.size_of(source), as_code(settings.code)._code.link_payload()
        if size is not None:
            self._expected_frames = repetitions * (size // capacity + 1) or None
        self._reader: Reader
        if size:
            self._reader = Repetitions(self, source, repetitions, request.source)
        elif settings.air == 1:
            self._reader = Reader(self, source)
        else:
            burst = settings.seconds_of_frame(payload=0) + BURST_OVERHEAD / settings.symbol_rate
            pace = settings.frame_seconds / capacity if isinstance(request.target, Device) else 0
            self._reader = Live(self, source, burst, pace)
        self.connect(self._reader, self.transmitter)

    def send(self, run: Callable[[Callable[[], Any]], None], progress: Progress) -> Sent:
        """Runs the flowgraph. Ctrl-C is the normal end of an endless transmission."""
        try:
            with self._feed.running() if self._feed else contextlib.nullcontext():
                run(lambda: progress(self.transmitter.frames(), self._expected_frames))
        except KeyboardInterrupt:
            if not self._endless:
                raise
        return Sent(self.transmitter.frames(), self._feed.counts() if self._feed else None)
