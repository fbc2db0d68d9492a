"""Combines components into a product code, and tests that code by decoding the frames."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bmpgmdd._algorithms import AUTO
from bmpgmdd._checks import Bits
from bmpgmdd._codes import BCH, ProductCode
from bmpgmdd._decoder import Decoder

from ..bit_files.bit_text import Pattern
from ..bit_files.formats import signs_of
from . import catalogue
from .sample import Sample
from .sync_search import sync_word
from .words import Words

_MOST_FRAMES = 20_000

# These limit the number of decoded words that are tested against a subcode.
_LEAST_TESTED_WORDS = 20
_MOST_TESTED_WORDS = 2000


@dataclass(frozen=True)
class Fit:
    code: ProductCode
    sign: int  # -1 if a negative value means 1
    start: int  # of the code bits of the first frame that decodes
    period: int
    frames: int
    codewords: Bits  # of the frames that decode
    error_rates: np.ndarray  # for each position in those frames, before decoding
    sync: Pattern  # as it reads with that sign

    @property
    def fraction_decoded(self) -> float:
        return len(self.codewords) / max(1, self.frames)


def fit_frames(sample: Sample, components: Sequence[Words], start: int, period: int) -> Fit:
    """Returns the fit of these components, or of stronger ones that the decoded frames reveal.

    The components must be in the order of their strides. Stronger components are possible because
    the search stops at t = 3, and because it can overlook an overall parity check in strong noise.
    """
    chosen = list(components)
    fit = _fit(sample, chosen, start, period)
    stronger = [each._replace(code=_strongest(each, fit.codewords)) for each in chosen]
    if stronger != chosen:
        chosen, fit = stronger, _fit(sample, stronger, start, period)

    # Only the last dimension can reach into the gap between the frames.
    *others, last = chosen
    extended = catalogue.extension(last.code)
    if extended and last.stride * extended.n <= period and fit.fraction_decoded > 0:
        longer = _fit(sample, [*others, last._replace(code=extended)], start, period)
        # If the added bits are not part of the code, the decoder changes half of them.
        limit = (fit.error_rates.mean() + 0.5) / 2
        is_as_good = longer.fraction_decoded >= fit.fraction_decoded
        if is_as_good and longer.error_rates[-last.stride :].mean() < limit:
            return longer
    return fit


def has_all_ones(code: BCH | ProductCode) -> bool:
    """Whether the complement of each codeword is a codeword too."""
    return bool(code.encode(np.ones(code.k, np.uint8)).all())


def _strongest(words: Words, codewords: Bits) -> BCH:
    """Returns the smallest subcode that contains all these words of the decoded frames."""
    n = words.code.n
    found = codewords.reshape(-1, n, words.stride).swapaxes(1, 2).reshape(-1, n)
    found = found[found.min(axis=1) != found.max(axis=1)][:_MOST_TESTED_WORDS]
    strongest = words.code
    if len(np.unique(found, axis=0)) >= _LEAST_TESTED_WORDS:
        for code in catalogue.subcodes(words.code):
            if (code.encode(found[:, : code.k]) == found).all():
                strongest = code
    return strongest


def _fit(sample: Sample, components: Sequence[Words], start: int, period: int) -> Fit:
    code = ProductCode(*(words.code for words in components))
    sign = next((words.sign for words in components if not has_all_ones(words.code)), 1)
    first = start % period
    frames = sign * sliding_window_view(sample.values, code.n)[first::period][:_MOST_FRAMES]
    decoder = Decoder(code, AUTO, hard_input=sample.is_hard)
    result = decoder.decode(frames > 0 if sample.is_hard else frames)
    codewords = code.encode(result.bits[result.plausible])
    if len(codewords) == 0:
        return Fit(code, sign, first, period, len(frames), codewords, np.zeros(code.n), ())

    starts = first + period * np.flatnonzero(result.plausible)
    agreements = frames[result.plausible] * signs_of(codewords)
    gap = period - code.n
    gaps = sliding_window_view(sample.values, gap)[starts[starts >= gap] - gap]
    sync = sync_word(sign * gaps, float(agreements.mean()))
    error_rates = (agreements < 0).mean(axis=0)
    return Fit(code, sign, int(starts[0]), period, len(frames), codewords, error_rates, sync)
