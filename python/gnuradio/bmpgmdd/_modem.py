"""The transmitter and the receiver of the radio link, as hierarchical blocks."""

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

AMPLITUDE = 0.5  # This RMS amplitude keeps the peaks below a converter's full scale.
# These are the numbers of phases in the polyphase tables of the pulse. In the transmitter, this
# resolution keeps the interpolation error 55 dB below the signal.
PHASES_PER_SYMBOL = 512
PHASES_PER_SAMPLE = 32
# The receiver decimates its input to less than twice this number of samples per symbol. That
# bandwidth still contains a signal whose frequency offset equals the symbol rate.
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
    """Returns root-raised-cosine taps for a polyphase filter, and the number of phases."""
    length = round(phases * sps * max(8, 4 / rolloff)) | 1
    taps = filter.firdes.root_raised_cosine(gain * phases, phases * sps, 1, rolloff, length)
    return taps, phases


def _ports(count: int, item_size: int) -> Any:
    return gr.io_signature(count, count, item_size if count else 0)


class _Closable(gr.hier_block2):
    """A hierarchical block with a `close` method.

    A hierarchical block with a message port holds a reference to itself, so GNU Radio never frees
    it.
    """

    _READINGS: tuple[str, ...]  # the methods that query an inner block

    def __init__(self, name: str, inputs: Any, outputs: Any) -> None:
        super().__init__(name, inputs, outputs)
        self._message_edges: list[tuple[Any, str, Any, str]] = []

    def _connect_port(self, source: Any, port: str, target: Any) -> None:
        self.msg_connect(source, port, target, port)
        self._message_edges.append((source, port, target, port))

    def close(self) -> None:
        """Releases the block's buffers. Call this method after the flowgraph has stopped.

        The memory is freed once the flowgraph has also been deleted. The counters keep their last
        values.
        """
        while self._message_edges:
            # For an input port, GNU Radio removes the edge and then fails to find a subscription.
            with contextlib.suppress(RuntimeError):
                self.msg_disconnect(*self._message_edges.pop())
        self.disconnect_all()
        for name in self._READINGS:
            value = getattr(self, name)()
            setattr(self, name, lambda value=value: value)
        for name, held in list(vars(self).items()):
            if isinstance(held, gr.gr_python.block):  # Each inner block holds its buffers.
                delattr(self, name)


