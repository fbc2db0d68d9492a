"""The interpretations of a file that its parity checks cannot distinguish."""

from typing import NamedTuple

from bmpgmdd._codes import ProductCode

from ..bit_files.bit_text import Pattern, bit_text
from .frame_fit import Fit, has_all_ones


class Candidate(NamedTuple):
    code: ProductCode
    is_transposed: bool
    is_inverted: bool
    flags: list[str]  # for `bmpgmdd decode`


def candidates_for(fit: Fit, format_name: str, skipped: int) -> list[Candidate]:
    """Returns the candidates. `skipped` is the number of values that --skip has skipped."""
    code = fit.code
    transposed = ProductCode(f"{ProductCode(code.columns, code.rows, code.depth)}:columns")
    # With only one row or one column of information, the transposition changes nothing.
    codes = [code, transposed] if min(code.rows.k, code.columns.k) > 1 else [code]
    signs = [fit.sign, -fit.sign] if has_all_ones(code) else [fit.sign]
    return [
        Candidate(
            each,
            each is transposed,
            sign < 0,
            ["--format", format_name, "--code", str(each), *_framing_flags(fit, sign, skipped)],
        )
        for each in codes
        for sign in signs
    ]


def _framing_flags(fit: Fit, sign: int, skipped: int) -> list[str]:
    """Returns the flags for the framing. A sync word replaces the start offset and --invert."""
    gap = fit.period - fit.code.n - len(fit.sync)
    skip = skipped + (0 if fit.sync else fit.start)
    flags = ["--skip", str(skip)] if skip else []
    if fit.sync:
        flags += ["--sync", bit_text(fit.sync if sign == fit.sign else _complement(fit.sync))]
    elif sign < 0:
        flags += ["--invert"]
    return flags + (["--gap", str(gap)] if gap else [])


def _complement(pattern: Pattern) -> Pattern:
    return tuple(None if bit is None else 1 - bit for bit in pattern)
