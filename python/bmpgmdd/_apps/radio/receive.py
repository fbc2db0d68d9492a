"""A file or a test pattern from a device or a recording."""

import contextlib
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pmt
from numpy.typing import NDArray

from gnuradio import blocks, gr
from gnuradio.bmpgmdd import receiver

from ..common import files
from ..common.flowgraph import Flowgraph, Reader, Writer, size_of
from .assembly import Assembly, Gap, set_aside
from .devices import Device
from .outcome import Outcome, Status
from .settings import LinkSettings
from .sigmf import Recording
from .watchdog import DeviceError, Watchdog


def receive(
    source: Device | Recording,
    output: Path | None,
    settings: LinkSettings,
    seconds: float | None,
    options: dict[str, Any],
    show: Callable[[Status], object],
) -> Outcome:
    """Runs to the end of a recording. With a device, runs to the end of a file, or Ctrl-C."""
    graph = Reception(settings, seconds, options)
    failure = partial = None
    with contextlib.ExitStack() as stack:
        if isinstance(source, Device):
            graph.listen_to(source)
        else:
            graph.read(source, stack.enter_context(files.open_input(source.path)))
        file = stack.enter_context(files.open_output(output))
        try:
            graph.receive(file, show)
        except DeviceError as error:
            failure = str(error)
        status, gaps = graph.status(), graph.gaps()
        if gaps and file is not None and output not in (None, files.STANDARD_STREAM):
            partial = set_aside(Path(file.name), output, status.bytes > 0)
    if status.pattern_bits > 0 and output is None:
        whole, gaps = status.frames_lost == 0, []
    else:
        whole = not gaps
    return Outcome(status, settings, whole, gaps, partial, graph.assembly.restarted, failure)


class Reception(Flowgraph):
    """The receiver and what follows it. `listen_to` or `read` gives it a source."""

    def __init__(
        self, settings: LinkSettings, seconds: float | None, options: dict[str, Any]
    ) -> None:
        super().__init__()
        self._settings = settings
        self._watchdog: Watchdog | None = None
        self._first = self._receiver = receiver(
            settings.code, settings.modulation, settings.sps, rolloff=settings.rolloff, **options
        )
        self._deframer = self._receiver._deframer
        self._writer = Writer(self, np.uint8, self._place)
        self.connect(self._receiver, self._writer)
        if seconds is not None:
            samples = int(min(1e18, seconds * settings.sample_rate))
            self._first = blocks.head(gr.sizeof_gr_complex, samples)
            self.connect(self._first, self._receiver)

    def listen_to(self, device: Device) -> None:
        source = self._source = device.open(transmit=False)
        self.connect(source, self._first)
        self._watchdog = Watchdog(
            device,
            source,
            moved=lambda: source.nitems_written(0),
            # A stalled output holds the whole flowgraph up, and that is not the device's fault.
            is_due=lambda: not self._writer.is_busy,
        )

    def read(self, recording: Recording, file: BinaryIO) -> None:
        size = size_of(file)
        if recording.header_bytes:
            file.seek(min(recording.header_bytes, size or 0))
        limit = size - recording.header_bytes - recording.trailing_bytes if size else None
        self._source = Reader(self, file, recording.sample_format, limit)
        self.connect(self._source, self._first)

    def _place(self, data: NDArray[np.uint8]) -> None:
        first, done = self._writer.nitems_read(0), 0
        tags = self._writer.get_tags_in_window(0, 0, len(data))
        # At one offset, "restart" sorts before "sequence".
        for tag in sorted(tags, key=lambda tag: (tag.offset, str(tag.key))):
            self.assembly.add(data[done : tag.offset - first].tobytes())
            done = tag.offset - first
            if str(tag.key) == "restart":
                self.assembly.restarted = True
            else:
                self.assembly.move_to(pmt.to_uint64(tag.value) * self._deframer.capacity())
        self.assembly.add(data[done:].tobytes())

    def receive(self, file: BinaryIO | None, show: Callable[[Status], object]) -> None:
        self.assembly = Assembly(file)

        def is_over() -> bool:
            show(self.status())
            if self._watchdog is None or not self.started.is_set():
                return False
            has_ended = self._deframer.stream_length() >= 0
            is_written = self._writer.nitems_read(0) >= self._deframer.bytes_delivered()
            return self.assembly.restarted or (has_ended and is_written)

        if self._watchdog is None:
            self.run_watched(is_over)
        else:
            with contextlib.suppress(KeyboardInterrupt):
                self._watchdog.run(self, is_over)

    def gaps(self) -> list[Gap]:
        return self.assembly.gaps(self._deframer.stream_length())

    def status(self) -> Status:
        snr_db, settings = self._receiver.snr_db(), self._settings
        heard = not math.isnan(snr_db)
        pattern_bits = self._deframer.pattern_bits()
        return Status(
            locked=self._receiver.locked(),
            snr_db=snr_db if heard else None,
            ebn0_db=snr_db - 10 * math.log10(settings.message_bits_per_symbol) if heard else None,
            frequency_offset_hz=self._receiver.frequency_offset() * settings.symbol_rate
            if heard
            else None,
            channel_ber=self._receiver.channel_ber() if heard else None,
            frames_good=self._receiver.frames_good(),
            frames_lost=self._receiver.frames_lost(),
            bytes=self.assembly.received,
            pattern_bits=pattern_bits,
            pattern_errors=self._deframer.pattern_errors(),
            ber=self._receiver.ber() if pattern_bits else None,
            overflows=self._watchdog.log.overflows if self._watchdog else 0,
        )
