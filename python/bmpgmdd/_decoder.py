"""The NumPy interface to the decoders."""

import warnings
from dataclasses import InitVar, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks, _core
from ._algorithms import DEFAULT_ALGORITHM
from ._codes import Code, as_code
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


class Decoder:
    """Decodes frames of soft values. Several threads may use one decoder at once.

    Args:
        code: a ProductCode or a StaircaseCode, or what makes one.
        algorithm: "bmp-gmdd", "auto", "bmp-chase", "tpd", "igmdd-sr", "ibdd-sr", "anchor",
            "ibdd" or "ideal-ibdd".
        iterations: the most iterations over all rows and then all columns, the tail included; for a
            staircase, the length of the window in blocks.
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
        """
        soft = self._input(llr, self.code.n)
        if sent is not None:
            sent = _checks.bits("sent", sent, self.code.n)
            if sent.shape != soft.shape:
                raise ValueError(f"sent has the shape {sent.shape}, but llr has {soft.shape}")

        shape = soft.shape[:-1]
        bits = np.empty((*shape, self.code.k), np.uint8)
        return _decoded(bits, self._decoder.decode(soft, bits, sent).reshape(4, *shape))

    def decode_packet(self, llr: ArrayLike) -> Decoded:
        """Decodes the soft values of one packet from `encode_packet`, and up to seven after it.

        `numpy.packbits` turns the result's bits into the packet. It is `ok` or `plausible` if all
        its frames are, with the most iterations that any took, and all their corrections.
        """
        if np.ndim(llr) != 1:
            raise ValueError(f"llr must be one packet on one axis, not of shape {np.shape(llr)}")
        bits, report = self._decoder.decode_packet(self._input(llr, np.size(llr)))
        return _decoded(bits, report.reshape(4))

    def _input(self, llr: ArrayLike, size: int) -> NDArray[Any]:
        if self._hard_input:
            return _checks.bits("hard input", llr, size).view(np.int8)
        soft = _checks.frames("llr", llr, size)
        if soft.dtype.kind in "bu":
            raise TypeError(f"llr must be signed, not {soft.dtype}; for bits, give hard_input=True")
        return _checks.contiguous(soft, np.int8 if soft.dtype == np.int8 else np.float32)


def _decoded(bits: _checks.Bits, reports: NDArray[np.int32]) -> Decoded:
    ok, iterations, corrected, plausible = reports
    return Decoded(bits, ok != 0, iterations, corrected, plausible != 0)
