"""The flowgraph of `tx`."""

import contextlib
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from bmpgmdd._codes import as_code
from gnuradio import blocks
from gnuradio.bmpgmdd import transmitter

from ..common import files
from ..common.flowgraph import Flowgraph, Reader, Writer
from ..common.link_settings import LinkSettings
from ..devices.device import Device
from ..devices.watchdog import Watchdog
from .request import Request
from .sources import Live, Repetitions

# Gets the frames that have been made, and how many there will be if that is known.
Progress = Callable[[int, int | None], object]

# The idle symbols and the delimiters around a burst, at most.
BURST_OVERHEAD = 3200


@dataclass(frozen=True)
class Sent:
    frames: int
    underflows: int = 0


def transmit(request: Request, progress: Progress) -> Sent:
    """Returns once all is on the air, or in the recording."""
    with _opened(request.source, request.repetitions) as source:
        graph = Transmission(source, request)
        if isinstance(request.target, Device):
            return _to_device(graph, request.target, progress)
        with request.target.open() as write:
            graph.writer = Writer(graph, np.complex64, write)
            graph.connect(graph.transmitter, *_onto_carrier(request.settings), graph.writer)
            return Sent(graph.send(graph.run_watched, progress))


def _onto_carrier(settings: LinkSettings) -> list[Any]:
    """For sound. The recording keeps the real part."""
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
    frames = graph.send(lambda tick: watchdog.run(graph, tick), progress)
    # Few drivers report an underflow where gr-soapy sees it, so the transmitter infers them too.
    return Sent(frames, max(watchdog.log.underflows, drain.underflows()))


@contextlib.contextmanager
def _opened(source: Path | int, repetitions: int) -> Iterator[BinaryIO | int]:
    if isinstance(source, int):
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

    def __init__(self, source: BinaryIO | int, request: Request) -> None:
        super().__init__()
        settings, repetitions = request.settings, request.repetitions
        self._endless = source == 0 or repetitions == 0
        self.transmitter = transmitter(
            settings.code,
            settings.modulation,
            settings.sps,
            rolloff=settings.rolloff,
            source="test_pattern" if isinstance(source, int) else "stream",
            test_frames=source if isinstance(source, int) else 0,
            air=request.frame_format,
        )
        self._expected_frames: int | None
        if isinstance(source, int):
            self._expected_frames = source or None
            return
        size, capacity = files.size_of(source), as_code(settings.code)._code.link_payload()
        self._expected_frames = (
            None if size is None else repetitions * (size // capacity + 1) or None
        )
        self._reader: Reader
        if size:
            self._reader = Repetitions(self, source, repetitions, request.source)
        elif request.frame_format == 1:
            self._reader = Reader(self, source)
        else:
            burst = settings.frame_seconds + BURST_OVERHEAD / settings.symbol_rate
            pace = settings.frame_seconds / capacity if isinstance(request.target, Device) else 0
            self._reader = Live(self, source, burst, pace)
        self.connect(self._reader, self.transmitter)

    def send(self, run: Callable[[Callable[[], Any]], None], progress: Progress) -> int:
        """Returns the number of frames. Ctrl-C is the proper end of what has none."""
        try:
            run(lambda: progress(self.transmitter.frames(), self._expected_frames))
        except KeyboardInterrupt:
            if not self._endless:
                raise
        return self.transmitter.frames()
