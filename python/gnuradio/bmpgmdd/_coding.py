"""The blocks that encode, compute LLRs, decode and count errors."""

from typing import Any

from numpy.typing import ArrayLike

from bmpgmdd import _checks
from bmpgmdd._algorithms import DEFAULT_ALGORITHM, suggest_auto
from bmpgmdd._codes import DEFAULT_CODE, Code, as_code, is_continuous
from bmpgmdd._llr import levels_of, points_of
from bmpgmdd._options import decoder_options

from . import _blocks


class _Unchosen(str):
    """A string that equals the default algorithm's name, and shows that the caller chose none."""


UNCHOSEN = _Unchosen(DEFAULT_ALGORITHM)


def suggest_auto_if_unchosen(decoder: Any, algorithm: str, options: dict[str, Any]) -> None:
    """Makes the decoder suggest auto when a frame fails, unless the caller chose an algorithm.

    Weights or a tail are meant for the default algorithm, so they count as a choice.
    """
    if algorithm is UNCHOSEN and options.get("weights") is None and options.get("tail") is None:
        _blocks.advise_on_failure(decoder, suggest_auto('algorithm="auto"'))


def code_string(code: Code) -> str:
    return str(as_code(code))


def _tag_key(name: str, key: str | None) -> str:
    if not isinstance(key, str | None):
        raise TypeError(f"{name} must be a tag's key as a string, not {key!r}")
    return key or ""


class product_encoder(_blocks.product_encoder):
    """Encodes a stream of bits, turning each k information bits into a frame of n code bits.

    The input and the output are bytes that hold one bit each, unless they are packed. If the stream
    ends inside a frame, the block pads the frame with zeros. A tag keeps its relative position
    within its frame or packet.

    Args:
        code: The code, as a code object or a string such as "256,239".
        packed_input: Whether each input byte holds eight bits, most significant first.
        packed_output: Whether each output byte holds eight bits, most significant first.
        length_tag: The key of a tagged stream's length tag. The block then encodes each packet
            separately, and shortens the packet's last frame. A packet can have up to 16 MiB.
    """

    def __init__(
        self,
        code: Code = DEFAULT_CODE,
        *,
        packed_input: bool = False,
        packed_output: bool = False,
        length_tag: str | None = None,
    ) -> None:
        super().__init__(
            code_string(code),
            bool(packed_input),
            bool(packed_output),
            _tag_key("length_tag", length_tag),
        )


class product_decoder(_blocks.product_decoder):
    """Decodes a stream of soft values, turning each frame of n values into k information bits.

    The input is floats, in which a positive value means 1. The output is bytes that hold one bit
    each. The first bit of each frame or packet has the tags "ok", "iterations", "corrected" and
    "plausible", which are defined as in `bmpgmdd.Decoded`. The message port "status" publishes the
    same values as a dictionary. Other tags keep their relative position within their frame or
    packet.

    For an endless code, a frame is one block. The output is delayed by `iterations` blocks for a
    staircase code, and by ten times as many blocks for oFEC.

    Args:
        code: The code, as a code object or a string such as "256,239".
        algorithm: The decoding algorithm. It can be any algorithm of `bmpgmdd.Decoder` except
            "ideal-ibdd". The default is "bmp-gmdd", and "auto" selects the strongest decoder for
            the code.
        frame_tag: The key of a tag that marks the start of a frame. Input before the first tag is
            dropped. If two frames overlap, the block outputs the frame that decodes and matches the
            input better. Without this tag, the stream must start at a frame boundary.
        frames_per_tag: The number of frames that follow each `frame_tag`. The input between those
            frames and the next tag is dropped. None means no limit.
        length_tag: The key of a tagged stream's length tag. Use it to decode the packets of an
            encoder that has a `length_tag`. It cannot be combined with `frame_tag`.
        drop_bad: Whether to drop the frames or packets that are not plausible.
        int8_input: Whether the input is signed bytes in place of floats.
        hard_input: Whether the input is hard decisions, as bytes of 0 and 1.
        packed_output: Whether each output byte holds eight bits, most significant first.
        **options: Further options of `bmpgmdd.Decoder`, such as `iterations` and `threads`.
    """

    def __init__(
        self,
        code: Code = DEFAULT_CODE,
        algorithm: str = UNCHOSEN,
        *,
        frame_tag: str | None = None,
        frames_per_tag: int | None = None,
        length_tag: str | None = None,
        drop_bad: bool = False,
        int8_input: bool = False,
        hard_input: bool = False,
        packed_output: bool = False,
        **options: Any,
    ) -> None:
        super().__init__(
            code_string(code),
            decoder_options(algorithm, **options),
            _tag_key("frame_tag", frame_tag),
            bool(int8_input),
            bool(packed_output),
            0 if frames_per_tag is None else _checks.integer("frames_per_tag", frames_per_tag, 1),
            _tag_key("length_tag", length_tag),
            bool(drop_bad),
            bool(hard_input),
        )
        # The first blocks of an endless stream fail under any decoder.
        if not is_continuous(as_code(code)):
            suggest_auto_if_unchosen(self, algorithm, options)


