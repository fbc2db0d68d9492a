"""The flowgraph of `rx`."""

import contextlib
import math
import time
from collections.abc import Callable
from typing import Any, BinaryIO

import numpy as np
import pmt
from numpy.typing import NDArray

from gnuradio import blocks, filter, gr
from gnuradio.bmpgmdd import _blocks, deframer, receiver

from ..common import abandoned, files
from ..common.flowgraph import Flowgraph, Reader, Writer
from ..devices.device import Device
from ..devices.watchdog import DeviceError, Watchdog
from ..recordings.recording import Recording
from .assembly import Assembly, Gap, set_aside
from .diagnosis import diagnose
from .monitor import Seen
from .outcome import Outcome, Status
from .request import MAX_SIZE, Request
from .spectrum import Spectrum
from .stereo import Stereo

# How long a device is listened to for another repetition, besides a few frames' time.
PATIENCE_SECONDS = 1.5
SHOWN_SYMBOLS = 4096
# No true frame is found at a lower Es/N0.
LEAST_LOCKED_DB = -6
NO_LIMIT = 2**64 - 1


def receive(request: Request, show: Callable[[Status], object]) -> Outcome:
    """Runs until the file is whole, or the source ends, or a device has heard the last of it.

    What has arrived is kept after Ctrl-C and after a failure too.
    """
    graph, source, output = Reception(request), request.source, request.output
    with contextlib.ExitStack() as stack:
        stack.callback(graph.close)
        if isinstance(source, Device):
            graph.listen_to(source)
        else:
            graph.read(source, stack.enter_context(source.open()))
        file = stack.enter_context(files.open_output(output))
        final = output if output and files.is_on_disk(output) else None
        assembly = Assembly(file, stack)
        graph.collect_into(assembly, request.max_size)
        whole, partial = False, None
        try:
            failure, is_interrupted = _run(graph, show, keeps_file=final is not None)
            assembly.finish()
            status, gaps, stream = graph.status(), graph.gaps(), graph.stream()
            fits_hash = bool(gaps) or stream.hash in (None, assembly.hash.stream_id)
            is_mixed = stream.is_contradicted or not fits_hash
            whole = not gaps and not is_mixed
        finally:
            if file is not None and final is not None and not whole:
                partial = set_aside(file, final, assembly.received > 0)
    if status.pattern_bits > 0 and output is None and status.bytes == 0:
        whole, gaps = status.frames_lost == 0, []
    # If every frame was good, and something else accounts for the gaps, the signal is not to blame.
    has_cause = is_interrupted or is_mixed or stream.refused_size or not status.bytes
    is_explained = whole or failure or (has_cause and status.frames_good and not status.frames_lost)
    said = None if is_explained else diagnose(graph.seen, request)
    return Outcome(
        status=status,
        whole=whole,
        gaps=gaps,
        is_mixed=is_mixed,
        partial_file=partial,
        saw_another_transmission=stream.saw_another,
        refused_size=stream.refused_size,
        failure=failure,
        is_interrupted=is_interrupted and isinstance(source, Recording),
        seen=graph.seen,
        diagnosis=said,
    )


def _run(
    graph: "Reception", show: Callable[[Status], object], keeps_file: bool
) -> tuple[str | None, bool]:
    """What failed, and whether Ctrl-C came. A pipe that is closed or stalled gets no report."""
    try:
        graph.receive(show)
    except KeyboardInterrupt:
        if graph.collector.is_busy and not keeps_file:
            raise
        return None, True
    except OSError as error:
        if not (keeps_file or isinstance(error, DeviceError)):
            raise
        return error.strerror or str(error), False
    return None, False


def _to_baseband(request: Request) -> list[Any]:
    settings = request.settings
    if settings.audio_hz is not None:
        # The filter takes away the mirror image of real samples, and with it any hum.
        edge = settings.width_hz / 2 + settings.audio_margin_hz
        slope = max(settings.audio_margin_hz, settings.width_hz / 20)
        taps = filter.firdes.low_pass(2, settings.sample_rate, edge, slope)
        return [
            filter.freq_xlating_fir_filter_ccf(1, taps, settings.audio_hz, settings.sample_rate)
        ]
    turn = -2 * math.pi * request.offset_hz / settings.sample_rate
    return [blocks.rotator_cc(turn)] if turn else []


