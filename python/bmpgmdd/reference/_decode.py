"""Runs an algorithm on one frame, until it is solved or the iterations end."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._algorithms import find
from .._codes import Code, ProductCode, StaircaseCode, as_code
from .._decoder import Decoded
from .._options import DEFAULTS
from . import _staircase
from ._anchor import anchor
from ._bmp_chase import bmp_chase
from ._component import Array, Component, Halves, hard
from ._fixed_point import LARGEST, quantise
from ._gmdd import HARD_DECODERS, scaled_reliability
from ._ibdd import ibdd, ideal_ibdd
from ._plausibility import PLAUSIBLE_EVIDENCE, evidence
from ._tpd import tpd


def decode(
    code: Code,
    llr: ArrayLike,
    algorithm: str,
    *,
    iterations: int = DEFAULTS["iterations"],
    weights: Sequence[float] = (),
    test_bits: int = DEFAULTS["test_bits"],
    sent: ArrayLike = (),
    passes: int = 1,
) -> Decoded:
    """Decodes one frame of true LLRs, as `Decoder(code, algorithm, llr_scale=1)` does.

    A positive LLR means 1 here, as everywhere in the interface. `weights` has no default: pass
    `Decoder.weights`. The iterations after the last weight are the tail. A staircase also
    needs its decoder's `passes`.
    """
    code = as_code(code)
    if np.size(llr) != code.n:
        raise ValueError(f"llr must be one frame of {code.n} values, not {np.size(llr)}")
    if find(algorithm).needs_sent and np.size(sent) != code.n:
        raise ValueError(f"{algorithm} needs the {code.n} bits that were sent")
    given = np.nan_to_num(np.asarray(llr, float))
    if isinstance(code, StaircaseCode):
        if not find(algorithm).decodes(code):
            raise ValueError(f"{algorithm} does not decode {code}")
        return _staircase.decode(code, given, algorithm, iterations, passes, weights, test_bits)
    channel = quantise(-in_matrix(code, given))
    zeros = np.unravel_index(
        np.arange(code._code.product.known_zeros), (code.columns.k, code.rows.k)
    )
    channel[zeros] = LARGEST
    rows, columns = Component(code.rows), Component(code.columns)
    sides = [rows, columns] * iterations
    algorithms: dict[str, Callable[[], Halves]] = {
        "ibdd": lambda: ibdd(sides, hard(channel)),
        "ideal-ibdd": lambda: ideal_ibdd(sides, hard(channel), in_matrix(code, sent)),
        "anchor": lambda: anchor(sides, hard(channel)),
        **{
            name: partial(scaled_reliability, sides, channel, weights, decoder)
            for name, decoder in HARD_DECODERS.items()
        },
        "tpd": lambda: tpd(sides, channel, test_bits),
        "bmp-chase": lambda: bmp_chase(sides, channel, test_bits),
    }
    halves = algorithms[algorithm]()

    decisions, count = hard(channel), 0
    while not (solved := rows.has_all(decisions) and columns.has_all(decisions.T)):
        if count == len(sides):
            break
        decisions = next(halves).T if count % 2 else next(halves)
        count += 1
    info = decisions[: code.columns.k, : code.rows.k].ravel()[code._code.product.info_places()]
    ok = solved and given.any() and not decisions[zeros].any()
    corrected = np.sum(decisions != hard(channel))
    redundancy = channel.size - code.rows.k * code.columns.k
    plausible = ok and evidence(channel, decisions, redundancy) >= PLAUSIBLE_EVIDENCE
    return Decoded(info, *map(np.array, [ok, (count + 1) // 2, corrected, plausible]))


def in_matrix(code: ProductCode, frame: ArrayLike) -> Array:
    """Undoes the layout. What is not sent is zero."""
    values, places = np.ravel(frame), np.array(code._code.product.frame_places())
    matrix = np.zeros((code.columns.n, code.rows.n), values.dtype)
    matrix.flat[places[places >= 0]] = values[places >= 0]
    return matrix
