"""Checks the types and shapes of arguments before they go to C++, which checks their ranges."""

import numbers
import operator
import reprlib
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Bits: TypeAlias = NDArray[np.uint8]


def integer(name: str, value: Any, least: int = -(2**31), most: int = 2**31 - 1) -> int:
    try:
        whole = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, not {value!r}") from None
    if not least <= whole <= most:
        bounds = "is out of range" if least == -(2**31) else f"must be from {least} to {most}"
        raise ValueError(f"{name} {bounds}: {whole}")
    return whole


def real(name: str, value: Any) -> float:
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    return float(value)


def noise_variance(value: Any) -> float | None:
    return None if value is None else real("noise_variance", value)


def seed(value: Any) -> int:
    return integer("seed", value, 0, 2**64 - 1)


def real_array(name: str, values: ArrayLike) -> NDArray[Any]:
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} must be an array, but its rows differ in length") from None
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    return array


def frames(name: str, values: ArrayLike, size: int) -> NDArray[Any]:
    """Returns `values` as an array of real numbers whose last axis has the length `size`."""
    array = real_array(name, values)
    if array.shape[-1:] != (size,):
        raise ValueError(f"{name} must have the shape (..., {size}), not {array.shape}")
    return array


def bits(name: str, values: ArrayLike, size: int) -> Bits:
    array = _as_bytes_if_flags(frames(name, values, size))
    if array.size and (
        array.max() > 1 if array.dtype.kind == "u" else ((array != 0) & (array != 1)).any()
    ):
        raise ValueError(f"{name} must hold only 0 and 1; numpy.unpackbits turns bytes into bits")
    return contiguous(array, np.uint8)


def mask(name: str, values: ArrayLike, shape: tuple[int, ...]) -> Bits:
    """Returns the mask as bytes of 0 and 1, broadcast to `shape`."""
    array = frames(name, values, shape[-1])
    if array.dtype.kind != "b" and ((array != 0) & (array != 1)).any():
        raise ValueError(f"{name} must be a mask of True and False, not a list of positions")
    try:
        return contiguous(np.broadcast_to(_as_bytes_if_flags(array), shape), np.uint8)
    except ValueError:
        raise ValueError(
            f"{name} has the shape {array.shape}, which does not broadcast to {shape}"
        ) from None


def _as_bytes_if_flags(array: NDArray[Any]) -> NDArray[Any]:
    """Views a Boolean array as bytes, since a conversion would copy it."""
    return array.view(np.uint8) if array.dtype.kind == "b" else array


def packet(data: Any) -> NDArray[np.uint8]:
    array = np.frombuffer(data, np.uint8) if isinstance(data, bytes) else np.asarray(data)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise TypeError(f"a packet must be bytes or a list of integers, not {reprlib.repr(data)}")
    if array.dtype != np.uint8 and ((array < 0) | (array > 255)).any():
        raise ValueError("a packet's bytes must be from 0 to 255")
    return contiguous(array, np.uint8)


def contiguous(array: NDArray[Any], dtype: type[np.generic]) -> NDArray[Any]:
    with np.errstate(over="ignore"):  # A value that overflows a float may safely become infinite.
        return np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED"])