class _Collector(Writer):
    """Takes the bytes of the stream that the deframer keeps."""

    assembly: Assembly

    def __init__(self, graph: Flowgraph, source: deframer) -> None:
        super().__init__(graph, np.uint8, self._place)
        self._source = source
        self._position = 0  # of the next byte
        self.heard_at: float | None = None  # when a frame last came

    def _place(self, data: NDArray[np.uint8]) -> None:
        is_stored = _blocks.first_stream(self._source).hash is not None
        tags = self.get_tags_in_window(0, 0, len(data), pmt.intern("offset"))
        starts = {0: self._position} | {
            tag.offset - self.nitems_read(0): pmt.to_uint64(tag.value) for tag in tags
        }
        edges = sorted(starts)
        for first, end in zip(edges, [*edges[1:], len(data)], strict=True):
            self.assembly.add(starts[first], data[first:end].tobytes(), is_stored)
            self._position = starts[first] + end - first
        self.heard_at = time.monotonic()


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
        self.collector = _Collector(self, self._deframer)
        source = request.source
        rounding = source.sample_format.rounding_power if isinstance(source, Recording) else 0
        self.seen = Seen(settings, Spectrum(settings, rounding))
        self._head = []
        if request.seconds is not None:
            samples = int(min(1e18, request.seconds * settings.sample_rate))
            self._head.append(blocks.head(gr.sizeof_gr_complex, samples))
        self._path = [*_to_baseband(request), self._receiver, self.collector]
        if request.plot:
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
        held, watch = recording.sample_format, self.seen.spectrum.take
        samples = Stereo(held, self._settings) if held.is_sound and held.channels == 2 else held
        self._connect_from(Reader(self, file, samples, recording.size, watch, recording.start))

    def collect_into(self, assembly: Assembly, max_size: int | None) -> None:
        """What never goes to the disk can be endless, or be packets."""
        self.collector.assembly = assembly
        most_live = max_size or (MAX_SIZE if assembly.is_on_disk else NO_LIMIT)
        _blocks.keep_first_stream(
            self._deframer, max_size or MAX_SIZE, most_live, not assembly.is_on_disk
        )

    def receive(self, show: Callable[[Status], object]) -> None:
        def is_over() -> bool:
            self._catch_up()
            show(self.status())
            has_all = self.started.is_set() and (not self.gaps() or self._has_heard_the_last())
            return has_all and not self.collector.is_busy

        try:
            if self._watchdog is None:
                self.run_watched(is_over, wind_down=self._source.end)
            else:
                self._watchdog.run(self, is_over)
        finally:
            self._catch_up()

    def _catch_up(self) -> None:
        self.seen.add_frames(_blocks.take_observations(self._deframer))
        self.seen.preambles = self._receiver._synchroniser.preambles()

    def close(self) -> None:
        if self not in abandoned.flowgraphs:  # which may still be running
            self._receiver.close()

    def _has_heard_the_last(self) -> bool:
        """Whether a device has heard the stream end or give way, and no repetition."""
        heard_at, stream = self.collector.heard_at, self.stream()
        has_ended = stream.length >= 0 or stream.saw_another or stream.refused_size > 0
        if self._watchdog is None or heard_at is None or not has_ended:
            return False
        return time.monotonic() - heard_at > PATIENCE_SECONDS + 4 * self._settings.frame_seconds

    def stream(self) -> Any:
        """What the deframer knows of the stream that it keeps."""
        return _blocks.first_stream(self._deframer)

    def gaps(self) -> list[Gap]:
        return self.collector.assembly.ranges.gaps(self.stream().length)

    def status(self) -> Status:
        """Its measurements are those of the last frame, however long ago that came."""
        last, rate_error = self.seen.last_frame, self.seen.sample_rate_error()
        pattern_bits = self._deframer.pattern_bits()
        snr_db = last.level_db - self._settings.ebn0_db(0) if last else None
        return Status(
            # The receiver locks on a preamble, which may lead to no frame, or to one of noise.
            locked=snr_db is not None and snr_db > LEAST_LOCKED_DB and self._receiver.locked(),
            snr_db=snr_db,
            ebn0_db=last.level_db if last else None,
            frequency_offset_hz=self._offset_hz + last.offset_hz if last else None,
            sample_rate_error_ppm=None if rate_error is None else 1e6 * rate_error,
            channel_ber=self._receiver.channel_ber() if last else None,
            frames_good=self._receiver.frames_good(),
            frames_lost=self._receiver.frames_lost(),
            bytes=self.collector.assembly.received,
            pattern_bits=pattern_bits,
            pattern_errors=self._deframer.pattern_errors(),
            ber=self._receiver.ber() if pattern_bits else None,
            overflows=self._watchdog.log.overflows if self._watchdog else 0,
        )
