"""Converts received symbols to log-likelihood ratios (LLRs)."""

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
    """Computes the exact log-likelihood ratios (LLRs) of the bits of symbols in Gaussian noise.

    Args:
        symbols: The received symbols, which can be real or complex.
        noise_variance: The noise variance per sample. For complex samples, it is the sum of the
            variances of the real and imaginary parts. An array gives a variance for each symbol.
            With None, the function estimates the variance, and estimates it again wherever the
            level changes. It then also estimates the signal's amplitude, unless `gains` is given.
        constellation: A GNU Radio constellation, or a list of points in the order of their labels.
            The default is BPSK, in which -1 stands for the bit 0.
        differential: Whether the symbols are one stream from GNU Radio's differential encoder. The
            stream may have any constant phase. The bits of the first symbol become erasures.
        gains: The channel gain of each symbol, which is the factor by which the channel multiplied
            it.

    Returns:
        The LLRs, in which a positive value means 1. They have the shape of `symbols`, with the last
            axis multiplied by the number of bits per symbol. The most significant bit of each
            symbol comes first.

    Warns:
        RuntimeWarning: The amplitude had to be guessed, because the symbols use too few points of
            the constellation.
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
        # Scaling each symbol to a noise variance of 1 turns the varying noise into a varying gain.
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
        variance *= 2  # This complex noise has the given variance in its real part.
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
    """Returns the points, and the symbol map that applies before a differential encoder."""
    if isinstance(constellation, type):
        raise TypeError(f"constellation must be an object; write {constellation.__name__}()")
    if not hasattr(constellation, "points"):
        array = np.asarray(constellation)
        if array.ndim != 1 or array.dtype.kind not in "iufc":
            raise TypeError("constellation must be a GNU Radio constellation or a list of points")
        return [complex(point) for point in array], []
    if constellation.dimensionality() != 1:
        raise ValueError("a constellation must have one complex sample per symbol")
    points = list(constellation.points())
    # The symbol map is applied under the same condition as in GNU Radio's modulator.
    code = list(constellation.pre_diff_code()) if constellation.apply_pre_diff_code() else []
    return (points, code) if differential or not code else ([points[i] for i in code], [])


def levels_of(levels: Any) -> list[float]:
    """Returns the levels of real symbols as a list that the C++ core accepts."""
    array = np.asarray(levels)
    if array.ndim != 1 or array.dtype.kind not in "iuf":
        raise TypeError("levels must be a list of real numbers; for complex points, use llr_cf")
    return [float(level) for level in array]


def labelled_points(constellation: Any) -> list[complex]:
    """Returns the points in the order of their labels, with any symbol map applied."""
    return points_of(constellation, differential=False)[0]