class transmitter(_Closable):
    """Frames, encodes and modulates data, for a `receiver` at the other end of a radio link.

    The output is complex baseband samples with an RMS amplitude of 0.5. A burst consists of a
    stream or of consecutive packets, and has the tags "tx_sob", "tx_eob" and "packet_len". A PDU
    with metadata is sent in a separate burst, and its metadata becomes tags on that burst. The
    block appends silence where a sink needs it to send the end of a burst.

    Args:
        code: The code, as a code object or a string such as "256,239".
        modulation: The modulation, which is "bpsk", "qpsk", "8psk" or "16qam".
        sps: The number of samples per symbol, from 2 to 10,000. It need not be an integer.
        rolloff: The roll-off factor of the root-raised-cosine pulse, from 0.2 to 1.
        source: The source of the data. "stream" reads bytes from the input, "pdus" accepts PDUs of
            up to 16 MiB on the message port "pdus", and "test_pattern" generates a pattern from
            which the receiver measures the BER.
        test_frames: The length of the test pattern in frames. With 0, the pattern is endless.
        air: The frame format, 1, 2 or 3. The default is 2, unless the modulation or a call of
            `set_mode` needs format 3. A transmitter that starts in format 3 has the message port
            "mode", which accepts a dictionary with the keys "code" and "modulation".
        identity: The stream ID, from 0 to 2**24 - 1. The default is random, and a fixed ID makes
            the signal repeatable. A receiver joins all frames with the same ID into one stream, so
            use a different ID for different data.
        pad_to: The block pads each burst with silence to a multiple of this number of samples. Use
            it for a sink that sends only full buffers, if the transmitter cannot detect the size of
            those buffers.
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
        shaper = _blocks.pulse_shaper(*_pulse(1, rolloff, AMPLITUDE, PHASES_PER_SYMBOL), sps)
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
        """Changes the code, the modulation or both, starting with the next frame.

        A change selects frame format 3, and no data is lost. A burst of PDUs whose length has
        already been announced in "packet_len" keeps its mode until it ends.

        Args:
            code: The new code. None keeps the current code.
            modulation: The new modulation. None keeps the current modulation.

        Raises:
            ValueError: Frame format 3 cannot signal the code, or `air` is 1 or 2. The mode then
                stays unchanged.
        """
        if "_framer" not in vars(self):
            raise RuntimeError("the transmitter is closed, so its mode cannot change")
        _blocks.set_mode(
            self._framer,
            None if code is None else code_string(code),
            None if modulation is None else check_modulation(modulation),
        )

    def frames(self) -> int:
        """Returns the number of frames generated."""
        return self._framer.frames()

    def pdus_dropped(self) -> int:
        """Returns the number of messages that were dropped.

        A message is dropped if it is not a PDU of a valid length, or if 64 MiB of data is already
        waiting.
        """
        return self._framer.pdus_dropped()


class receiver(_Closable):
    """Synchronises to the signal of a `transmitter`, decodes it, and outputs the data.

    The input is complex baseband samples with any gain, phase and delay. The receiver reads all
    frame formats, and follows the mode (the code and the modulation) that each frame of format 3
    signals. It outputs only data that passed its CRC.

    The receiver has three message outputs. "pdus" publishes each complete packet. "status"
    publishes the decoder's report on each frame, together with the frame's "code", "modulation",
    "snr_db", "margin_db" and "frequency_offset". "symbols" publishes a PDU with the first symbols
    of a frame, for a constellation display.

    Args:
        code: The code of a transmitter that uses frame format 1 or 2.
        modulation: The modulation of a transmitter that uses frame format 1 or 2. Those formats
            have only "bpsk" and "qpsk", so with "8psk" or "16qam" the receiver reads only format 3.
        sps: The number of samples per symbol at the input, from 2 to 10,000. It may differ from the
            transmitter's.
        rolloff: The roll-off factor of the pulse, which must equal the transmitter's.
        stream: Whether the block has a stream output, which carries the bytes of every good frame.
        algorithm: The decoding algorithm. It can be any algorithm of `bmpgmdd.Decoder` except
            "ideal-ibdd". The default is "bmp-gmdd", and "auto" selects the strongest decoder for
            the code.
        **options: Further options of `bmpgmdd.Decoder`, except for `positive_bit` and `hard_input`.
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
        # These two arguments apply only to formats 1 and 2, which have at most 2 bits per symbol.
        self._synchroniser = _blocks.frame_synchroniser(str(code), min(bits, 2))
        if format_for(modulation, None) == SIGNALLING_FORMAT:
            self._synchroniser.take_only(SIGNALLING_FORMAT)

        front = []
        if (decimation := int(sps / FRONT_END_SPS)) > 1:
            front.append(filter.fir_filter_ccf(decimation, filter.firdes.low_pass(1, sps, 2, 0.5)))
            sps /= decimation
        front.append(_blocks.front_end(*_pulse(sps, rolloff, 1, PHASES_PER_SAMPLE), sps, rolloff))
        self.connect(self, *front, self._synchroniser, decoder, tail)
        self.connect(tail, self if stream else blocks.null_sink(1))
        for block, port in ((tail, "pdus"), (tail, "status"), (self._synchroniser, "symbols")):
            self.message_port_register_hier_out(port)
            self._connect_port(block, port, self)

    def locked(self) -> bool:
        """Returns whether the receiver is currently synchronised to arriving frames."""
        return self._synchroniser.locked()

    def snr_db(self) -> float:
        """Returns the Es/N0 of the last frame in dB, or NaN while no frames are arriving."""
        snr = self._synchroniser.snr()
        return 10 * math.log10(snr) if snr > 0 else math.nan

    def margin_db(self) -> float:
        """Returns the link margin of the last frame in dB, or NaN while no frames are arriving.

        The margin is the frame's Es/N0 minus the Es/N0 at which its mode loses 1% of frames in
        Gaussian noise. The first call for each mode finds that Es/N0 by a short simulation.
        """
        snr_db, mode = self.snr_db(), self._last_mode()
        return math.nan if mode is None or math.isnan(snr_db) else snr_db - self._needed_db(*mode)

    def _last_mode(self) -> tuple[str, str] | None:
        return _blocks.last_mode(self._deframer)

    def frequency_offset(self) -> float:
        """Returns the last frame's carrier frequency offset, as a fraction of the symbol rate."""
        return self._synchroniser.cfo()

    def channel_ber(self) -> float:
        """Returns the BER before decoding.

        The errors are counted in good frames, and estimated in lost frames.
        """
        return _blocks.channel_ber(self._deframer)

    def ber(self) -> float:
        """Returns the BER of a test pattern after decoding, over the frames that were detected."""
        return self._deframer.pattern_errors() / max(1, self._deframer.pattern_bits())

    def frames_good(self) -> int:
        """Returns the number of frames that passed their CRC."""
        return self._deframer.frames_good()

    def frames_lost(self) -> int:
        """Returns the number of frames that failed their CRC or are missing between good frames."""
        return self._deframer.frames_lost()

    def headers_lost(self) -> int:
        """Returns the number of format 3 frames with a detected preamble but a damaged header.

        These frames also count in `frames_lost`.
        """
        return _blocks.headers_lost(self._deframer)

    def packets_lost(self) -> int:
        """Returns the number of packets missing between complete packets from the same sender.

        This count needs frame format 2 or 3.
        """
        return self._deframer.packets_lost()

    def reset_counters(self) -> None:
        """Resets the counters and the error rates to zero."""
        if "_deframer" not in vars(self):
            raise RuntimeError("the receiver is closed, so its counts are final")
        _blocks.reset_counters(self._deframer)
