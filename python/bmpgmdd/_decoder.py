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
    """Information bits, and one value of each other field for each frame, or for a packet."""

    bits: _checks.Bits
    ok: NDArray[np.bool_]
    """The decision is a codeword, and any CRC is right. Never for a frame of erasures alone."""
    iterations: NDArray[np.int32]
    """The iterations begun, the tail included; 0 for a frame that arrived as a codeword."""
    corrected: NDArray[np.int32]
    """How many of the n decisions differ from the channel's."""
    if TYPE_CHECKING:
        plausible: NDArray[np.bool_] = ...  # type: ignore[assignment]
        """`ok`, nearer to the input than noise would come, and with no row or column replaced."""
    else:
        # It is no field of the dataclass, so that `astuple` keeps giving four values.
        plausible: InitVar[NDArray[np.bool_] | None] = None

        def __post_init__(self, plausible: NDArray[np.bool_] | None) -> None:
            object.__setattr__(self, "plausible", plausible)


@dataclass(frozen=True, kw_only=True)
class SoftDecoded(Decoded):
    """The result of `Decoder.decode_soft`, which adds two fields to those of `Decoded`."""

    codeword: _checks.Bits
    """The n decisions, in the order of the input. In a product code they are a codeword if `ok`."""
    posterior: NDArray[np.float32]
    """The LLR of each of the n bits after decoding. Its sign is that of the decision."""


@dataclass(frozen=True)
class Trace:
    """The result of `Decoder.trace`. Each field has the shape (..., half-iterations)."""

    bit_errors: NDArray[np.int64]
    """How many of the n decisions are wrong after the half-iteration."""
    bdd_calls: NDArray[np.int64]
    """The calls of bounded distance decoding. Each trial or test pattern counts as one."""
    failures: NDArray[np.int64]
    """The components that are not codewords after the half-iteration has decoded them."""
    miscorrections: NDArray[np.int64]
    """The components that the half-iteration changed into a wrong codeword."""


class Decoder:
    """Decodes frames of soft values. Several threads may use one decoder at once.

    Args:
        code: a ProductCode, a StaircaseCode or an OfecCode, or what makes one.
        algorithm: "bmp-gmdd", "auto", "bmp-chase", "tpd", "igmdd-sr", "ibdd-sr", "anchor",
            "ibdd" or "ideal-ibdd".
        iterations: the most iterations over all rows and then all columns, the tail included; for a
            staircase, the length of the window in blocks; for oFEC, how often each word is decoded.
        tail: how many iterations at the end are plain iBDD, in the algorithms with weights.
            Default: 2, or fewer if no other would be left.
        weights: what a row's or a column's decision counts for, in LLR units: one weight for each
            iteration before the tail. Default: by the code.
        llr_scale: what to multiply the input by to get true LLRs; by default it is found frame by
            frame.
        positive_bit: the bit that a positive value means: 1 in GNU Radio, and 0 in the paper.
        threads: each takes whole frames, so the result does not depend on their number.
        test_bits: how many of the least reliable bits tpd, bmp-chase and auto try to flip.
        passes: for a staircase, the sweeps of the window after each new block. Default: by the
            algorithm.
        post_process: when a product code's frame fails in a few rows or columns, flip the bits
            where they cross and go on, which lowers the error floor.

    `weights` can also be a file from `bmpgmdd tune`. With `hard_input`, the decoder takes bits of 0
    and 1 in place of soft values, and gives iBDD the frames that the algorithm fails on.
    """

    _hard_input = False  # for the pickles of releases that had none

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

    # For multiprocessing and the like. The C++ decoder is built again from the options.
    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_decoder"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._decoder = _core.Decoder(self.code._code, self._options, self._hard_input)

    @property
    def weights(self) -> tuple[float, ...]:
        """The weights in use: multiples of 0.25, up to 16, which outweighs any channel value."""
        return tuple(self._decoder.options()["weights"])

    @property
    def simd_target(self) -> str:
        """The instruction set in use, such as "AVX2"."""
        return self._decoder.simd_target

    def decode(self, llr: ArrayLike, sent: ArrayLike | None = None) -> Decoded:
        """Decodes soft values of shape (..., n). float32 and int8 are read without a copy.

        Zero and NaN are erasures. Only "ideal-ibdd" takes `sent`, the frames that were sent.

        For an endless code, the last two axes hold consecutive blocks, which can start anywhere in
        the stream. Each call decodes a stretch of its own, and the blocks at both of its ends are
        not `ok`.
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
        """Decodes as `decode` does, and adds the n decisions and their posterior LLRs.

        It needs "tpd", "bmp-chase" or "auto". The posteriors are in LLR units, whatever the units
        of the input. If the input is true LLRs, give the decoder `llr_scale=1`; the posterior minus
        the input is then the extrinsic LLR, except where the evidence is against the decision. The
        posterior keeps the decision's sign there, with a magnitude of 1/64.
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
        """Decodes as `decode` does, and counts what each half-iteration did.

        `sent` holds the frames that were sent, in the shape of `llr`. After a frame's last
        half-iteration, its bit errors stay as they are and its other counts are 0.
        """
        soft = self._frames(llr)
        table = self._decoder.trace(soft, _sent_frames(sent, soft.shape))
        counts = table.reshape(*soft.shape[:-1], table.shape[1] // 4, 4)
        return Trace(*np.moveaxis(counts, -1, 0).copy())

    def decode_packet(self, llr: ArrayLike) -> Decoded:
        """Decodes the soft values of one packet from `encode_packet`, and up to seven after it.

        `numpy.packbits` turns the result's bits into the packet. It is `ok` or `plausible` if all
        its frames are, with the most iterations that any took, and all their corrections.
        """
        if np.ndim(llr) != 1:
            raise ValueError(f"llr must be one packet on one axis, not of shape {np.shape(llr)}")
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
    """Decodes one stream of an endless code in pieces. The results lag by the window's delay."""

    def __init__(self, decoder: Decoder) -> None:
        self._decoder, self._stream = decoder, decoder._decoder.new_stream()

    def decode(self, llr: ArrayLike) -> Decoded:
        """Takes the next blocks, and returns those that have left the window."""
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
