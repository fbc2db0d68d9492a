"""Combines the evidence of single words into the strength of a component.

A single word provides little evidence, but the words of a frame start at related positions. The
evidence is therefore summed over the frame that would start at each position. The sample is cut
into blocks as long as a frame. Each block is assumed to contain one start with probability 1/2, at
an unknown position. The strength is the log-likelihood ratio of all blocks, in nats. On random
bits, a guess reaches a strength of x at most once in about e^x times.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .sample import Floats, in_rows
from .tuning import RUNS_OF_ROWS
from .words import Words


class Evidence(NamedTuple):
    words: Words
    by_position: Floats


class Finding(NamedTuple):
    words: Words
    strength: float
    run: int  # the number of neighbouring words whose evidence was summed


def judge(new: Evidence, known: Sequence[Evidence]) -> Finding:
    """Returns the strength of a component. The `known` ones must come from the same sample."""
    words = new.words
    if known:
        all_words = [words, *(each.words for each in known)]
        prior = np.sum([frame_sums(each, all_words) for each in known], axis=0)
        size = math.prod(each.code.n for each in all_words)
        strength = _over_blocks(frame_sums(new, all_words), size, prior)
        return Finding(words, strength, known[0].words.code.n)
    if words.stride > 1:
        sums = _sums_along(new.by_position, words.stride, 1)
        return Finding(words, _over_blocks(sums, words.stride * words.code.n), words.stride)
    return max(_in_runs_of_rows(new), key=lambda finding: finding.strength)


def frame_sums(evidence: Evidence, components: Sequence[Words]) -> Floats:
    """Returns the evidence of one component's words, in the frame that starts at each position."""
    sums = evidence.by_position
    for crossing in components:
        if crossing != evidence.words:
            sums = _sums_along(sums, crossing.code.n, crossing.stride)
    return sums


def _in_runs_of_rows(evidence: Evidence) -> Iterator[Finding]:
    """Yields a finding for each run length.

    Any sync word is a codeword of some code, so the best word of a run contributes at most ln n.
    """
    n = evidence.words.code.n
    sums = best = evidence.by_position
    for run in (2**doublings for doublings in range(1, RUNS_OF_ROWS[-1].bit_length())):
        half = run // 2 * n
        sums, best = sums[:-half] + sums[half:], np.maximum(best[:-half], best[half:])
        if run in RUNS_OF_ROWS:
            limited = sums - np.maximum(0, best - math.log(n))
            yield Finding(evidence.words, _over_blocks(limited, run * n), run)


def _sums_along(values: Floats, count: int, step: int) -> Floats:
    """Returns the sum of the `count` values, `step` apart, that start at each position."""
    padded = np.pad(values, (step, count * step - values.size % step))
    running = np.cumsum(padded.reshape(-1, step), axis=0, dtype=np.float64)
    return (running[count:] - running[:-count]).ravel()[: values.size].astype(np.float32)


def _over_blocks(sums: Floats, size: int, prior: Floats | None = None) -> float:
    """Returns the strength. `prior` is the log weight of each start, and is uniform by default."""
    if prior is None:
        by_block = _log_of_sums(sums, size) - math.log(size)
    else:
        by_block = _log_of_sums(sums + prior, size) - _log_of_sums(prior, size)
    return float((np.logaddexp(by_block, 0) - math.log(2)).sum())


def _log_of_sums(logs: Floats, size: int) -> Floats:
    blocks = in_rows(logs, size)
    best = blocks.max(axis=1, keepdims=True)
    # The limit avoids denormal numbers, which are slow.
    return best[:, 0] + np.log(np.exp(np.maximum(blocks - best, -60)).sum(axis=1))
