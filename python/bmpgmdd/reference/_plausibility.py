"""The tests that a frame which is ok must pass to be plausible."""

import numpy as np
from scipy.special import bdtrc, factorial

from ._component import Array, hard
from ._fixed_point import LARGEST

SCALES = (1, 2, 1 / 2, 4, 8)
PLAUSIBLE_EVIDENCE = 7


def evidence(channel: Array, decisions: Array, redundancy: int) -> float:
    """Returns the redundancy minus the bits needed to describe the decisions, given the input.

    The input may not be true LLRs, so the function uses the best of a few scales, and subtracts the
    bits needed to name that scale.
    """
    sizes = np.floor(np.abs(channel) * 4) / 4
    signs = np.where(decisions == hard(channel), 1, -1)
    surprisals = [
        np.logaddexp(0, -signs * np.minimum(np.floor(2 * scale * sizes) / 2, 7.5)).sum() / np.log(2)
        for scale in SCALES
    ]
    return redundancy - min(surprisals) - np.log2(len(SCALES))


def has_replaced_line(
    channel: Array,
    decisions: Array,
    sent_columns: int,
    bits: int,
    frame_lines: int,
    axes: tuple[int, ...] = (0, 1),
) -> bool:
    """Returns whether a few rows or columns have more strong corrections than chance explains.

    A correction is strong if its value has at least half the mean magnitude. Only `bits` of the
    values came from the channel, and they lie in `sent_columns` columns.
    """
    sizes, corrected = 8 * np.abs(channel), decisions != hard(channel)
    known = channel.size - bits
    strong = corrected & (sizes >= (sizes.sum() - known * 8 * LARGEST) // (2 * bits))
    total = max(strong.sum(), bits // 256)
    for axis in axes:
        lines = len(channel) if axis else sent_columns
        counts, strong_counts = corrected.sum(axis), strong.sum(axis)
        others = (counts.sum() - counts) / max(1, lines - 1)
        stands_out = np.sqrt(counts) > np.sqrt(others) + np.sqrt(np.log(sum(channel.shape)) / 2)
        worst_first = np.sort(strong_counts[stands_out & (2 * strong_counts > counts)])[::-1]
        j = np.arange(1, len(worst_first) + 1)
        tails = bdtrc(np.cumsum(worst_first) - 1, total, j / lines)
        if (float(frame_lines) ** j / factorial(j) * tails < 1e-4).any():
            return True
    return False


def has_replaced_plane(channel: Array, decisions: Array) -> bool:
    """Applies `has_replaced_line` to a three-dimensional frame, treating each plane as a row."""
    words = sum(channel.size // length for length in channel.shape)
    for axis, length in enumerate(channel.shape):
        planes = (np.moveaxis(each, axis, 0).reshape(length, -1) for each in (channel, decisions))
        if has_replaced_line(
            next(planes), next(planes), channel.size // length, channel.size, words, axes=(1,)
        ):
            return True
    return False


def is_silence(llr: Array) -> bool:
    """Returns whether a few LLRs repeat periodically and some are almost zero, as in silence."""
    is_erased = np.abs(llr) < 1e-5
    return any(
        is_erased[:period].any() and np.array_equal(llr[period:], llr[:-period])
        for period in range(1, min(10, len(llr) // 2) + 1)
    )
