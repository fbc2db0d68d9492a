"""Parses and prints bit patterns: 0x1acffc1d, or 0b1101xx10 with an x for a bit that varies."""

import argparse
import re
from typing import TypeAlias

Pattern: TypeAlias = tuple[int | None, ...]


def parse_bits(text: str) -> Pattern:
    if re.fullmatch("0x[0-9a-f]+", text, re.IGNORECASE):
        return tuple(int(bit) for digit in text[2:] for bit in f"{int(digit, 16):04b}")
    if re.fullmatch("0b[01x]+", text, re.IGNORECASE):
        return tuple(int(bit) if bit in "01" else None for bit in text[2:])
    raise argparse.ArgumentTypeError(
        f"cannot read the bits {text!r}: write them as 0x1acffc1d or as 0b11100010010"
    )


def bit_text(pattern: Pattern) -> str:
    digits = "".join("x" if bit is None else str(bit) for bit in pattern)
    if len(digits) % 4 or "x" in digits:
        return "0b" + digits
    return f"0x{int(digits, 2):0{len(digits) // 4}x}"
