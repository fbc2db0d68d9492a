"""The NumPy interface to the decoders."""

import warnings
from dataclasses import InitVar, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks, _core
from ._algorithms import DEFAULT_ALGORITHM
from ._codes import Code, as_code, components_of, independent_parts
from ._options import Weights, decoder_options, options_among


@dataclass(frozen=True)
class Decoded:
    """The result of decoding.

    Each field other than `bits` has one value per frame, or a single value for a packet.
    """

    bits: _checks.Bits
    """The decoded information bits, of shape (..., k)."""
    ok: NDArray[np.bool_]
    """Whether the decoder found a codeword, and the frame passed the code's CRC if it has one.

    Without a CRC, the codeword may differ from the one that was sent. A frame that consists only of
    erasures is never `ok`.
    """
    iterations: NDArray[np.int32]
    """The number of iterations started, including the tail.

    It is 0 for a frame that arrived as a codeword.
    """
    corrected: NDArray[np.int32]
    """The number of the n code bits whose decision differs from the channel's hard decision."""
    if TYPE_CHECKING:
        plausible: NDArray[np.bool_] = ...  # type: ignore[assignment]
        """Whether the frame is `ok` and is unlikely to result from noise, a cycle slip or a shift.

        The codeword must be nearer to the input than noise would come, and the decoder must not
        have replaced a row or a column. Only a CRC shows that the data is correct.
        """
    else:
        # `plausible` is not a field of the dataclass, so that `astuple` returns four values.
        plausible: InitVar[NDArray[np.bool_] | None] = None

        def __post_init__(self, plausible: NDArray[np.bool_] | None) -> None:
            object.__setattr__(self, "plausible", plausible)


@dataclass(frozen=True, kw_only=True)
class SoftDecoded(Decoded):
    """The result of `Decoder.decode_soft`, which adds two fields to those of `Decoded`."""

    codeword: _checks.Bits
    """The decisions on all n code bits, in the order of the input.

    For a product code, they form a codeword if the frame is `ok`.
    """
    posterior: NDArray[np.float32]
    """The LLR of each of the n bits after decoding. Its sign is that of the decision."""


@dataclass(frozen=True)
class Trace:
    """The result of `Decoder.trace`. Each field has the shape (..., half-iterations)."""

    bit_errors: NDArray[np.int64]
    """The number of incorrect decisions among the n code bits after the half-iteration."""
    bdd_calls: NDArray[np.int64]
    """The number of bounded distance decodings, one for each erasure trial or test pattern."""
    failures: NDArray[np.int64]
    """The number of rows or columns that are not codewords after the half-iteration."""
    miscorrections: NDArray[np.int64]
    """The number of rows or columns that the half-iteration changed into an incorrect codeword."""


