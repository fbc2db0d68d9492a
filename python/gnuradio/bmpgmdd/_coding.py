"""The blocks that encode, demodulate, decode and count."""

from typing import Any

from bmpgmdd import _checks
from bmpgmdd._algorithms import DEFAULT_ALGORITHM
from bmpgmdd._codes import DEFAULT_CODE, Code, as_code
from bmpgmdd._llr import labelled_points
from bmpgmdd._options import decoder_options

from . import _blocks


def code_string(code: Code) -> str:
    return str(as_code(code))


class product_encoder(_blocks.product_encoder):
    """k information bits in, n code bits out, a bit a byte.

    If the stream ends inside a frame, zeros fill it. A tag comes out at the same fraction of its
    frame. `packed_input` and `packed_output` take eight bits a byte, most significant first.
    """

    def __init__(
        self, code: Code = DEFAULT_CODE, *, packed_input: bool = False, packed_output: bool = False
    ) -> None:
        super().__init__(code_string(code), bool(packed_input), bool(packed_output))


class product_decoder(_blocks.product_decoder):
    """n soft values in, k information bits out, a bit a byte. A positive value means 1.

    Each frame's first bit has the tags "ok", "iterations" and "corrected", and the port "status"
    gives the same as a dictionary. Other tags come out at the same fraction of their frame.

    Args:
        frame_tag: the key of a tag that marks where a frame starts. Input before the first is
            dropped, and so is a frame that one cuts short.
        int8_input: take signed bytes in place of floats.
        packed_output: give eight bits a byte, most significant first.
        options: those of `bmpgmdd.Decoder`.
    """

    def __init__(
        self,
        code: Code = DEFAULT_CODE,
        algorithm: str = DEFAULT_ALGORITHM,
        *,
        frame_tag: str | None = None,
        int8_input: bool = False,
        packed_output: bool = False,
        **options: Any,
    ) -> None:
        if not isinstance(frame_tag, str | None):
            raise TypeError(f"frame_tag must be a tag's key as a string, not {frame_tag!r}")
        settings = decoder_options(algorithm, **options)
        super().__init__(
            code_string(code), settings, frame_tag or "", bool(int8_input), bool(packed_output)
        )


class llr_ff(_blocks.llr_ff):
    """Real BPSK symbols in, with -1 for 0; LLRs out.

    With no `noise_variance`, it is estimated along with the amplitude, anew every 8,192 symbols.
    `int8_output` gives signed bytes that count eighths of an LLR, for the decoder's `int8_input`.
    """

    def __init__(self, noise_variance: float | None = None, *, int8_output: bool = False) -> None:
        super().__init__(_checks.noise_variance(noise_variance), bool(int8_output))


class llr_cf(_blocks.llr_cf):
    """Complex symbols in; the exact LLR of each of their bits out, most significant first.

    `constellation` is a GNU Radio constellation, or its points in the order of their labels.
    `noise_variance` is the sum over both parts of a sample. With none, it is estimated along with
    the amplitude, anew every 8,192 symbols. `int8_output` is as for `llr_ff`.
    """

    def __init__(
        self, constellation: Any, noise_variance: float | None = None, *, int8_output: bool = False
    ) -> None:
        super().__init__(
            labelled_points(constellation),
            _checks.noise_variance(noise_variance),
            bool(int8_output),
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


def fec_decoder(
    code: Code = DEFAULT_CODE, algorithm: str = DEFAULT_ALGORITHM, **options: Any
) -> Any:
    """A definition for gr-fec's decoders, with the options of `bmpgmdd.Decoder`."""
    return _blocks.fec_decoder(code_string(code), decoder_options(algorithm, **options))
