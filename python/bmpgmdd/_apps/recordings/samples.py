"""The sample formats of files, for I/Q and for audio."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

NAMES = ("cf32", "ci16", "ci8", "cu8", "rf32", "ri16")
_SUFFIXES = {
    "cfile": "cf32",
    "fc32": "cf32",
    "cs16": "ci16",
    "sc16": "ci16",
    "cs8": "ci8",
    "sc8": "ci8",
}


@dataclass(frozen=True)
class SampleFormat:
    name: str  # the SigMF datatype
    part: np.dtype  # of one value: I, Q or an audio channel
    channels: int = 2

    @property
    def size(self) -> int:
        return self.channels * self.part.itemsize

    @property
    def is_sound(self) -> bool:
        return self.name.startswith("r")

    def as_sound(self, channels: int = 1) -> "SampleFormat":
        """Returns the format of real samples of the same type."""
        return replace(self, name=f"r{self.name[1:]}", channels=channels)

    def _range(self) -> tuple[float, float]:
        """Returns the stored value that means zero, and the distance from it to full scale."""
        if self.part.kind == "f":
            return 0, 1
        most = float(np.iinfo(self.part).max)
        return (most / 2, most / 2) if self.part.kind == "u" else (0, most)

    @property
    def rounding_power(self) -> float:
        """The quantisation noise power of a sample, or 0 for floats."""
        step = 0 if self.part.kind == "f" else 1 / self._range()[1]
        return (1 if self.is_sound else 2) * step**2 / 12

    def parts(self, data: NDArray[np.uint8]) -> NDArray[np.float32]:
        """Returns the interleaved values of all channels, with a full scale of 1."""
        zero, full = self._range()
        with np.errstate(all="ignore"):
            parts = data.view(self.part).astype(np.float32, copy=False)
        if self.part.kind != "f":
            parts -= np.float32(zero)
            parts *= np.float32(1 / full)
        return parts

    def decode(self, data: NDArray[np.uint8]) -> NDArray[np.complex64]:
        """Decodes I and Q, or mono sound. `rx` mixes stereo sound itself, from `parts`."""
        parts = self.parts(data)
        return parts.astype(np.complex64) if self.is_sound else parts.view(np.complex64)

    def encode(self, samples: NDArray[np.complex64]) -> bytes:
        parts = samples.real if self.is_sound else samples.view(np.float32)
        if self.part.kind != "f":
            zero, full = self._range()
            parts = np.rint(parts.clip(-1, 1) * full + zero)
        return parts.astype(self.part, copy=False).tobytes()


class _Packed24(SampleFormat):
    """Three bytes per value. Only WAV files use this format."""

    @property
    def size(self) -> int:
        return 3 * self.channels

    @property
    def rounding_power(self) -> float:
        return super().rounding_power * 256**2

    def parts(self, data: NDArray[np.uint8]) -> NDArray[np.float32]:
        wide = np.zeros((len(data) // 3, 4), np.uint8)
        wide[:, 1:] = data.reshape(-1, 3)
        return super().parts(wide.ravel())


class _Companded(SampleFormat):
    """One byte for each value, in the A-law or the µ-law of ITU-T G.711. Only WAV files use it.

    A byte is a small float: a sign, three bits of exponent, and four of mantissa.
    """

    @property
    def rounding_power(self) -> float:
        """The noise power of the smallest step, which is 8 units of a 16-bit sample."""
        return super().rounding_power / 32**2

    def parts(self, data: NDArray[np.uint8]) -> NDArray[np.float32]:
        return self._value_of_each_byte[data]

    @cached_property
    def _value_of_each_byte(self) -> NDArray[np.float32]:
        is_mu_law = self.name.endswith("mulaw")
        bits = np.arange(256) ^ (0x7F if is_mu_law else 0x55)
        exponent, mantissa = bits >> 4 & 7, bits & 15
        if is_mu_law:
            sizes = ((2 * mantissa + 33) << exponent + 2) - 132
        else:
            sizes = (2 * mantissa + np.where(exponent > 0, 33, 1)) << np.maximum(exponent, 1) + 2
        return (np.where(bits & 128, sizes, -sizes) / 32767).astype(np.float32)


def named(name: object) -> SampleFormat:
    found = re.fullmatch(r"[cr](f32|f64|[iu](?:8|16|32))(?:_([lb]e))?", str(name))
    if found is None:
        raise ValueError(
            f"cannot read samples of type {name}; supported types include {', '.join(NAMES)}"
        )
    kind, size, order = found[1][0], int(found[1][1:]) // 8, found[2] or "le"
    part = np.dtype(f"{'<' if order == 'le' else '>'}{kind}{size}")
    both = SampleFormat(f"c{found[1]}" + (f"_{order}" if size > 1 else ""), part)
    return both.as_sound() if found[0].startswith("r") else both


def by_suffix(path: Path) -> SampleFormat | None:
    suffix = path.suffix[1:].lower()
    name = _SUFFIXES.get(suffix, suffix)
    return named(name) if name in NAMES else None


def look_like_floats(start: bytes) -> bool:
    """Returns whether the bytes are clearly cf32. Integers read as floats are huge, tiny or NaN."""
    with np.errstate(all="ignore"):
        sizes = np.abs(np.frombuffer(start, "<f4", len(start) // 4))
        sizes = sizes[sizes != 0]
        return bool(len(sizes) >= 64 and sizes.max() < 1e6 and np.mean(sizes > 1e-12) > 0.9)


CF32 = named("cf32")
RI16 = named("ri16")
CI24 = _Packed24("ci24_le", np.dtype("<i4"))
MU_LAW = _Companded("cmulaw", np.dtype("i1"))
A_LAW = _Companded("calaw", np.dtype("i1"))
