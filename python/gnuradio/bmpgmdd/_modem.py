"""The two ends of a radio link."""

import contextlib
import math
from functools import partial
from typing import Any

from bmpgmdd import _checks
from bmpgmdd._codes import DEFAULT_CODE, Code, as_code
from bmpgmdd._options import decoder_options
from bmpgmdd._waveform import (
    SIGNALLING_FORMAT,
    check_modulation,
    check_signal,
    format_for,
    needed_esn0_db,
)
from gnuradio import blocks, filter, gr

from . import _blocks
from ._coding import UNCHOSEN, code_string, suggest_auto_if_unchosen
from ._framing import checked_source, deframer

AMPLITUDE = 0.5  # RMS, which keeps the peaks below a converter's full scale
# The pulse is tabulated this finely. In the transmitter, that keeps its errors 55 dB down.
PHASES_A_SYMBOL = 512
PHASES_A_SAMPLE = 32
# The front end takes up to twice this. It holds a signal that is a whole symbol rate off.
FRONT_END_SPS = 4
MOST_PAD_TO = 2**30
_SET_BY_THE_RECEIVER = {
    "positive_bit",
    "frame_tag",
    "frames_per_tag",
    "length_tag",
    "drop_bad",
    "int8_input",
    "hard_input",
    "packed_output",
}


def _pulse(sps: float, rolloff: float, gain: float, phases: int) -> tuple[Any, int]:
    """A root raised cosine with so many taps for each of the `sps` samples of a symbol."""
    length = round(phases * sps * max(8, 4 / rolloff)) | 1
    taps = filter.firdes.root_raised_cosine(gain * phases, phases * sps, 1, rolloff, length)
    return taps, phases


def _ports(count: int, item_size: int) -> Any:
    return gr.io_signature(count, count, item_size if count else 0)


class _Closable(gr.hier_block2):
    """A hierarchical block with a message port holds itself, so GNU Radio never frees it."""

    _READINGS: tuple[str, ...]  # the methods that ask an inner block

    def __init__(self, name: str, inputs: Any, outputs: Any) -> None:
        super().__init__(name, inputs, outputs)
        self._message_edges: list[tuple[Any, str, Any, str]] = []

    def _connect_port(self, source: Any, port: str, target: Any) -> None:
        self.msg_connect(source, port, target, port)
        self._message_edges.append((source, port, target, port))

    def close(self) -> None:
        """Frees its buffers, once its flowgraph has gone too. Its counts keep their values."""
        while self._message_edges:
            # For an input port, GNU Radio removes the edge and then fails to find a subscription.
            with contextlib.suppress(RuntimeError):
                self.msg_disconnect(*self._message_edges.pop())
        self.disconnect_all()
        for name in self._READINGS:
            value = getattr(self, name)()
            setattr(self, name, lambda value=value: value)
        for name, held in list(vars(self).items()):
            if isinstance(held, gr.gr_python.block):  # each holds its buffers
                delattr(self, name)


