"""The NumPy interface to the decoders."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks, _core
from ._algorithms import DEFAULT_ALGORITHM
from ._codes import Code, as_code
from ._options import Weights, decoder_options, options_among


@dataclass(frozen=True)
class Decoded:
    """The information bits of some frames, and one value a frame of each other field."""

    bits: _checks.Bits
    ok: NDArray[np.bool_]
    """Every row and column of the decision is a codeword. Never for a frame of erasures alone."""
    iterations: NDArray[np.int32]
    """The iterations begun, the tail included; 0 for a frame that arrived as a codeword."""
    corrected: NDArray[np.int32]
    """How many of the n decisions differ from the channel's."""


class Decoder:
    """Decodes frames of soft values. Several threads may use one decoder at once.

    Args:
        code: a ProductCode or a StaircaseCode, or what makes one.
        algorithm: "bmp-gmdd", "bmp-chase", "tpd", "igmdd-sr", "ibdd-sr", "anchor", "ibdd" or
            "ideal-ibdd".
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
        test_bits: how many of the least reliable bits tpd and bmp-chase try to flip.
        passes: for a staircase, the sweeps of the window after each new block. Default: by the
            algorithm.

    `weights` can also be a file from `bmpgmdd tune`.
    """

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
    ) -> None:
        given = options_among(locals())
        self.code = as_code(code)
        self.algorithm = algorithm
        self._options = decoder_options(algorithm, **given)
        self._decoder = _core.Decoder(self.code._code, self._options)

    # For multiprocessing and the like. The C++ decoder is built again from the options.
    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_decoder"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._decoder = _core.Decoder(self.code._code, self._options)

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
        soft = _checks.frames("llr", llr, self.code.n)
        if soft.dtype.kind in "bu":
            raise TypeError(f"llr must be signed, not {soft.dtype}; for bits, pass 2.0 * bits - 1")
        soft = _checks.contiguous(soft, np.int8 if soft.dtype == np.int8 else np.float32)
        if sent is not None:
            sent = _checks.bits("sent", sent, self.code.n)
            if sent.shape != soft.shape:
                raise ValueError(f"sent has the shape {sent.shape}, but llr has {soft.shape}")

        shape = soft.shape[:-1]
        bits = np.empty((*shape, self.code.k), np.uint8)
        ok, iterations, corrected = self._decoder.decode(soft, bits, sent).reshape(3, *shape)
        return Decoded(bits, ok != 0, iterations, corrected)
