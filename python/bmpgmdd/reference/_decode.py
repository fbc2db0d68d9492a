"""Runs an algorithm on one frame, until the frame is a codeword or the iterations end."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._algorithms import AUTO, find
from .._codes import (
    Code,
    ProductCode,
    StaircaseCode,
    ZipperCode,
    as_code,
    components_of,
    is_continuous,
)
from .._decoder import Decoded
from .._options import DEFAULTS
from . import _cube, _post_processing, _zipper
from ._anchor import anchor
from ._bmp_chase import bmp_chase
from ._component import Array, Component, Halves, hard
from ._fixed_point import LARGEST
from ._gmdd import HARD_DECODERS, scaled_reliability
from ._ibdd import ibdd, ideal_ibdd
from ._plausibility import (
    PLAUSIBLE_EVIDENCE,
    evidence,
    has_replaced_line,
    has_replaced_plane,
    is_silence,
)
from ._protection import descrambled, passes_crc, scrambling_sequence
from ._tpd import tpd


class Attempt(NamedTuple):
    """One run of one algorithm on a frame. `auto` makes several attempts."""

    algorithm: str
    iterations: int
    test_bits: int
    post_process: bool
    is_main: bool = True  # The result of a main attempt is kept even if the attempt fails.
    # The attempt is abandoned if the fraction of rows or of columns that are codewords, whichever
    # is larger, is below this value times the number of the iteration.
    least_progress: float = 0
    caution: float = 0  # reduces the weights of bmp-chase
    is_quick: bool = False  # whether bmp-chase takes more shortcuts on a product code
    quick_ages: tuple[int, int, int] = (0, 0, 0)  # see `_zipper.with_confidences`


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
    post_process: bool = DEFAULTS["post_process"],
) -> Decoded:
    """Decodes one frame of true LLRs, as `Decoder(code, algorithm, llr_scale=1)` does.

    Args:
        code: The code, as a code object or a string such as "256,239".
        llr: The n LLRs of one frame, in which a positive value means 1. For an endless code, the
            shape is (blocks, n).
        algorithm: The name of any algorithm of `Decoder`.
        iterations: The maximum number of iterations, as for `Decoder`.
        weights: One weight for each iteration before the tail. The iterations after the last weight
            run iBDD. There are no default weights, so pass `Decoder.weights` to match a `Decoder`.
        test_bits: The number of test bits of the Chase search, as for `Decoder`.
        sent: The n code bits that were sent. Only "ideal-ibdd" needs them.
        passes: The number of passes over the window of a staircase code. To match a `Decoder`, pass
            the number that it uses.
        post_process: Whether to post-process a frame that fails, as for `Decoder`.

    Returns:
        The information bits, and the report on the frame.
    """
    code = as_code(code)
    if is_continuous(code):
        if np.ndim(llr) != 2 or np.shape(llr)[1] != code.n or np.size(llr) == 0:
            raise ValueError(f"llr must have the shape (blocks, {code.n}), not {np.shape(llr)}")
    elif np.size(llr) != code.n:
        raise ValueError(f"llr must be one frame of {code.n} values, not {np.size(llr)}")
    if find(algorithm).needs_sent and np.size(sent) != code.n:
        raise ValueError(f"{algorithm} needs the {code.n} bits that were sent")
    given = np.nan_to_num(np.asarray(llr, float)).ravel()
    is_flat = isinstance(code, ProductCode) and code.depth is None
    if not is_flat and not find(algorithm).decodes(code):
        raise ValueError(f"{algorithm} does not decode {code}")
    if not is_flat and post_process:
        raise ValueError("post_process applies only to product codes in two dimensions")
    attempts = [Attempt(algorithm, iterations, test_bits, post_process)]
    if algorithm == AUTO:
        plan = _core.automatic_plan(code._code, iterations, test_bits, passes, post_process)
        attempts = [Attempt(*fields) for fields in plan]

    def make(attempt: Attempt) -> tuple[Decoded, bool]:
        if isinstance(code, ProductCode) and code.depth:
            return decode_cube(code, given, attempt), False
        if isinstance(code, ProductCode):
            return decode_product(code, given, attempt, weights, sent)
        return decode_chain(code, given, attempt, weights, passes), False

    if is_continuous(code):
        return make(attempts[0])[0]
    kept = []
    for attempt in attempts:
        result, gave_up = make(attempt)
        if result.ok or attempt.is_main:
            kept.append(result)
        if (
            result.ok
            or (gave_up and not attempt.is_quick)
            or (attempt.is_main and np.count_nonzero(given) < code.k)
        ):
            break
    return replace(kept[-1], iterations=np.minimum(kept[-1].iterations, iterations))


def decode_product(
    code: ProductCode, given: Array, attempt: Attempt, weights: Sequence[float], sent: ArrayLike
) -> tuple[Decoded, bool]:
    """Returns the result, and whether the attempt was abandoned for lack of progress."""
    algorithm, test_bits = attempt.algorithm, attempt.test_bits
    channel = in_matrix(code, descrambled(code, given))
    zeros = np.unravel_index(
        np.arange(code._code.product.known_zeros), (code.columns.k, code.rows.k)
    )
    channel[zeros] = LARGEST
    rows, columns = Component(code.rows), Component(code.columns)
    sides = [rows, columns] * attempt.iterations
    algorithms: dict[str, Callable[[], Halves]] = {
        "ibdd": lambda: ibdd(sides, hard(channel)),
        "ideal-ibdd": lambda: ideal_ibdd(
            sides, hard(channel), in_matrix(code, np.ravel(sent) != scrambling_sequence(code))
        ),
        "anchor": lambda: anchor(sides, hard(channel)),
        **{
            name: partial(scaled_reliability, sides, channel, weights, decoder)
            for name, decoder in HARD_DECODERS.items()
        },
        "tpd": lambda: tpd(sides, channel, test_bits),
        "bmp-chase": lambda: bmp_chase(
            sides, channel, test_bits, attempt.caution, attempt.is_quick
        ),
    }
    halves = algorithms[algorithm]()

    # This list records the fraction of the crossing components that are codewords after each
    # half-iteration.
    shares: list[float] = []

    def is_hopeless(iteration: int) -> bool:
        return bool(
            iteration >= _core.iterations_without_progress
            and max(shares[-2:]) < attempt.least_progress * iteration
        )

    decisions, count, gave_up = hard(channel), 0, False
    while not (solved := rows.has_all(decisions) and columns.has_all(decisions.T)):
        gave_up = count % 2 == 0 and is_hopeless(count // 2 - 1)
        if gave_up or count == len(sides):
            break
        decisions = next(halves).T if count % 2 else next(halves)
        crossing, words = (rows, decisions) if count % 2 else (columns, decisions.T)
        shares.append(1 - sum(not crossing.has(word) for word in words) / len(words))
        count += 1
    if attempt.post_process and not solved:
        known = channel if find(algorithm).soft_input else np.sign(channel)
        processed = _post_processing.post_process(rows, columns, decisions, known)
        if rows.has_all(processed) and columns.has_all(processed.T) and not processed[zeros].any():
            decisions, solved = processed, True
    info = decisions[: code.columns.k, : code.rows.k].ravel()[code._code.product.info_places()]
    corrected = np.sum(decisions != hard(channel))
    ok = solved and given.any() and not decisions[zeros].any()
    ok = ok and passes_crc(code, info)
    redundancy = channel.size - code.rows.k * code.columns.k + code._code.crc_bits
    received = channel.size - len(zeros[0])
    plausible = (
        ok
        and evidence(channel, decisions, redundancy) >= PLAUSIBLE_EVIDENCE
        and (
            code._code.crc_bits > 0
            or not has_replaced_line(channel, decisions, code.rows.n, received, sum(channel.shape))
        )
        and not is_silence(given)
    )
    fields = map(np.array, [ok, (count + 1) // 2, corrected, plausible])
    return Decoded(info[: code.k], *fields), gave_up


def decode_chain(
    code: ZipperCode, given: Array, attempt: Attempt, weights: Sequence[float], passes: int
) -> Decoded:
    if attempt.algorithm == "bmp-chase":
        decide = _zipper.with_confidences(code, attempt.test_bits, *attempt.quick_ages)
    else:
        decide = _zipper.with_weights(Component(code.component), attempt.algorithm, weights)
    sweeps = passes if isinstance(code, StaircaseCode) else 1
    return _zipper.decode(code, given, attempt.iterations, sweeps, decide)


def decode_cube(code: ProductCode, given: Array, attempt: Attempt) -> Decoded:
    components = components_of(code)[::-1]
    channel = in_matrix(code, descrambled(code, given)).reshape([each.n for each in components])
    decisions, solved, iterations = _cube.decode(
        code, channel, attempt.algorithm, attempt.iterations, attempt.test_bits, attempt.caution
    )
    info = decisions[tuple(slice(each.k) for each in components)].ravel()
    ok = solved and given.any() and passes_crc(code, info)
    plausible = (
        ok
        and evidence(channel, decisions, code.n - code.k) >= PLAUSIBLE_EVIDENCE
        and (code._code.crc_bits > 0 or not has_replaced_plane(channel, decisions))
        and not is_silence(given)
    )
    corrected = np.sum(decisions != hard(channel))
    return Decoded(info[: code.k], *map(np.array, [ok, iterations, corrected, plausible]))


def in_matrix(code: ProductCode, frame: ArrayLike) -> Array:
    """Arranges a frame as the code's matrix. Positions that are not sent become zero."""
    values, places = np.ravel(frame), np.array(code._code.product.frame_places())
    planes = code.depth.n if code.depth else 1
    matrix = np.zeros((planes * code.columns.n, code.rows.n), values.dtype)
    matrix.flat[places[places >= 0]] = values[places >= 0]
    return matrix
