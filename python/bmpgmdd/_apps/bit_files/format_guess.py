"""Guesses the format of a file from its first bytes."""

from typing import NamedTuple

import numpy as np

from .formats import FORMATS, Bytes, Format

_LEAST_BYTES = 64
_TEXT_OF_NUMBERS = list(b"0123456789+-.,;eE[] \t\r\n")
_TWO_LEVELS = {(0, 1): "bits", (0, 255): "u8", (127, 129): "i8", (1, 255): "i8"}


class Guess(NamedTuple):
    format: str | None  # None if the commands do not read this kind of file
    looks: str  # completes the sentence "The file ..."
    is_certain: bool

    def advice(self) -> str:
        return f"it {self.looks}" + (f", so try --format {self.format}" if self.format else "")


def guess_format(raw: Bytes) -> Guess | None:
    """Returns the likeliest format, or None if the bytes are too few or all equal."""
    counts = np.bincount(raw, minlength=256)
    levels = tuple(np.flatnonzero(counts).tolist())
    if raw.size < _LEAST_BYTES or len(levels) < 2:
        return None
    if name := _TWO_LEVELS.get(levels):
        return Guess(name, f"has only the bytes {levels[0]} and {levels[1]}", True)
    if levels[0] == 0 and levels[-1] in (3, 7, 15, 31, 63) and counts[levels[-1]] > raw.size / 100:
        looks = f"has only the bytes 0 to {levels[-1]}, which must be scaled to 0 to 255 for u8"
        return Guess(None, looks, True)
    if counts[_TEXT_OF_NUMBERS].sum() == raw.size:
        return Guess(None, "is text, and must be converted to binary values first", True)
    if raw[:4].tobytes() == b"RIFF" or raw[:6].tobytes() == b"\x93NUMPY":
        return Guess(
            None,
            "has the header of a WAV or NumPy file. If the file holds demodulated bits, and not "
            "audio or I/Q samples, use --skip to skip the header",
            True,
        )
    return _guess_wide_values(raw) or _guess_bytes(counts)


def contradiction(guess: Guess | None, given: Format, raw: Bytes) -> str | None:
    """Returns why the bytes cannot have the given format, or None if they can."""
    if guess and guess.format != given.name and guess.is_certain:
        return guess.advice()
    advice = f"; {guess.advice()}" if guess and guess.format != given.name else ""
    if given.name == "bits" and raw.max(initial=0) > 1:
        return "it has bytes other than 0 and 1" + advice
    if given.name == "f32" and _fraction_of_extreme_floats(raw) > 0.1:
        return "many of its floats would be implausibly large or small" + advice
    return None


def _fraction_of_extreme_floats(raw: Bytes) -> float:
    """Returns the fraction of extreme exponents. A demodulator can output 0, infinity and NaN."""
    exponents = raw[: raw.size // 4 * 4].view("<u4") >> 23 & 0xFF
    is_extreme = (np.abs(exponents.astype(int) - 127) > 100) & (exponents % 255 != 0)
    return float(is_extreme.mean()) if is_extreme.size else 0


def _guess_wide_values(raw: Bytes) -> Guess | None:
    """Detects values of several bytes, whose most significant bytes have a narrow range."""
    columns = raw[: raw.size // 8 * 8].reshape(-1, 8)
    columns = columns[columns.any(axis=1)] & 0x7F
    if len(columns) < _LEAST_BYTES // 8:
        return None
    is_exponent = ((columns >= 0x28) & (columns < 0x58)).mean(axis=0) > 0.9
    if is_exponent[[3, 7]].all() and is_exponent[:7].sum() <= 4:
        return Guess("f32", f"looks like {FORMATS['f32'].description}", True)
    if is_exponent[7] and not is_exponent[:6].any():
        return Guess(None, "looks like 64-bit floats, which must be converted to 32 bits", True)
    is_sign = ((columns < 0x10) | (columns >= 0x70)).mean(axis=0) > 0.9
    if is_sign[1::2].all() and not is_sign[::2].any():
        return Guess(None, "looks like 16-bit integers, which must be converted to floats", False)
    return None


def _guess_bytes(counts: np.ndarray) -> Guess:
    """Tells packed bits, signed soft bytes and unsigned soft bytes apart by their histogram.

    The histogram of noisy soft values is smooth around their zero, which is the byte 0 if they are
    signed and the byte 128 if they are unsigned. At their extremes it is empty or has a spike.
    """
    in_sixteenths = counts.reshape(16, 16).sum(axis=1)
    if 3 * in_sixteenths.min() > 2 * in_sixteenths.max() and np.count_nonzero(counts) > 64:
        return Guess("packed", "has all bytes about equally often, as packed bits do", False)
    around = {"i8": np.roll(counts, 8)[:17], "u8": counts[120:137]}
    is_smooth = {name: 2 * near.min() > near.max() for name, near in around.items()}
    for name, other in ("i8", "u8"), ("u8", "i8"):
        if is_smooth[name] and np.median(around[name]) > 2 * np.median(around[other]) + 10:
            return Guess(name, f"looks like {FORMATS[name].description}", True)
    is_clipped_as_u8 = (counts[[0, 255]] > 3 * counts[[1, 254]] + 10).all()
    is_clipped_as_i8 = counts[127] > 3 * counts[126] + 10
    is_near_128 = 2 * counts[64:192].sum() > counts.sum()
    name = "u8" if is_clipped_as_u8 or (is_near_128 and not is_clipped_as_i8) else "i8"
    return Guess(name, f"looks like {FORMATS[name].description}", False)