class transmitter(_Closable):
    """Data in; complex baseband samples of RMS amplitude 0.5 out.

    Each burst, a stream or some packets, has the tags "tx_sob", "tx_eob" and "packet_len". A PDU
    with metadata has a burst of its own, with that as tags too.
    Silence is added where a sink needs that to send all of a burst.

    Args:
        modulation: "bpsk", "qpsk", "8psk" or "16qam".
        sps: samples a symbol, any number from 2 up.
        rolloff: of the root-raised-cosine pulse.
        source, test_frames, identity: as for `framer`.
        air: the frame format, 1, 2 or 3. The default is 2, unless the modulation or `set_mode`
            needs 3. A transmitter that starts in format 3 has the message port "mode".
        pad_to: silence fills each burst up to a multiple of this many samples. It is for a sink
            that sends only whole buffers, and whose buffer size the transmitter cannot see.
    """

    _READINGS = ("frames", "pdus_dropped")

    def __init__(
        self,
        code: Code = DEFAULT_CODE,
        modulation: str = "bpsk",
        sps: float = 4,
        *,
        rolloff: float = 0.35,
        source: str = "stream",
        test_frames: int = 0,
        air: int | None = None,
        identity: int | None = None,
        pad_to: int | None = None,
    ) -> None:
        code, bits = as_code(code), check_signal(modulation, sps, rolloff)
        multiple = 1 if pad_to is None else _checks.integer("pad_to", pad_to, 1, MOST_PAD_TO)
        version = format_for(modulation, air)
        head = _blocks.modulator(
            (str(code), modulation),
            version,
            air in (None, SIGNALLING_FORMAT),
            *checked_source(source, test_frames, identity),
        )
        super().__init__(
            "bmpgmdd_transmitter",
            _ports(int(source == "stream"), 1),
            _ports(1, gr.sizeof_gr_complex),
        )
        self._framer = head
        shaper = _blocks.pulse_shaper(*_pulse(1, rolloff, AMPLITUDE, PHASES_A_SYMBOL), sps)
        self._drain = _blocks.device_drain(multiple)
        self.connect(head, shaper, self._drain, self)
        if source == "stream":
            self.connect(self, head)
        elif source == "pdus":
            self._drain.set_pace_of(head, int(sps * code.n / bits))
            self.message_port_register_hier_in("pdus")
            self._connect_port(self, "pdus", head)
        # A connected message port keeps a block alive until close(). Programs that use the older
        # formats may never call that, so only format 3 gets this port.
        if version == SIGNALLING_FORMAT:
            self.message_port_register_hier_in("mode")
            self._connect_port(self, "mode", head)

    def set_mode(self, code: Code | None = None, modulation: str | None = None) -> None:
        """Changes the code, the modulation or both, from the next frame that is made.

        A change selects frame format 3, and no data is lost. A burst of PDUs whose length has been
        given in "packet_len" keeps its mode to its end.

        Raises:
            ValueError: if format 3 cannot name the code, or if `air` is 1 or 2. The mode then stays
                as it is.
        """
        if "_framer" not in vars(self):
            raise RuntimeError("the transmitter is closed, so its mode cannot change")
        _blocks.set_mode(
            self._framer,
            None if code is None else code_string(code),
            None if modulation is None else check_modulation(modulation),
        )

    def frames(self) -> int:
        """Frames made."""
        return self._framer.frames()

    def pdus_dropped(self) -> int:
        """Messages that were no PDUs of a possible length, or that found 64 MiB waiting."""
        return self._framer.pdus_dropped()


