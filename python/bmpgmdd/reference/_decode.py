"""Runs an algorithm on one frame, until it is solved or the iterations end."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._algorithms import find
from .._codes import Code, ProductCode
from .._decoder import Decoded
from ._anchor import anchor
from ._bmp_chase import bmp_chase
from ._component import Array, Component, hard
from ._fixed_point import LARGEST, quantise
from ._gmdd import bmp_gmdd, ibdd_sr, igmdd_sr
from ._ibdd import ibdd, ideal_ibdd
from ._tpd import tpd


def decode(
    code: Code,
    llr: ArrayLike,
    algorithm: str,
    *,
    iterations: int = 10,
    weights: Sequence[float] = (),
    test_bits: int = 5,
    sent: ArrayLike = (),
) -> Decoded:
    """Decodes one frame of true LLRs, as `Decoder(code, algorithm, llr_scale=1)` does.

    A positive LLR means 1 here, as everywhere in the interface. `weights` has no default: pass
    `Decoder.weights`. The iterations after the last weight are the tail.
    """
    code = ProductCode(code)
    if np.size(llr) != code.n:
        raise ValueError(f"llr must be one frame of {code.n} values, not {np.size(llr)}")
    if find(algorithm).needs_sent and np.size(sent) != code.n:
        raise ValueError(f"{algorithm} needs the {code.n} bits that were sent")
    given = np.nan_to_num(np.asarray(llr, float))
    channel = quantise(-in_matrix(code, given))
    zeros = np.unravel_index(np.arange(code._code.known_zeros), (code.columns.k, code.rows.k))
    channel[zeros] = LARGEST
    rows, columns = Component(code.rows), Component(code.columns)
    sides = [rows, columns] * iterations
    halves = {
        "ibdd": lambda: ibdd(sides, hard(channel)),
        "ideal-ibdd": lambda: ideal_ibdd(sides, hard(channel), in_matrix(code, sent)),
        "anchor": lambda: anchor(sides, hard(channel)),
        "ibdd-sr": lambda: ibdd_sr(sides, channel, weights),
        "bmp-gmdd": lambda: bmp_gmdd(sides, channel, weights),
        "igmdd-sr": lambda: igmdd_sr(sides, channel, weights),
        "tpd": lambda: tpd(sides, channel, test_bits),
        "bmp-chase": lambda: bmp_chase(sides, channel, test_bits),
    }[algorithm]()

    decisions, count = hard(channel), 0
    while not (solved := rows.has_all(decisions) and columns.has_all(decisions.T)):
        if count == len(sides):
            break
        decisions = next(halves).T if count % 2 else next(halves)
        count += 1
    message = decisions[: code.columns.k, : code.rows.k].ravel()[code._code.message_places()]
    ok = solved and given.any() and not decisions[zeros].any()
    corrected = np.sum(decisions != hard(channel))
    return Decoded(message, *map(np.array, [ok, (count + 1) // 2, corrected]))


def in_matrix(code: ProductCode, frame: ArrayLike) -> Array:
    """Undoes the layout. What is not sent is zero."""
    values, places = np.ravel(frame), np.array(code._code.frame_places())
    matrix = np.zeros((code.columns.n, code.rows.n), values.dtype)
    matrix.flat[places[places >= 0]] = values[places >= 0]
    return matrix
