"""A file or a test pattern from a device or a recording."""

import contextlib
import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pmt

from gnuradio import blocks, gr
from gnuradio.bmpgmdd import _blocks, receiver

from ..common import files
from ..common.flowgraph import Flowgraph, Reader, Writer
from .assembly import Assembly, Gap, set_aside
from .collector import Collector
from .devices import Device
from .diagnosis import diagnose
from .monitor import Seen, Spectrum
from .outcome import Outcome, Status
from .recordings import Recording
from .settings import LinkSettings
from .watchdog import DeviceError, Watchdog

# How long a device is listened to for another pass, besides a few frames' time.
PATIENCE_SECONDS = 1.5
SHOWN_SYMBOLS = 4096


@dataclass(frozen=True)
class Request:
    settings: LinkSettings
    options: dict[str, Any]  # the decoder's
    seconds: float | None = None
    offset_hz: float = 0
    keeps_symbols: bool = False


def receive(
    source: Device | Recording,
    output: Path | None,
    request: Request,
    show: Callable[[Status], object],
) -> Outcome:
    """Runs until the file is whole, or the source ends, or a device has heard the last of it."""
    graph = Reception(request)
    failure = partial = None
    with contextlib.ExitStack() as stack:
        if isinstance(source, Device):
            graph.listen_to(source)
        else:
            graph.read(source, stack.enter_context(source.open()))
        file = stack.enter_context(files.open_output(output))
        assembly = graph.collector.assembly = Assembly(file, stack)
        try:
            graph.receive(show)
        except DeviceError as error:
            failure = str(error)
        assembly.finish()
        status, gaps = graph.status(), graph.gaps()
        if gaps and file is not None and output not in (None, files.STANDARD_STREAM):
            partial = set_aside(Path(file.name), output, status.bytes > 0)
    if status.pattern_bits > 0 and output is None:
        whole, gaps = status.frames_lost == 0, []
    else:
        whole = not gaps
    is_explained = (
        whole or failure is not None or (status.pattern_bits > 0 and not status.frames_lost)
    )
    diagnosis = None if is_explained else diagnose(graph.seen, request.offset_hz, request.options)
    return Outcome(
        status,
        request.settings,
        whole,
        gaps,
        partial,
        graph.collector.saw_another,
        failure,
        graph.seen,
        diagnosis,
    )


class _SymbolKeeper(gr.basic_block):
    def __init__(self, seen: Seen) -> None:
        super().__init__("symbol_keeper", None, None)
        self._seen = seen
        self.message_port_register_in(pmt.intern("in"))
        self.set_msg_handler(pmt.intern("in"), self.keep)

    def keep(self, pdu: Any) -> None:
        fresh = np.array(pmt.c32vector_elements(pmt.cdr(pdu)), np.complex64)
        self._seen.symbols = np.r_[self._seen.symbols, fresh][-SHOWN_SYMBOLS:]


class Reception(Flowgraph):
    """The receiver and what follows it. `listen_to` or `read` gives it a source."""

    def __init__(self, request: Request) -> None:
        super().__init__()
        settings = self._settings = request.settings
        self._offset_hz = request.offset_hz
        self._watchdog: Watchdog | None = None
        self._receiver = receiver(
            settings.code,
            settings.modulation,
            settings.sps,
            rolloff=settings.rolloff,
            **request.options,
        )
        self._deframer = self._receiver._deframer
        self.collector = Collector(self, self._deframer.capacity())
        self.seen = Seen(settings, Spectrum(settings))
        self._head = []
        if request.seconds is not None:
            samples = int(min(1e18, request.seconds * settings.sample_rate))
            self._head.append(blocks.head(gr.sizeof_gr_complex, samples))
        self._path = [self._receiver, self.collector]
        if request.offset_hz:
            turn = -2 * math.pi * request.offset_hz / settings.sample_rate
            self._path.insert(0, blocks.rotator_cc(turn))
        if request.keeps_symbols:
            self._keeper = _SymbolKeeper(self.seen)
            self.msg_connect(self._receiver, "symbols", self._keeper, "in")

    def _connect_from(self, source: Any) -> None:
        self._source = source
        self.connect(source, *self._head, *self._path)

    def listen_to(self, device: Device) -> None:
        source = device.open(transmit=False)
        self._connect_from(source)
        self._monitor = Writer(self, np.complex64, self.seen.spectrum.take)
        self.connect([source, *self._head][-1], self._monitor)
        self._watchdog = Watchdog(
            device,
            source,
            moved=lambda: source.nitems_written(0),
            # A stalled output holds the whole flowgraph up, and that is not the device's fault.
            is_due=lambda: not self.collector.is_busy,
        )

    def read(self, recording: Recording, file: BinaryIO) -> None:
        self._connect_from(
            Reader(self, file, recording.sample_format, recording.size, self.seen.spectrum.take)
        )

    def receive(self, show: Callable[[Status], object]) -> None:
        def is_over() -> bool:
            self.seen.add_frames(_blocks.take_reports(self._deframer))
            show(self.status())
            return self.started.is_set() and (not self.gaps() or self._has_heard_the_last())

        try:
            if self._watchdog is None:
                self.run_watched(is_over)
            else:
                with contextlib.suppress(KeyboardInterrupt):
                    self._watchdog.run(self, is_over)
        finally:
            self.seen.add_frames(_blocks.take_reports(self._deframer))

    def _has_heard_the_last(self) -> bool:
        """Whether a device has heard the stream end or give way, and no further pass."""
        heard_at = self.collector.heard_at
        has_ended = self._deframer.stream_length() >= 0 or self.collector.saw_another
        if self._watchdog is None or heard_at is None or not has_ended or self.collector.is_busy:
            return False
        return time.monotonic() - heard_at > PATIENCE_SECONDS + 4 * self._settings.frame_seconds

    def gaps(self) -> list[Gap]:
        return self.collector.assembly.ranges.gaps(self._deframer.stream_length())

    def status(self) -> Status:
        snr_db, settings = self._receiver.snr_db(), self._settings
        heard = not math.isnan(snr_db)
        pattern_bits = self._deframer.pattern_bits()
        return Status(
            locked=self._receiver.locked(),
            snr_db=snr_db if heard else None,
            ebn0_db=settings.ebn0_db(snr_db) if heard else None,
            frequency_offset_hz=self._offset_hz
            + self._receiver.frequency_offset() * settings.symbol_rate
            if heard
            else None,
            channel_ber=self._receiver.channel_ber() if heard else None,
            frames_good=self._receiver.frames_good(),
            frames_lost=self._receiver.frames_lost(),
            bytes=self.collector.assembly.received,
            pattern_bits=pattern_bits,
            pattern_errors=self._deframer.pattern_errors(),
            ber=self._receiver.ber() if pattern_bits else None,
            overflows=self._watchdog.log.overflows if self._watchdog else 0,
        )
