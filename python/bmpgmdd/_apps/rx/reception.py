"""The flowgraph of `rx`."""

import contextlib
import math
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO

import numpy as np
import pmt

from gnuradio import blocks, filter, gr
from gnuradio.bmpgmdd import _blocks, receiver

from ..common import abandoned
from ..common.flowgraph import Flowgraph, Reader, Writer
from ..devices.device import Device
from ..devices.watchdog import DeviceError, Watchdog
from ..recordings.recording import Recording
from .collectors import PacketForwarder, StreamCollector
from .monitor import Seen
from .outcome import Status
from .request import Request
from .spectrum import Spectrum
from .stereo import Stereo

SHOWN_SYMBOLS = 4096
# A frame with a lower Es/N0 than this is a false detection in noise.
LEAST_LOCKED_DB = -6

Show = Callable[[Status], object]


@contextlib.contextmanager
def opened(request: Request) -> Iterator["Reception"]:
    """Yields the flowgraph with its source, but still without a collector."""
    graph, source = Reception(request), request.source
    with contextlib.ExitStack() as stack:
        stack.callback(graph.close)
        if isinstance(source, Device):
            graph.listen_to(source)
        else:
            graph.read(source, stack.enter_context(source.open()))
        yield graph


def _to_baseband(request: Request) -> list[Any]:
    settings = request.settings
    if settings.audio_hz is not None:
        # The filter removes the negative-frequency image of the real samples, and any mains hum.
        edge = settings.width_hz / 2 + settings.audio_margin_hz
        slope = max(settings.audio_margin_hz, settings.width_hz / 20)
        taps = filter.firdes.low_pass(2, settings.sample_rate, edge, slope)
        return [
            filter.freq_xlating_fir_filter_ccf(1, taps, settings.audio_hz, settings.sample_rate)
        ]
    turn = -2 * math.pi * request.offset_hz / settings.sample_rate
    return [blocks.rotator_cc(turn)] if turn else []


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
    """The receiver. `listen_to` or `read` gives it a source, and `receive` a collector."""

    _collector: StreamCollector | PacketForwarder

    def __init__(self, request: Request) -> None:
        super().__init__()
        self._request, settings = request, request.settings
        self._watchdog: Watchdog | None = None
        self._receiver = receiver(
            settings.code,
            settings.modulation,
            settings.sps,
            rolloff=settings.rolloff,
            **request.options,
        )
        if settings.air is not None:
            self._receiver._synchroniser.take_only(settings.air)
        self.deframer = self._receiver._deframer
        source = request.source
        rounding = source.sample_format.rounding_power if isinstance(source, Recording) else 0
        self.seen = Seen(settings, Spectrum(settings, rounding))
        self._catch_up()  # The deframer keeps its observations only from now on.
        self._head = []
        if request.seconds is not None:
            samples = int(min(1e18, request.seconds * settings.sample_rate))
            self._head.append(blocks.head(gr.sizeof_gr_complex, samples))
        self._path = [*_to_baseband(request), self._receiver]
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
            # A blocked output stalls the flowgraph, which must not count as a device failure.
            is_due=lambda: not self._collector.is_busy,
        )

    def read(self, recording: Recording, file: BinaryIO) -> None:
        held, watch = recording.sample_format, self.seen.spectrum.take
        is_stereo = held.is_sound and held.channels == 2
        samples = Stereo(held, self._request.settings) if is_stereo else held
        self._connect_from(Reader(self, file, samples, recording.size, watch, recording.start))

    def receive(
        self,
        collector: StreamCollector | PacketForwarder,
        show: Show,
        has_all: Callable[[], bool],
        is_output_safe: bool,
    ) -> tuple[str | None, bool]:
        """Runs until `has_all` returns True or the source ends.

        Returns the message of any failure, and whether the user pressed Ctrl-C.

        `is_output_safe` is false for a pipe. If a pipe is closed or stalled, no report can follow,
        so the error or the interrupt is raised.
        """
        self._collector = collector
        self.connect(self._receiver, collector)

        def is_over() -> bool:
            self._catch_up()
            show(self.status())
            return self.started.is_set() and has_all() and not collector.is_busy

        try:
            if self._watchdog is None:
                self.run_watched(is_over, wind_down=self._source.end)
            else:
                self._watchdog.run(self, is_over)
        except KeyboardInterrupt:
            if collector.is_busy and not is_output_safe:
                raise
            return None, True
        except OSError as error:
            if not (is_output_safe or isinstance(error, DeviceError)):
                raise
            return error.strerror or str(error), False
        finally:
            self._catch_up()
        return None, False

    def _catch_up(self) -> None:
        self.seen.add_frames(_blocks.take_observations(self.deframer))
        self.seen.preambles = self._receiver._synchroniser.preambles()
        self.seen.headers_lost = self._receiver.headers_lost()

    def close(self) -> None:
        if self not in abandoned.flowgraphs:  # An abandoned flowgraph may still be running.
            self._receiver.close()

    def status(self) -> Status:
        """Returns the counts so far, with the measurements of the last frame, however old."""
        last, rate_error = self.seen.last_frame, self.seen.sample_rate_error()
        settings, pattern_bits = self.seen.settings, self.deframer.pattern_bits()
        snr_db = last.level_db - settings.ebn0_db(0) if last else None
        return Status(
            # The receiver locks on a preamble, which may be followed by no frame or by noise.
            locked=snr_db is not None and snr_db > LEAST_LOCKED_DB and self._receiver.locked(),
            code=settings.code if last else None,
            modulation=settings.modulation if last else None,
            snr_db=snr_db,
            ebn0_db=last.level_db if last else None,
            margin_db=self.seen.margin_db(self._request.decoder),
            frequency_offset_hz=self._request.offset_hz + last.offset_hz if last else None,
            sample_rate_error_ppm=None if rate_error is None else 1e6 * rate_error,
            channel_ber=self._receiver.channel_ber() if last else None,
            frames_good=self._receiver.frames_good(),
            frames_lost=self._receiver.frames_lost(),
            headers_lost=self._receiver.headers_lost(),
            bytes=self._collector.received,
            packets=self.deframer.packets(),
            packets_lost=self._receiver.packets_lost(),
            pattern_bits=pattern_bits,
            pattern_errors=self.deframer.pattern_errors(),
            ber=self._receiver.ber() if pattern_bits else None,
            overflows=self._watchdog.log.overflows if self._watchdog else 0,
        )
