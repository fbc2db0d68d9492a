"""A file or a test pattern to a device or a recording."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from gnuradio.bmpgmdd import deframer, transmitter

from ..common import files, output
from ..common.flowgraph import Flowgraph, Reader, Writer, size_of
from . import sigmf
from .devices import Device
from .samples import SampleFormat
from .settings import LinkSettings
from .watchdog import Watchdog

# Gets the frames that have been made, and how many there will be if that is known.
Progress = Callable[[int, int | None], object]


@dataclass(frozen=True)
class Sent:
    frames: int
    underflows: int = 0


def to_device(what: Path | int, device: Device, settings: LinkSettings, progress: Progress) -> Sent:
    """Returns once all is on the air. `what` is a file, or frames of the pattern: 0 for no end."""
    with _opened(what) as source:
        graph = Transmission(source, settings)
        sink, shaper = device.open(transmit=True), graph.transmitter._shaper
        graph.connect(graph.transmitter, sink)
        watchdog = Watchdog(
            device,
            sink,
            moved=lambda: sink.nitems_read(0),
            is_due=lambda: shaper.nitems_written(0) > sink.nitems_read(0),
        )
        frames = graph.send(lambda tick: watchdog.run(graph, tick), progress)
    # Few drivers report an underflow where gr-soapy sees it, so the transmitter infers them too.
    return Sent(frames, max(watchdog.log.underflows, shaper.underflows()))


def to_recording(
    what: Path | int,
    name: Path,
    sample_format: SampleFormat,
    frequency: float | None,
    settings: LinkSettings,
    progress: Progress,
) -> Sent:
    data, meta = sigmf.paths(name)
    with contextlib.ExitStack() as stack:
        graph = Transmission(stack.enter_context(_opened(what)), settings)
        if meta is not None:
            described = sigmf.describe(settings, sample_format, frequency)
            stack.enter_context(output.replacing(meta)).write_text(described)
        file = stack.enter_context(files.open_output(data))
        assert file is not None
        graph.writer = Writer(graph, np.complex64, lambda x: file.write(sample_format.encode(x)))
        graph.connect(graph.transmitter, graph.writer)
        return Sent(graph.send(graph.run_watched, progress))


def _opened(what: Path | int) -> contextlib.AbstractContextManager[BinaryIO | int]:
    return contextlib.nullcontext(what) if isinstance(what, int) else files.open_input(what)


class Transmission(Flowgraph):
    """A source and the transmitter, whose output is still to be connected."""

    def __init__(self, source: BinaryIO | int, settings: LinkSettings) -> None:
        super().__init__()
        self._endless = source == 0
        self.transmitter = transmitter(
            settings.code,
            settings.modulation,
            settings.sps,
            rolloff=settings.rolloff,
            source="test_pattern" if isinstance(source, int) else "stream",
            test_frames=source if isinstance(source, int) else 0,
        )
        self._expected_frames: int | None
        if isinstance(source, int):
            self._expected_frames = source or None
        else:
            size, capacity = size_of(source), deframer(settings.code).capacity()
            self._expected_frames = None if size is None else size // capacity + 1
            self._reader = Reader(self, source)
            self.connect(self._reader, self.transmitter)

    def send(self, run: Callable[[Callable[[], Any]], None], progress: Progress) -> int:
        """Returns the number of frames. Ctrl-C is the proper end of an endless pattern."""
        try:
            run(lambda: progress(self.transmitter.frames(), self._expected_frames))
        except KeyboardInterrupt:
            if not self._endless:
                raise
        return self.transmitter.frames()
