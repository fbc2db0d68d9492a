"""From symbols to LLRs."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks, _core


def llr(
    symbols: ArrayLike, noise_variance: float | None = None, constellation: Any = None
) -> NDArray[np.float32]:
    """The exact LLRs of symbols in Gaussian noise. A positive LLR means 1.

    Args:
        symbols: real or complex.
        noise_variance: that of one sample, which is the sum over both parts of a complex one. None
            estimates it from all the symbols, along with their amplitude.
        constellation: a GNU Radio constellation, or its points in the order of their labels. The
            last axis then grows by the bits of a symbol, most significant first. The default is
            BPSK, with -1 for 0.
    """
    array = np.asarray(symbols)
    if array.dtype.kind not in "iufc":
        raise TypeError(f"symbols must be numbers, not {array.dtype}")
    variance = _checks.noise_variance(noise_variance)
    if constellation is None and array.dtype.kind != "c":
        return _core.bpsk_llrs(_checks.contiguous(array, np.float32), variance).reshape(array.shape)

    points = labelled_points([-1, 1] if constellation is None else constellation)
    values = _core.constellation_llrs(_checks.contiguous(array, np.complex64), variance, points)
    bits = len(points).bit_length() - 1
    return values.reshape(*array.shape[:-1], bits * (array.shape[-1] if array.ndim else 1))


def labelled_points(constellation: Any) -> list[complex]:
    """The point that carries each label."""
    if not hasattr(constellation, "points"):
        points = np.asarray(constellation)
        if points.ndim != 1 or points.dtype.kind not in "iufc":
            raise TypeError("constellation must be a GNU Radio constellation or a list of points")
        return [complex(point) for point in points]
    if constellation.dimensionality() != 1:
        raise ValueError("a constellation must have one complex sample a symbol")
    points = constellation.points()
    if not constellation.apply_pre_diff_code():
        return list(points)
    # As GNU Radio's modulator does.
    return [points[index] for index in constellation.pre_diff_code()]
