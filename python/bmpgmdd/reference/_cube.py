"""The decoders of a three-dimensional code. Its arrays have the axes plane, row and column."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from .._codes import ProductCode, components_of
from . import _tpd
from ._component import Array, Component, hard, signs
from ._confidence import TUNING
from ._fixed_point import STEP, whole_steps

MOST_MESSAGE = 63 * STEP
MOST_EXTRINSIC = 127 * STEP

# These are the axes along which the words of the rows, the columns and the depth lie.
AXES = (2, 1, 0)


def decode(
    code: ProductCode,
    channel: Array,
    algorithm: str,
    iterations: int,
    test_bits: int,
    caution: float,
) -> tuple[Array, bool, int]:
    """Returns the decisions, whether they are a codeword, and the number of iterations."""
    components = [Component(each) for each in components_of(code)]
    steps = (
        ibdd(components, hard(channel))
        if algorithm == "ibdd"
        else tpd(components, channel, test_bits, caution)
    )
    decisions = hard(channel)
    for count in range(iterations + 1):
        sides = zip(components, AXES, strict=True)
        is_solved = all(each.has_all(words_along(decisions, axis)) for each, axis in sides)
        if is_solved or count == iterations:
            break
        *_, decisions = itertools.islice(steps, len(AXES))
    return decisions, is_solved, count


def words_along(cube: Array, axis: int) -> Array:
    return np.moveaxis(cube, axis, -1).reshape(-1, cube.shape[axis])


def cube_of(words: Sequence[Array], axis: int, like: Array) -> Array:
    """Undoes `words_along`."""
    return np.moveaxis(np.reshape(words, np.moveaxis(like, axis, -1).shape), -1, axis)


def ibdd(components: Sequence[Component], bits: Array) -> Iterator[Array]:
    for code, axis in itertools.cycle(zip(components, AXES, strict=True)):
        words = words_along(bits, axis)
        corrected = [word if (new := code.bdd(word)) is None else new for word in words]
        bits = cube_of(corrected, axis, bits)
        yield bits


def tpd(
    components: Sequence[Component], channel: Array, test_bits: int, caution: float
) -> Iterator[Array]:
    """Decodes each dimension from the channel and the latest messages of the other two."""
    tuning = TUNING.with_caution(caution)
    llrs = np.sign(channel) * whole_steps(np.abs(channel))
    messages = [np.zeros_like(llrs) for _ in AXES]

    def decided(values: Array) -> Array:
        return np.where(values == 0, hard(channel), hard(values))

    for side, (code, axis) in itertools.cycle(enumerate(zip(components, AXES, strict=True))):
        soft = np.clip(llrs + messages[side - 1] + messages[side - 2], -16, 16)
        inputs = zip(words_along(decided(soft), axis), words_along(abs(soft), axis), strict=True)
        results = [
            _tpd.decode(code, *each, test_bits) if code.t else min_sum(*each) for each in inputs
        ]
        towards, extrinsic = (cube_of(part, axis, soft) for part in zip(*results, strict=True))
        share = (tuning.search_sixteenths if code.t else tuning.parity_check_sixteenths) / 16
        size = whole_steps(share * np.minimum(extrinsic, MOST_EXTRINSIC))
        messages[side] = signs(towards) * np.minimum(size, MOST_MESSAGE)
        yield decided(soft + messages[side])


def min_sum(word: Array, reliabilities: Array) -> tuple[Array, Array]:
    """Returns, for each bit, the parity and the minimum reliability of all the other bits."""
    weakest, second = np.sort(reliabilities)[:2]
    return word ^ np.bitwise_xor.reduce(word), np.where(reliabilities == weakest, second, weakest)
