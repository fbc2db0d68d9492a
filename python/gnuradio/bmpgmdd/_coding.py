"""The blocks that encode, demodulate, decode and count."""

from typing import Any

from numpy.typing import ArrayLike

from bmpgmdd import _checks
from bmpgmdd._algorithms import DEFAULT_ALGORITHM, suggest_auto
from bmpgmdd._codes import DEFAULT_CODE, Code, as_code, is_continuous
from bmpgmdd._llr import levels_of, points_of
from bmpgmdd._options import decoder_options

from . import _blocks


class _Unchosen(str):
    """It equals the default algorithm's name, and shows that the caller gave none."""


UNCHOSEN = _Unchosen(DEFAULT_ALGORITHM)


def suggest_auto_if_unchosen(decoder: Any, algorithm: str, options: dict[str, Any]) -> None:
    """Weights or a tail are meant for the default, so they count as a choice."""
    if algorithm is UNCHOSEN and options.get("weights") is None and options.get("tail") is None:
        _blocks.advise_on_failure(decoder, suggest_auto('algorithm="auto"'))


def code_string(code: Code) -> str:
    return str(as_code(code))


def _tag_key(name: str, key: str | None) -> str:
    if not isinstance(key, str | None):
        raise TypeError(f"{name} must be a tag's key as a string, not {key!r}")
    return key or ""


class product_encoder(_blocks.product_encoder):
    """k information bits in, n code bits out, a bit a byte.

    If the stream ends inside a frame, zeros fill it. A tag comes out at the same fraction of its
    frame or packet.

    Args:
        packed_input, packed_output: eight bits a byte, most significant first.
        length_tag: the key of a tagged stream's length tag. Each packet, of any number of bytes, is
            then coded by itself, with its last frame shortened.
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
    """n soft values in, k information bits out, a bit a byte. A positive value means 1.

    The first bit of each frame, or of each packet, has the tags "ok", "iterations", "corrected" and
    "plausible", and the port "status" gives the same as a dictionary. Other tags come out at the
    same fraction of their frame or packet.

    For an endless code, a frame is one block. It comes out `iterations` blocks later for a
    staircase, and ten times as many for oFEC.

    Args:
        frame_tag: the key of a tag that marks where a frame starts. Input before the first is
            dropped. Of two frames that overlap, the one that decodes and fits better comes out.
        frames_per_tag: how many frames follow each such tag. What lies between is dropped.
        length_tag: the key of a tagged stream's length tag, for packets from an encoder with one.
        drop_bad: give out only the frames, or the packets, that are plausible.
        int8_input: take signed bytes in place of floats.
        hard_input: take bytes of 0 and 1 in place of floats.
        packed_output: give eight bits a byte, most significant first.
        options: those of `bmpgmdd.Decoder`.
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
    """PDUs of 1 byte to 16 MiB on the port "in"; their coded packets on "out", as packed bytes."""

    def __init__(self, code: Code = DEFAULT_CODE) -> None:
        super().__init__(code_string(code))


class pdu_decoder(_blocks.pdu_decoder):
    """PDUs of floats on the port "in", each a coded packet's soft values; its bytes on "out".

    The metadata gains "ok", "iterations", "corrected" and "plausible". The arguments are those of
    `product_decoder`.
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
    """Real symbols in, such as BPSK, PAM or demodulated FSK; the LLR of each of their bits out.

    Args:
        noise_variance: that of one real sample. With none, it is estimated and followed, and so is
            the amplitude.
        levels: 2, 4, 8, ... real values in the order of their labels, whose most significant bit
            comes out first. The default is BPSK, with -1 for 0.
        remove_dc: estimate a DC offset and subtract it, as for an FSK receiver that is off tune.
        int8_output: give signed bytes that count eighths of an LLR, for the decoder's `int8_input`.
        length_tag: the key of a tagged stream's length tag. Each packet then has an estimate of its
            own, and its tag comes out counting LLRs.
        differential: the symbols are BPSK from GNU Radio's differential encoder, with either sign.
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
    """Complex symbols in; the exact LLR of each of their bits out, most significant first.

    Args:
        constellation: a GNU Radio constellation, or its points in the order of their labels.
        noise_variance: the sum over both parts of a sample. With none, it is estimated and
            followed, and so is the amplitude unless there are `gains`.
        int8_output: give signed bytes that count eighths of an LLR, for the decoder's `int8_input`.
        length_tag: the key of a tagged stream's length tag. Each packet then has an estimate of its
            own, and its tag comes out counting LLRs.
        differential: the symbols are from GNU Radio's differential encoder, at any phase.
        gains: a second input has what the channel multiplied each symbol by.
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
    """The sent information bits on input 0, the decoded on input 1. Counts by whole frames.

    It ends the flowgraph at `max_frame_errors` or `max_frames`, unless another sink keeps that
    running. 0 is no limit.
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
    """A definition for gr-fec's encoders. A packet must be whole frames of k bits."""
    return _blocks.fec_encoder(code_string(code))


def fec_decoder(code: Code = DEFAULT_CODE, algorithm: str = UNCHOSEN, **options: Any) -> Any:
    """A definition for gr-fec's decoders, with the options of `bmpgmdd.Decoder`."""
    decoder = _blocks.fec_decoder(code_string(code), decoder_options(algorithm, **options))
    suggest_auto_if_unchosen(decoder, algorithm, options)
    return decoder