class Decoder:
    """Decodes frames of soft values or hard decisions in NumPy arrays.

    Several threads may use one decoder at the same time, and a decoder can be pickled. An option
    that has no effect on the code or the algorithm causes a warning. `weights` can also be the name
    of a file that `bmpgmdd tune` wrote.

    Args:
        code: A `ProductCode`, a `StaircaseCode`, an `OfecCode`, or a code string such as "256,239".
            A `BCH` stands for the product code that has it in both dimensions.
        algorithm: The decoding algorithm. "auto" selects the strongest decoder for the code. The
            others are "bmp-gmdd", "bmp-chase", "tpd", "igmdd-sr", "ibdd-sr", "anchor", "ibdd" and
            "ideal-ibdd".
        iterations: The maximum number of iterations, including the tail. One iteration decodes all
            rows and then all columns. For a staircase code, this is the length of the window in
            blocks. For oFEC, it is the number of times that each component word is decoded.
        tail: The number of final iterations that run plain iBDD. It applies to the algorithms that
            have weights: bmp-gmdd, igmdd-sr and ibdd-sr. The default is 2, or iterations - 1 if
            that is smaller.
        weights: The weights with which the decisions of a row or column are added to the channel
            LLRs, in LLR units. Give one weight for each iteration before the tail. The default is
            chosen for the code.
        llr_scale: The factor that converts the input to true LLRs. With auto, the decoder estimates
            the factor for each frame.
        positive_bit: The bit that a positive soft value stands for. GNU Radio uses 1, and the
            BMP-GMDD paper uses 0.
        threads: The number of decoding threads. The output does not depend on it.
        test_bits: The number of least reliable bits that the Chase search flips in each component
            word. It applies to tpd, bmp-chase and auto.
        passes: The number of decoding passes over the window of a staircase code after each new
            block. The default is chosen for the algorithm.
        post_process: Whether to post-process a frame of a product code that fails in only a few
            rows and columns. The decoder flips the bits where those rows and columns cross and then
            continues, which lowers the error floor.
        hard_input: Whether the input is bits of 0 and 1 in place of soft values. If the algorithm
            fails on such a frame, the decoder also tries iBDD.
    """

    _hard_input = False  # Pickles from older releases lack this attribute.

    def __init__(
        self,
        code: Code,
        algorithm: str = DEFAULT_ALGORITHM,
        iterations: int = 10,
        tail: int | None = None,
        weights: Weights = None,
        llr_scale: float | str = "auto",
        positive_bit: int = 1,
        threads: int = 1,
        test_bits: int = 5,
        passes: int | None = None,
        post_process: bool = False,
        *,
        hard_input: bool = False,
    ) -> None:
        given = options_among(locals())
        self.code = as_code(code)
        self.algorithm = algorithm
        self._options = decoder_options(algorithm, **given)
        self._hard_input = bool(hard_input)
        self._decoder = _core.Decoder(self.code._code, self._options, self._hard_input)
        for warning in _core.unused_options(self.code._code, self._options):
            warnings.warn(warning, stacklevel=2)

    # The C++ decoder cannot be pickled, so it is rebuilt from the options.
    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_decoder"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._decoder = _core.Decoder(self.code._code, self._options, self._hard_input)

    @property
    def weights(self) -> tuple[float, ...]:
        """The weights in use, in LLR units.

        Each weight is a multiple of 0.25. The maximum is 16, which outweighs any channel value.
        """
        return tuple(self._decoder.options()["weights"])

    @property
    def simd_target(self) -> str:
        """The SIMD instruction set in use, such as "AVX2"."""
        return self._decoder.simd_target

    def decode(self, llr: ArrayLike, sent: ArrayLike | None = None) -> Decoded:
        """Decodes a batch of frames.

        For an endless code, the last two axes hold consecutive blocks, which can start anywhere in
        the stream. Each call decodes an independent segment, and the blocks at both ends of the
        segment are not `ok`.

        Args:
            llr: The soft values, of shape (..., n), or bits if the decoder has `hard_input`. Zero
                and NaN are erasures. Arrays of float32 and int8 are read without a copy.
            sent: The code bits that were sent, in the shape of `llr`. The algorithm "ideal-ibdd"
                requires them, and the other algorithms do not accept them.

        Returns:
            The information bits, and a report on each frame.
        """
        soft = self._frames(llr)
        sent = None if sent is None else _sent_frames(sent, soft.shape)
        shape = soft.shape[:-1]
        bits = np.empty((*shape, self.code.k), np.uint8)
        parts = zip(*(independent_parts(self.code, each) for each in (soft, bits)), strict=True)
        tables = [self._decoder.decode(values, out, sent) for values, out in parts]
        reports = tables[0] if len(tables) == 1 else np.hstack([np.empty((4, 0), "i4"), *tables])
        return _decoded(bits, reports.reshape(4, *shape))

    def decode_soft(self, llr: ArrayLike) -> SoftDecoded:
        """Decodes as `decode` does, and also returns the posterior LLR of every code bit.

        The algorithm must be "tpd", "bmp-chase" or "auto". The posteriors are in LLR units,
        whatever the units of the input.

        If the input is true LLRs, create the decoder with `llr_scale=1`. The posterior minus the
        input is then the extrinsic LLR. The exception is a bit whose evidence contradicts the
        decision: its posterior has the sign of the decision and a magnitude of 1/64.

        Args:
            llr: The soft values, of shape (..., n).

        Returns:
            The result of `decode`, with the decisions on all code bits and their posterior LLRs.
        """
        soft = self._frames(llr)
        bits, reports, codeword, posterior = self._decoder.decode_soft(soft)
        shape = soft.shape[:-1]
        return SoftDecoded(
            **vars(_decoded(bits.reshape(*shape, self.code.k), reports.reshape(4, *shape))),
            codeword=codeword.reshape(soft.shape),
            posterior=posterior.reshape(soft.shape),
        )

    def trace(self, llr: ArrayLike, sent: ArrayLike) -> Trace:
        """Decodes as `decode` does, and counts the errors and the work of each half-iteration.

        Args:
            llr: The soft values, of shape (..., n).
            sent: The code bits that were sent, in the shape of `llr`.

        Returns:
            The counts for each frame and half-iteration. After the last half-iteration of a frame,
                its `bit_errors` stay constant and its other counts are 0.
        """
        soft = self._frames(llr)
        table = self._decoder.trace(soft, _sent_frames(sent, soft.shape))
        counts = table.reshape(*soft.shape[:-1], table.shape[1] // 4, 4)
        return Trace(*np.moveaxis(counts, -1, 0).copy())

    def decode_packet(self, llr: ArrayLike) -> Decoded:
        """Decodes one packet that the code's `encode_packet` produced.

        Args:
            llr: The soft values of the packet, in a one-dimensional array. Up to seven values of
                padding may follow the packet, and are ignored.

        Returns:
            One result for the packet. `numpy.packbits` converts its `bits` to the packet's bytes.
                The packet is `ok` or `plausible` if all its frames are. `iterations` is the maximum
                over the frames, and `corrected` is the sum.
        """
        if np.ndim(llr) != 1:
            raise ValueError(
                f"llr must be one packet on one axis, but has the shape {np.shape(llr)}"
            )
        bits, report = self._decoder.decode_packet(self._input(llr, np.size(llr)))
        return _decoded(bits, report.reshape(4))

    def _frames(self, llr: ArrayLike) -> NDArray[Any]:
        values = _checks.real_array("hard input" if self._hard_input else "llr", llr)
        if values.shape[-1:] != (self.code.n,):
            self._refuse_component_words(values.shape)
        return self._input(values, self.code.n)

    def _refuse_component_words(self, shape: tuple[int, ...]) -> None:
        for component in components_of(self.code):
            if shape[-1:] == (component.n,):
                raise ValueError(
                    f"llr must have the shape (..., {self.code.n}), not {shape}. A Decoder takes "
                    "whole frames, each flattened onto the last axis. For single words of "
                    f"{component.n} bits, use BCH.decode or BCH.decode_soft"
                )

    def _input(self, llr: ArrayLike, size: int) -> NDArray[Any]:
        if self._hard_input:
            return _checks.bits("hard input", llr, size).view(np.int8)
        soft = _checks.frames("llr", llr, size)
        if soft.dtype.kind in "bu":
            raise TypeError(f"llr must be signed, not {soft.dtype}; for bits, give hard_input=True")
        return _checks.contiguous(soft, np.int8 if soft.dtype == np.int8 else np.float32)


class Stream:
    """Decodes one stream of an endless code piece by piece, with the delay of the window."""

    def __init__(self, decoder: Decoder) -> None:
        self._decoder, self._stream = decoder, decoder._decoder.new_stream()

    def decode(self, llr: ArrayLike) -> Decoded:
        """Accepts the next blocks, and returns the blocks that have left the window."""
        return _decoded(*self._stream.push(self._decoder._frames(llr)))

    def finish(self) -> Decoded:
        """Ends the stream, and returns the blocks that were still in the window."""
        return _decoded(*self._stream.finish())


def _sent_frames(sent: ArrayLike, shape: tuple[int, ...]) -> _checks.Bits:
    frames = _checks.bits("sent", sent, shape[-1])
    if frames.shape != shape:
        raise ValueError(f"sent has the shape {frames.shape}, but llr has {shape}")
    return frames


def _decoded(bits: _checks.Bits, reports: NDArray[np.int32]) -> Decoded:
    ok, iterations, corrected, plausible = reports
    return Decoded(bits, ok != 0, iterations, corrected, plausible != 0)
