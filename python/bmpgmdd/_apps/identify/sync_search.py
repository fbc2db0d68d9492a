"""Finds the bits that stay the same in the gaps between the frames."""

import numpy as np

from ..bit_files.bit_text import Pattern
from ..bit_files.framing import LEAST_SYNC_BITS
from .sample import Floats

_MOST_FRAMES = 200
_LONGEST_WORD = 1024

# A bit counts as fixed if its mean reaches this fraction of the signal's amplitude, and also this
# many standard errors.
_LEAST_FRACTION = 0.7
_LEAST_DEVIATIONS = 3

# About this fraction of the bits look fixed by chance.
_FALSE_FRACTION = 0.01


def sync_word(gaps: Floats, amplitude: float) -> Pattern:
    """Returns the pattern from the first fixed bit to the gap's end, or an empty one.

    `gaps` has a row for each frame. The sign may reverse between frames, so the principal component
    of the rows is used to give them all the sign of the first row.
    """
    gaps = gaps[:_MOST_FRAMES, -_LONGEST_WORD:]
    if gaps.size == 0:
        return ()
    principal = np.linalg.svd(gaps, full_matrices=False)[0][:, :1]
    aligned = np.where(principal * principal[0] < 0, -gaps, gaps)
    signs = max((_fixed_signs(each, amplitude) for each in (gaps, aligned)), key=np.count_nonzero)
    if np.count_nonzero(signs) < LEAST_SYNC_BITS + int(_FALSE_FRACTION * signs.size):
        return ()
    return tuple(None if sign == 0 else int(sign > 0) for sign in np.trim_zeros(signs, "f"))


def _fixed_signs(gaps: Floats, amplitude: float) -> Floats:
    """Returns -1 or +1 for each fixed bit, and 0 for each other."""
    means = gaps.mean(axis=0)
    standard_errors = np.sqrt(np.square(gaps).mean(axis=0) / len(gaps))
    least = np.maximum(_LEAST_FRACTION * amplitude, _LEAST_DEVIATIONS * standard_errors)
    return np.sign(means) * (np.abs(means) >= least)
