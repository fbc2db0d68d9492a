"""Puts components together to a code, and tests that code by decoding the frames."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bmpgmdd._algorithms import AUTO
from bmpgmdd._codes import BCH, ProductCode
from bmpgmdd._decoder import Decoder

from ..bit_files.bit_text import Pattern
from ..bit_files.formats import signs_of
from ..bit_files.verdict import good_frames
from .catalogue import with_parity_check
from .sample import Sample
from .sync_search import sync_word
from .words import Words

_MOST_FRAMES = 20_000
_LONGEST_IN_DOUBT = 64


@dataclass(frozen=True)
class Fit:
    code: ProductCode
    sign: int  # which is -1 if a negative value means 1
    start: int  # of the code bits of the first frame that decodes
    period: int
    sync: Pattern  # as it reads with that sign
    frames: int
    frames_decoded: int
    channel_ber: float  # in those frames

    @property
    def share_decoded(self) -> float:
        return self.frames_decoded / max(1, self.frames)


def fit_frames(sample: Sample, components: Sequence[Words], start: int, period: int) -> Fit:
    """Returns the fit of these components, or of variants with a parity check that do as well.

    In the noise that short codes work in, the search can overlook that one check.
    """
    chosen = sorted(components, key=lambda words: words.stride)
    fit = _fit(sample, chosen, start, period)
    for i, words in enumerate(chosen):
        for code in with_parity_check(words.code) if words.code.n <= _LONGEST_IN_DOUBT else []:
            has_room = i == len(chosen) - 1 and words.stride * code.n <= period
            if code.n == words.code.n or has_room:
                varied = [*chosen[:i], words._replace(code=code), *chosen[i + 1 :]]
                other = _fit(sample, varied, start, period)
                if _is_as_good(other, fit):
                    chosen, fit = varied, other
    return fit


def _is_as_good(varied: Fit, plain: Fit) -> bool:
    """If the added bits belong to something else, the decoder overrules half of them."""
    added_bits = varied.code.n - plain.code.n
    added_errors = varied.channel_ber * varied.code.n - plain.channel_ber * plain.code.n
    overrules_few = added_errors <= added_bits * (plain.channel_ber + 0.5) / 2 or not added_bits
    return varied.share_decoded >= plain.share_decoded > 0 and overrules_few


def _fit(sample: Sample, components: Sequence[Words], start: int, period: int) -> Fit:
    code = ProductCode(*(words.code for words in components))
    sign = next((words.sign for words in components if not has_all_ones(words.code)), 1)
    first = start % period
    frames = sign * sliding_window_view(sample.values, code.n)[first::period][:_MOST_FRAMES]
    decoder = Decoder(code, AUTO, hard_input=sample.is_hard)
    result = decoder.decode(frames > 0 if sample.is_hard else frames)
    is_good = good_frames(code, result)
    if not is_good.any():
        return Fit(code, sign, first, period, (), len(frames), 0, 0)

    starts = first + period * np.flatnonzero(is_good)
    amplitude = np.mean(frames[is_good] * signs_of(code.encode(result.bits[is_good])))
    gap = period - code.n
    gaps = sliding_window_view(sample.values, gap)[starts[starts >= gap] - gap]
    sync = sync_word(sign * gaps, float(amplitude))
    channel_ber = float(result.corrected[is_good].mean() / code.n)
    return Fit(code, sign, int(starts[0]), period, sync, len(frames), len(starts), channel_ber)


def has_all_ones(code: BCH | ProductCode) -> bool:
    """Whether the complement of each codeword is a codeword too."""
    return bool(code.encode(np.ones(code.k, np.uint8)).all())
