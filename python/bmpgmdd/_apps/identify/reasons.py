"""Says why a search may have found no code, or why the code that it found may be wrong."""

from collections.abc import Iterator

import numpy as np

from ..bit_files.formats import Values
from . import catalogue
from .frame_fit import Fit
from .search import Outcome

_FEW_VALUES = 20_000
# With the correct code, a signal that is strong enough to identify leaves few failed frames.
_USUAL_FRACTION_DECODED = 0.9


def reasons_for(outcome: Outcome, values: Values) -> Iterator[str]:
    """Yields the likeliest reasons first."""
    if outcome.unsent_bits:
        yield (
            f"the frame period is {outcome.unsent_bits} values shorter than the product of these "
            "components. If the first B bits of each frame are not sent, add :b=B to --code of "
            f"`bmpgmdd decode`, where B is {outcome.unsent_bits} plus the length of any sync word"
        )
    elif outcome.fit:
        yield (
            f"only {len(outcome.fit.codewords):,} of {outcome.fit.frames:,} frames of "
            f"{outcome.fit.code} decode. The signal may be too weak, or may occupy only a small "
            "part of the file"
        )
    elif len(outcome.findings) == 1:
        yield (
            "one component code was found, but no second component crosses its codewords. The "
            "code may not be a product code, or an interleaver may have reordered the codewords"
        )
    if not 0.3 < (ones := float(np.mean(values > 0))) < 0.7:
        yield (
            f"{ones:.0%} of the values are positive. They may have an offset, or the data may be "
            "nearly constant, which fits every code"
        )
    if values.size < _FEW_VALUES:
        yield f"{values.size:,} values may be too few; about fifty frames are needed"
    yield "a scrambler or an interleaver after the encoder hides the parity checks"
    yield (
        "the signal may be too weak or absent, or the demodulator may have left differential "
        "encoding or a phase rotation in the bits"
    )
    yield (
        f"the code may be of another kind. The search covers products of BCH codes up to t = "
        f"{catalogue.MOST_ERRORS} and of single parity checks, up to a length of "
        f"{catalogue.LONGEST}"
    )


def doubts_about(fit: Fit) -> Iterator[str]:
    """Yields the specific doubts before the general one."""
    if fit.start < len(fit.sync):
        yield (
            "The file starts within the sync word of its first frame, so `bmpgmdd decode` skips "
            "that frame. If the first bits of the sync word are only filler, remove them from "
            "--sync, and give their number as --gap."
        )
    width = fit.code.rows.n
    if len(fit.sync) >= width and len(set(fit.sync[-width:])) == 1:
        yield (
            "The sync word ends with at least a row of equal bits. These may be rows of the frame "
            "that are always the same, and the columns are then longer than shown."
        )
    if len(fit.codewords) >= 10 and (places := np.flatnonzero(fit.error_rates > 0.75)).size:
        yield (
            f"The decoder changes bit {places[-1]} of nearly every frame, so that bit is not part "
            "of the code. If the frames omit their first bits, add :b=B to --code, where B is the "
            "number of omitted bits."
        )
    if len(fit.codewords) < _USUAL_FRACTION_DECODED * fit.frames:
        yield (
            "Many frames fail with this code. That is normal if the signal is weak, or fills only "
            "a part of the file. Otherwise the code is probably wrong. Sparse data can fit a code "
            "that is too short, and samples that were not demodulated can fit a very short code."
        )
