"""Reads a file or a pipe of values in pieces, so that the memory does not grow with its length."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ..common import arguments, files
from .format_guess import contradiction, guess_format
from .formats import FORMATS, Bytes, Values

# A piece should stay in the processor's cache from the read to the decoder.
PIECE_VALUES = 1 << 21

# The format is guessed from the first read. Its minimum is small, so that a slow pipe does not
# delay the start.
_LEAST_FIRST_BYTES = 1024
_MOST_JUDGED_BYTES = 1 << 18


def add_input(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, help="the file of soft bits or code bits, or - for standard input"
    )
    parser.add_argument(
        "--skip",
        type=arguments.count_from_zero,
        default=0,
        metavar="N",
        help="the number of values to skip at the start of the file (default: 0)",
    )


class Reader:
    """Reads the values. The constructor checks the format, or guesses it if none is given."""

    def __init__(self, file: BinaryIO, path: Path, format_name: str | None, skip: int = 0) -> None:
        self.name = files.name_of(path)
        self._file = file
        self.size = files.size_of(file)
        self.bytes_read = 0
        self.is_interrupted = False
        self._is_format_guessed = format_name is None
        if format_name is None and skip:
            raise ValueError("--skip counts values, so it needs --format")
        bits_skipped = skip * FORMATS[format_name].bits_per_value if format_name else 0
        first = self._first_bytes(bits_skipped // 8)
        self._guess = guess_format(first)
        self.format = FORMATS[format_name or self._guessed_format()]
        if cause := contradiction(self._guess, self.format, first):
            raise ValueError(f"{self.name} does not match --format {self.format.name}: {cause}")
        self._first, self._values_to_skip = first, bits_skipped % 8

    def doubt(self) -> str | None:
        """Returns a remark if the format may be wrong."""
        if self._is_format_guessed:
            return f"the format {self.format.name} is only a guess; specify it with --format"
        # A file that passes the test for floats is not in doubt.
        if self._guess is None or self.format.name in (self._guess.format, "f32"):
            return None
        return f"{self.name} may not match --format {self.format.name}: {self._guess.advice()}"

    def pieces(self, most_values: int = PIECE_VALUES) -> Iterator[Values]:
        """Yields the values as they arrive. Ctrl-C ends a live pipe as if it had been closed."""
        value_bytes = max(1, self.format.bits_per_value // 8)
        raw, skip = self._first, self._values_to_skip
        while raw.size >= value_bytes:
            if self.format.name == "bits" and raw.max() > 1:
                place = self.bytes_read - raw.size + int(np.argmax(raw > 1))
                raise ValueError(
                    f"{self.name} does not match --format bits: byte {place:,} is not 0 or 1"
                )
            whole = raw.size - raw.size % value_bytes
            values = self.format.to_values(raw[:whole])
            yield values[skip:]
            skip = max(0, skip - values.size)
            try:
                most_bytes = most_values * self.format.bits_per_value // 8
                raw = self._read(raw[whole:], value_bytes, most_bytes)
            except KeyboardInterrupt:
                self.is_interrupted = True
                return

    def _guessed_format(self) -> str:
        if self._guess and self._guess.format:
            return self._guess.format
        cause = self._guess.advice() if self._guess else "specify it with --format"
        raise ValueError(f"cannot tell the format of {self.name}: {cause}")

    def _first_bytes(self, skipped: int) -> Bytes:
        has_them = files.skip(self._file, skipped)
        self.bytes_read = skipped
        first = self._read(np.zeros(0, np.uint8), _LEAST_FIRST_BYTES, _MOST_JUDGED_BYTES)
        if skipped and not (has_them and first.size):
            raise ValueError(f"--skip reaches past the end of {self.name}")
        if not first.size:
            raise ValueError(f"{self.name} is empty; check the program that writes it")
        return first

    def _read(self, start: Bytes, least: int, most: int) -> Bytes:
        """Returns `start` and the following bytes: at least `least`, unless the file ends first."""
        raw = np.empty(most, np.uint8)
        raw[: start.size] = start
        filled = start.size
        while filled < least and (count := self._file.readinto(raw[filled:])):  # type: ignore[attr-defined]
            filled += count
            self.bytes_read += count
        return raw[:filled]