class pdu_encoder(_blocks.pdu_encoder):
    """Encodes each PDU as one packet, whose last frame is shortened.

    The message port "in" accepts PDUs of 1 byte to 16 MiB. The port "out" publishes each coded
    packet as packed bytes, most significant bit first, with the same metadata.

    Args:
        code: The code, as a code object or a string such as "256,239".
    """

    def __init__(self, code: Code = DEFAULT_CODE) -> None:
        super().__init__(code_string(code))


class pdu_decoder(_blocks.pdu_decoder):
    """Decodes PDUs that hold the soft values of packets from `pdu_encoder`.

    The message port "in" accepts one PDU of floats per packet, in which a positive value means 1.
    The port "out" publishes the packet's bytes. The block adds "ok", "iterations", "corrected" and
    "plausible" to the metadata, as defined in `bmpgmdd.Decoded`.

    Args:
        code: The code, as a code object or a string such as "256,239".
        algorithm: The decoding algorithm. It can be any algorithm of `bmpgmdd.Decoder` except
            "ideal-ibdd". The default is "bmp-gmdd", and "auto" selects the strongest decoder for
            the code.
        drop_bad: Whether to drop the packets that are not plausible.
        int8_input: Whether the PDUs hold signed bytes in place of floats.
        hard_input: Whether the PDUs hold hard decisions, as bytes of 0 and 1.
        **options: Further options of `bmpgmdd.Decoder`, such as `iterations` and `threads`.
    """

    def __init__(
        self,
        code: Code = DEFAULT_CODE,
        algorithm: str = UNCHOSEN,
        *,
        drop_bad: bool = False,
        int8_input: bool = False,
        hard_input: bool = False,
        **options: Any,
    ) -> None:
        settings = decoder_options(algorithm, **options)
        super().__init__(
            code_string(code), settings, bool(int8_input), bool(drop_bad), bool(hard_input)
        )
        suggest_auto_if_unchosen(self, algorithm, options)


class llr_ff(_blocks.llr_ff):
    """Converts real symbols, such as BPSK, PAM or demodulated FSK, to the LLRs of their bits.

    The most significant bit of each symbol comes first, and a positive LLR means 1.

    Args:
        noise_variance: The noise variance per real sample. With None, the block estimates and
            tracks both the variance and the signal's amplitude.
        levels: The 2, 4, 8 or more values of the symbols, in the order of their labels. The default
            is BPSK, in which -1 stands for the bit 0.
        remove_dc: Whether to estimate and subtract a DC offset, such as a frequency offset causes
            in an FSK receiver.
        int8_output: Whether to output signed bytes in units of 1/8 LLR, in place of floats. Use it
            with the decoder's `int8_input`.
        length_tag: The key of a tagged stream's length tag. The block then makes a separate
            estimate for each packet, and changes the tag's value to the number of LLRs.
        differential: Whether the symbols are BPSK from GNU Radio's differential encoder. Their
            polarity may then be reversed.
    """

    def __init__(
        self,
        noise_variance: float | None = None,
        *,
        levels: ArrayLike = (-1, 1),
        remove_dc: bool = False,
        int8_output: bool = False,
        length_tag: str | None = None,
        differential: bool = False,
    ) -> None:
        super().__init__(
            _checks.noise_variance(noise_variance),
            bool(int8_output),
            _tag_key("length_tag", length_tag),
            bool(differential),
            levels_of(levels),
            bool(remove_dc),
        )


