"""From symbols to LLRs."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks, _core


def llr(
    symbols: ArrayLike,
    noise_variance: ArrayLike | None = None,
    constellation: Any = None,
    *,
    differential: bool = False,
    gains: ArrayLike | None = None,
) -> NDArray[np.float32]:
    """The exact LLRs of symbols in Gaussian noise. A positive LLR means 1.

    Args:
        symbols: real or complex.
        noise_variance: that of one sample, which is the sum over both parts of a complex one. It
            can be an array, with a value for each symbol. None estimates it, along with the
            amplitude unless there are `gains`, and anew where the level changes.
        constellation: a GNU Radio constellation, or its points in the order of their labels. The
            last axis then grows by the bits of a symbol, most significant first. The default is
            BPSK, with -1 for 0.
        differential: the symbols are one stream from GNU Radio's differential encoder, at any
            phase. The first gives erasures.
        gains: what the channel multiplied each symbol by.

    Warns:
        RuntimeWarning: the amplitude had to be guessed, because the symbols repeat too few points.
    """
    array = _numbers("symbols", symbols)
    factors = None if gains is None else _for_each_symbol("gains", gains, array)
    is_real = constellation is None and not any(
        np.iscomplexobj(x) for x in (array, factors) if x is not None
    )
    if np.ndim(noise_variance) == 0:  # type: ignore[arg-type]
        variance = _checks.noise_variance(np.asarray(noise_variance).item())
    elif differential:
        raise ValueError("differential takes one noise_variance for all symbols")
    else:
        # At a variance of 1, the differences in the noise become differences in the gain.
        scales = _deviations(noise_variance, array) ** -1
        array, factors, variance = array * scales, scales * (1 if factors is None else factors), 1.0

    if is_real and factors is None:
        values, _ = _core.bpsk_llrs(
            _checks.contiguous(array, np.float32), variance, bool(differential)
        )
        return values.reshape(array.shape)
    if is_real:
        if variance is None:
            raise ValueError("real symbols with gains need their noise_variance")
        variance *= 2  # complex noise with the same real part
    points, pre_diff_code = points_of(
        [-1, 1] if constellation is None else constellation, differential
    )
    values, warning = _core.constellation_llrs(
        _checks.contiguous(array, np.complex64),
        variance,
        points,
        bool(differential),
        pre_diff_code,
        None if factors is None else _checks.contiguous(factors, np.complex64),
    )
    if warning:
        warnings.warn(warning, RuntimeWarning, stacklevel=2)
    bits = len(points).bit_length() - 1
    return values.reshape(*array.shape[:-1], bits * (array.shape[-1] if array.ndim else 1))


def _numbers(name: str, values: Any) -> NDArray[Any]:
    array = np.asarray(values)
    if array.dtype.kind not in "iufc":
        raise TypeError(f"{name} must be numbers, not {array.dtype}")
    return array


def _for_each_symbol(name: str, values: Any, symbols: NDArray[Any]) -> NDArray[Any]:
    array = _numbers(name, values)
    try:
        return np.broadcast_to(array, symbols.shape)
    except ValueError:
        raise ValueError(
            f"{name} has the shape {array.shape}, which does not fit the symbols' {symbols.shape}"
        ) from None


def _deviations(variances: Any, symbols: NDArray[Any]) -> NDArray[np.float64]:
    array = _for_each_symbol("noise_variance", variances, symbols)
    if np.iscomplexobj(array) or not (array > 0).all():
        raise ValueError("each noise_variance must be a positive number; infinity is an erasure")
    return np.sqrt(array, dtype=float)


def points_of(constellation: Any, differential: bool) -> tuple[list[complex], list[int]]:
    """The points as C++ takes them, and the code that goes before a differential encoder."""
    if not hasattr(constellation, "points"):
        array = np.asarray(constellation)
        if array.ndim != 1 or array.dtype.kind not in "iufc":
            raise TypeError("constellation must be a GNU Radio constellation or a list of points")
        return [complex(point) for point in array], []
    if constellation.dimensionality() != 1:
        raise ValueError("a constellation must have one complex sample a symbol")
    points = list(constellation.points())
    # As GNU Radio's modulator does.
    code = list(constellation.pre_diff_code()) if constellation.apply_pre_diff_code() else []
    return (points, code) if differential or not code else ([points[i] for i in code], [])


def levels_of(levels: Any) -> list[float]:
    """The levels of real symbols as C++ takes them."""
    array = np.asarray(levels)
    if array.ndim != 1 or array.dtype.kind not in "iuf":
        raise TypeError("levels must be a list of real numbers; llr_cf takes complex points")
    return [float(level) for level in array]


def labelled_points(constellation: Any) -> list[complex]:
    """The point that carries each label."""
    return points_of(constellation, differential=False)[0]