class receiver(_Closable):
    """Complex baseband samples in, at any gain, phase and delay; data that passed its CRC out.

    It reads all frame formats, and follows the mode that each frame of format 3 names. Whole
    packets go to the port "pdus". The port "status" has the decoder's report on each frame with its
    "code", "modulation", "snr_db", "margin_db" and "frequency_offset", and "symbols" has a PDU of
    the frame's first symbols, for a display.

    Args:
        code, modulation: those of a transmitter in frame format 1 or 2. Those formats have no
            "8psk" or "16qam", so with one of these the receiver reads only format 3.
        sps, rolloff: as for `transmitter`. Only `sps` may differ from its.
        stream: whether there is an output, with the bytes of every good frame.
        algorithm, options: as for `bmpgmdd.Decoder`, but for `positive_bit`.
    """

    _READINGS = (
        "locked",
        "snr_db",
        "frequency_offset",
        "channel_ber",
        "ber",
        "frames_good",
        "frames_lost",
        "headers_lost",
        "packets_lost",
        "_last_mode",
    )

    def __init__(
        self,
        code: Code = DEFAULT_CODE,
        modulation: str = "bpsk",
        sps: float = 4,
        *,
        rolloff: float = 0.35,
        stream: bool = True,
        algorithm: str = UNCHOSEN,
        **options: Any,
    ) -> None:
        code, bits = as_code(code), check_signal(modulation, sps, rolloff)
        if fixed := sorted(options.keys() & _SET_BY_THE_RECEIVER):
            raise TypeError(f"the receiver sets its decoder's {fixed[0]} itself")
        tail = deframer(code)
        settings = decoder_options(algorithm, **options)
        decoder = _blocks.link_decoder(str(code), settings)
        suggest_auto_if_unchosen(decoder, algorithm, options)
        super().__init__(
            "bmpgmdd_receiver", _ports(1, gr.sizeof_gr_complex), _ports(int(bool(stream)), 1)
        )
        self._deframer = tail
        self._needed_db = partial(needed_esn0_db, decoder=settings)
        _blocks.set_decoder(tail, settings)
        # These two arguments apply only to formats 1 and 2, which have at most two bits a symbol.
        self._synchroniser = _blocks.frame_synchroniser(str(code), min(bits, 2))
        if format_for(modulation, None) == SIGNALLING_FORMAT:
            self._synchroniser.take_only(SIGNALLING_FORMAT)

        front = []
        if (decimation := int(sps / FRONT_END_SPS)) > 1:
            front.append(filter.fir_filter_ccf(decimation, filter.firdes.low_pass(1, sps, 2, 0.5)))
            sps /= decimation
        front.append(_blocks.front_end(*_pulse(sps, rolloff, 1, PHASES_A_SAMPLE), sps, rolloff))
        self.connect(self, *front, self._synchroniser, decoder, tail)
        self.connect(tail, self if stream else blocks.null_sink(1))
        for block, port in ((tail, "pdus"), (tail, "status"), (self._synchroniser, "symbols")):
            self.message_port_register_hier_out(port)
            self._connect_port(block, port, self)

    def locked(self) -> bool:
        """Whether frames are arriving."""
        return self._synchroniser.locked()

    def snr_db(self) -> float:
        """The Es/N0 of the last frame in dB, or NaN while no frames are arriving."""
        snr = self._synchroniser.snr()
        return 10 * math.log10(snr) if snr > 0 else math.nan

    def margin_db(self) -> float:
        """The last frame's Es/N0 above what its mode needs, in dB, or NaN while none are arriving.

        A mode needs the Es/N0 at which it loses one frame in a hundred in Gaussian noise. The first
        call for each mode finds that level by a short simulation.
        """
        snr_db, mode = self.snr_db(), self._last_mode()
        return math.nan if mode is None or math.isnan(snr_db) else snr_db - self._needed_db(*mode)

    def _last_mode(self) -> tuple[str, str] | None:
        return _blocks.last_mode(self._deframer)

    def frequency_offset(self) -> float:
        """The carrier frequency offset (CFO) of the last frame, as a share of the symbol rate."""
        return self._synchroniser.cfo()

    def channel_ber(self) -> float:
        """The error rate before decoding: counted in good frames, and estimated in lost ones."""
        return _blocks.channel_ber(self._deframer)

    def ber(self) -> float:
        """The error rate of a test pattern after decoding, over the frames that were found."""
        return self._deframer.pattern_errors() / max(1, self._deframer.pattern_bits())

    def frames_good(self) -> int:
        """Frames that passed their CRC."""
        return self._deframer.frames_good()

    def frames_lost(self) -> int:
        """Frames that failed it, or are missing between good ones."""
        return self._deframer.frames_lost()

    def headers_lost(self) -> int:
        """The lost frames of format 3 whose preamble was found, but whose header was damaged."""
        return _blocks.headers_lost(self._deframer)

    def packets_lost(self) -> int:
        """Packets that are missing between whole ones of the same sender, from format 2 on."""
        return self._deframer.packets_lost()

    def reset_counters(self) -> None:
        """Starts the counts and the error rates afresh."""
        if "_deframer" not in vars(self):
            raise RuntimeError("the receiver is closed, so its counts are final")
        _blocks.reset_counters(self._deframer)