class llr_cf(_blocks.llr_cf):
    """Converts complex symbols to the exact LLRs of their bits.

    The most significant bit of each symbol comes first, and a positive LLR means 1.

    Args:
        constellation: A GNU Radio constellation, or a list of points in the order of their labels.
        noise_variance: The noise variance per complex sample, which is the sum of the variances of
            the real and imaginary parts. With None, the block estimates and tracks the variance. It
            then also tracks the signal's amplitude, unless `gains` is set.
        int8_output: Whether to output signed bytes in units of 1/8 LLR, in place of floats. Use it
            with the decoder's `int8_input`.
        length_tag: The key of a tagged stream's length tag. The block then makes a separate
            estimate for each packet, and changes the tag's value to the number of LLRs.
        differential: Whether the symbols come from GNU Radio's differential encoder. They may then
            have any constant phase.
        gains: Whether the block has a second input for the complex channel gain of each symbol.
    """

    def __init__(
        self,
        constellation: Any,
        noise_variance: float | None = None,
        *,
        int8_output: bool = False,
        length_tag: str | None = None,
        differential: bool = False,
        gains: bool = False,
    ) -> None:
        if not isinstance(gains, bool | int):
            raise TypeError("gains must be True or False: the gains come on the second input")
        points, pre_diff_code = points_of(constellation, differential)
        super().__init__(
            points,
            _checks.noise_variance(noise_variance),
            bool(int8_output),
            _tag_key("length_tag", length_tag),
            bool(differential),
            bool(gains),
            pre_diff_code,
        )


class ber_sink(_blocks.ber_sink):
    """Measures the bit error rate (BER) and the frame error rate (FER).

    Connect the information bits that were sent to input 0, and the decoded bits to input 1. The
    block counts only complete frames. When it reaches either limit, it ends the flowgraph, unless
    another sink keeps the flowgraph running.

    Args:
        code: The code, which determines the number of information bits per frame.
        max_frame_errors: The number of frame errors at which to stop. 0 means no limit.
        max_frames: The number of frames at which to stop. 0 means no limit.
    """

    def __init__(
        self, code: Code = DEFAULT_CODE, max_frame_errors: int = 0, max_frames: int = 0
    ) -> None:
        super().__init__(
            code_string(code),
            _checks.integer("max_frame_errors", max_frame_errors, 0, 2**63),
            _checks.integer("max_frames", max_frames, 0, 2**63),
        )


def fec_encoder(code: Code = DEFAULT_CODE) -> Any:
    """Returns an encoder definition for gr-fec's extended, tagged and async encoder blocks.

    Each packet must be a whole number of frames of k bits.

    Args:
        code: The code, as a code object or a string such as "256,239".
    """
    return _blocks.fec_encoder(code_string(code))


def fec_decoder(code: Code = DEFAULT_CODE, algorithm: str = UNCHOSEN, **options: Any) -> Any:
    """Returns a decoder definition for gr-fec's extended, tagged and async decoder blocks.

    Each packet must be a whole number of frames of n soft values.

    Args:
        code: The code, as a code object or a string such as "256,239".
        algorithm: The decoding algorithm. It can be any algorithm of `bmpgmdd.Decoder` except
            "ideal-ibdd". The default is "bmp-gmdd", and "auto" selects the strongest decoder for
            the code.
        **options: Further options of `bmpgmdd.Decoder`, such as `iterations` and `threads`.
    """
    decoder = _blocks.fec_decoder(code_string(code), decoder_options(algorithm, **options))
    suggest_auto_if_unchosen(decoder, algorithm, options)
    return decoder
