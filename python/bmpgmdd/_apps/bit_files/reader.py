"""Reads a file or a pipe of values in pieces, so that its length does not matter."""

import argparse
import os
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ..common import arguments, files
from .format_guess import contradiction, guess_format
from .formats import FORMATS, Bytes, Values

# A piece should stay in the processor's cache from the read to the decoder.
PIECE_VALUES = 1 << 21

# A slow pipe is not waited for any longer than it takes to judge its format.
_LEAST_FIRST_BYTES = 1024
_MOST_JUDGED_BYTES = 1 << 18


def add_input(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="the soft bits or code bits, or -")
    parser.add_argument(
        "--skip",
        type=arguments.count_from_zero,
        default=0,
        metavar="N",
        help="pass over so many values at the start of the file (default: 0)",
    )


class Reader:
    """Checks the format when it is made, and takes the likeliest one if none is given."""

    def __init__(self, file: BinaryIO, path: Path, format_name: str | None, skip: int = 0) -> None:
        self.name = files.name_of(path)
        self._file = file
        self.size = os.fstat(file.fileno()).st_size or None
        self.bytes_read = 0
        if format_name is None:
            first = self._first_bytes(0)
            guess = guess_format(first)
            if guess is None or guess.format is None:
                cause = guess.advice() if guess else "give it with --format"
                raise ValueError(f"cannot tell the format of {self.name}: {cause}")
            format_name = guess.format
        else:
            first = self._first_bytes(skip * FORMATS[format_name].bits_per_value // 8)
            skip %= 8 // min(8, FORMATS[format_name].bits_per_value)
        self.format = FORMATS[format_name]
        self._guess = guess_format(first)
        if cause := contradiction(self._guess, self.format, first):
            raise ValueError(f"{self.name} does not have --format {format_name}: {cause}")
        self._first, self._values_to_skip = first, skip

    def doubt(self) -> str | None:
        """Returns a remark if the file looks more like another format than like its own."""
        if self._guess is None or self._guess.format == self.format.name:
            return None
        return f"{self.name} may not have --format {self.format.name}: {self._guess.advice()}"

    def pieces(self, most_values: int = PIECE_VALUES) -> Iterator[Values]:
        """Yields the values as they arrive."""
        value_bytes = max(1, self.format.bits_per_value // 8)
        raw, skip = self._first, self._values_to_skip
        while raw.size >= value_bytes:
            if self.format.name == "bits" and raw.max() > 1:
                place = self.bytes_read - raw.size + int(np.argmax(raw > 1))
                raise ValueError(f"{self.name} is not all bits: byte {place:,} is not 0 or 1")
            whole = raw.size - raw.size % value_bytes
            values = self.format.to_values(raw[:whole])
            yield values[skip:]
            skip = max(0, skip - values.size)
            raw = self._read(
                raw[whole:], value_bytes, most_values * self.format.bits_per_value // 8
            )

    def _first_bytes(self, skipped: int) -> Bytes:
        has_them = files.skip(self._file, skipped)
        self.bytes_read = skipped
        first = self._read(np.zeros(0, np.uint8), _LEAST_FIRST_BYTES, _MOST_JUDGED_BYTES)
        if skipped and not (has_them and first.size):
            raise ValueError(f"--skip leaves nothing of {self.name}")
        if not first.size:
            raise ValueError(f"{self.name} is empty; check the program that writes it")
        return first

    def _read(self, start: Bytes, least: int, most: int) -> Bytes:
        """Returns `start` and what follows it. Only the file's end leaves fewer than `least`."""
        raw = np.empty(most, np.uint8)
        raw[: start.size] = start
        filled = start.size
        while filled < least and (count := self._file.readinto(raw[filled:])):  # type: ignore[attr-defined]
            filled += count
            self.bytes_read += count
        return raw[:filled]
