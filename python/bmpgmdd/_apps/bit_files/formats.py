"""Reads and writes the formats of `--format`. A positive value, or a 1, always means 1."""

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bmpgmdd._checks import Bits

# Soft values are float32 or int8, and hard decisions are -1 and +1 in int8.
Values: TypeAlias = NDArray[Any]
Bytes: TypeAlias = NDArray[np.uint8]


def signs_of(bits: Bits) -> Values:
    return (bits + bits).view(np.int8) - np.int8(1)


def with_signs(values: Values, signs: Values) -> Values:
    """Multiplies the values by -1 or +1. A byte of -128 has no opposite, so it becomes -127."""
    limited = np.maximum(values, np.int8(-127)) if values.dtype == np.int8 else values
    return limited * signs


@dataclass(frozen=True)
class Format:
    name: str
    description: str
    bits_per_value: int
    is_hard: bool
    to_values: Callable[[Bytes], Values]
    to_bytes: Callable[[Bits], NDArray[Any]]


FORMATS = {
    each.name: each
    for each in [
        Format(
            "f32",
            "32-bit floats",
            32,
            False,
            lambda raw: raw.view("<f4"),
            lambda bits: signs_of(bits).astype("<f4"),
        ),
        Format(
            "i8",
            "signed soft bytes",
            8,
            False,
            lambda raw: raw.view(np.int8),
            lambda bits: signs_of(bits) * np.int8(127),
        ),
        Format(
            "u8",
            "unsigned soft bytes around 128",
            8,
            False,
            lambda raw: (raw ^ np.uint8(128)).view(np.int8),
            lambda bits: bits * np.uint8(255),
        ),
        Format("bits", "one bit in each byte", 8, True, signs_of, np.asarray),
        Format(
            "packed",
            "eight bits in each byte",
            1,
            True,
            lambda raw: signs_of(np.unpackbits(raw)),
            np.packbits,
        ),
    ]
}


def add_format(parser: argparse.ArgumentParser, default: str | None = None) -> None:
    """Adds `--format`. It is required unless `default` says what happens without it."""
    kinds = ", ".join(f"{name} ({each.description})" for name, each in FORMATS.items())
    parser.add_argument(
        "--format",
        type=str.lower,
        choices=list(FORMATS),
        required=default is None,
        help=f"the format of the file of code bits: {kinds}"
        + (f" (default: {default})" if default else ""),
    )


class BitGrouper:
    """Regroups a stream of bits into complete groups, such as bytes or frames."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._rest: Bits = np.zeros(0, np.uint8)

    def take(self, bits: Bits) -> Bits:
        """Returns the groups that these bits complete, in one flat array."""
        joined = np.concatenate([self._rest, bits.ravel()]) if self._rest.size else bits.ravel()
        end = joined.size - joined.size % self._size
        self._rest = joined[end:]
        return joined[:end]

    def finish(self) -> Bits:
        """Returns the last group padded with zeros, or nothing if no bits are left."""
        return np.pad(self._rest, (0, -self._rest.size % self._size))
