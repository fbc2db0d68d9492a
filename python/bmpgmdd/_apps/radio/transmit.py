"""A file or a test pattern to a device or a recording."""

import contextlib
import shutil
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from gnuradio.bmpgmdd import deframer, transmitter

from ..common import files
from ..common.flowgraph import Flowgraph, Reader, Writer, size_of
from .devices import Device
from .recorder import Recorder
from .settings import LinkSettings
from .sources import Live, Passes
from .watchdog import Watchdog

# Gets the frames that have been made, and how many there will be if that is known.
Progress = Callable[[int, int | None], object]


# The idle symbols and the edge words around a burst, at most.
BURST_OVERHEAD = 3200


@dataclass(frozen=True)
class Job:
    what: Path | int  # a file, or frames of the pattern: 0 for no end
    air: int
    passes: int = 1  # 0 for no end


@dataclass(frozen=True)
class Sent:
    frames: int
    underflows: int = 0


def to_device(job: Job, device: Device, settings: LinkSettings, progress: Progress) -> Sent:
    """Returns once all is on the air."""
    with _opened(job) as source:
        graph = Transmission(source, job, settings, is_paced=True)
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


def to_recording(job: Job, recorder: Recorder, progress: Progress) -> Sent:
    with _opened(job) as source:
        graph = Transmission(source, job, recorder.settings, is_paced=False)
        with recorder.open() as write:
            graph.writer = Writer(graph, np.complex64, write)
            graph.connect(graph.transmitter, graph.writer)
            return Sent(graph.send(graph.run_watched, progress))


@contextlib.contextmanager
def _opened(job: Job) -> Iterator[BinaryIO | int]:
    if isinstance(job.what, int):
        yield job.what
        return
    with files.open_input(job.what) as file:
        if job.passes == 1 or size_of(file):
            yield file
            return
        # A pipe cannot be read twice.
        with tempfile.TemporaryFile() as copy:
            shutil.copyfileobj(file, copy)
            copy.seek(0)
            yield copy


class Transmission(Flowgraph):
    """A source and the transmitter, whose output is still to be connected."""

    def __init__(
        self, source: BinaryIO | int, job: Job, settings: LinkSettings, is_paced: bool
    ) -> None:
        super().__init__()
        self._endless = source == 0 or job.passes == 0
        self.transmitter = transmitter(
            settings.code,
            settings.modulation,
            settings.sps,
            rolloff=settings.rolloff,
            source="test_pattern" if isinstance(source, int) else "stream",
            test_frames=source if isinstance(source, int) else 0,
            air=job.air,
        )
        self._expected_frames: int | None
        if isinstance(source, int):
            self._expected_frames = source or None
        else:
            size, capacity = size_of(source), deframer(settings.code).capacity()
            self._expected_frames = (
                None if size is None else job.passes * (size // capacity + 1) or None
            )
            self._reader: Reader
            if size:
                self._reader = Passes(self, source, job.passes, job.what)
            elif job.air == 1:
                self._reader = Reader(self, source)
            else:
                burst = settings.frame_seconds + BURST_OVERHEAD / settings.symbol_rate
                self._reader = Live(
                    self, source, burst, is_paced * settings.frame_seconds / capacity
                )
            self.connect(self._reader, self.transmitter)

    def send(self, run: Callable[[Callable[[], Any]], None], progress: Progress) -> int:
        """Returns the number of frames. Ctrl-C is the proper end of what has none."""
        try:
            run(lambda: progress(self.transmitter.frames(), self._expected_frames))
        except KeyboardInterrupt:
            if not self._endless:
                raise
        return self.transmitter.frames()
