"""The sets of rows, or of columns, that a pattern can occupy.

A line is a row or a column, and is identified by its position in the component that crosses it.
"""

import itertools
import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ... import _core
from ..._codes import BCH

Positions = NDArray[np.intp]

_NO_ERROR = 1024  # kNoError in simd/lists.h, where a decoding failure is the next number
_TRIED_BITS = 1 << 24


@dataclass(frozen=True, eq=False)
class AnyLines:
    """Any `size` of the component's positions."""

    code: BCH
    size: int

    @property
    def count(self) -> float:
        return math.comb(self.code.n, self.size)

    def name(self, noun: str) -> str:
        return f"{self.size} {noun}" + "s" * (self.size > 1)

    def draw(self, frames: int, rng: Generator) -> Positions:
        return _distinct(self.code.n, self.size, frames, rng)

    def among(self, ranked: Positions) -> Positions:
        """Returns the sets that lie within the first few of the ranked positions."""
        return _subsets(ranked, self.size)


@dataclass(frozen=True, eq=False)
class CodewordLines:
    """The positions of the ones in a minimum-weight codeword."""

    code: BCH
    words: Positions  # a uniform sample of those codewords
    count: float

    @property
    def size(self) -> int:
        return self.code.d

    def name(self, noun: str) -> str:
        return "codeword"

    def draw(self, frames: int, rng: Generator) -> Positions:
        return self.words[rng.integers(len(self.words), size=frames)]

    def among(self, ranked: Positions) -> Positions:
        """Returns the codewords that have all but t of their ones in the first few positions."""
        found = _completed(self.code, _subsets(ranked, self.code.d - self.code.t))
        return np.array(sorted(set(map(tuple, found.tolist()))), np.intp).reshape(-1, self.size)


Lines = AnyLines | CodewordLines


def choices_in(code: BCH) -> list[Lines]:
    """Returns the kinds of line sets that are tried for a component.

    A component stalls on t + 1 errors. With miscorrections, t or t + 2 errors can stall it too.
    """
    sizes = [size for size in range(code.t, code.t + 3) if 0 < size < code.d]
    words = codeword_lines(code)
    return [*(AnyLines(code, size) for size in sizes), *([words] if words else [])]


@cache
def codeword_lines(code: BCH) -> CodewordLines | None:
    """Returns a sample of the codewords of weight d, or None if none was found.

    BDD decodes a word with d - t ones to a codeword of weight d exactly if that codeword contains
    all those ones. Random words therefore find each such codeword equally often, and the fraction
    of successful trials estimates the number of codewords.
    """
    size, trials = code.d - code.t, _TRIED_BITS // max(256, code.n)
    words = _completed(code, _distinct(code.n, size, trials, np.random.default_rng(0)))
    count = len(words) / trials * math.comb(code.n, size) / math.comb(code.d, size)
    return CodewordLines(code, words, count) if len(words) else None


def _completed(code: BCH, positions: Positions) -> Positions:
    """Returns the codewords that BDD finds from the rows of `positions`, omitting its failures."""
    words = np.zeros((len(positions), code.n), np.uint8)
    np.put_along_axis(words, positions, 1, axis=1)
    errors = _core.locate_errors(code._code, words)
    return np.sort(np.hstack([positions, errors[:, : code.t]])[errors[:, 0] <= _NO_ERROR])


def _distinct(length: int, size: int, frames: int, rng: Generator) -> Positions:
    """Floyd's algorithm for a random subset."""
    chosen = np.empty((frames, size), np.intp)
    for i, last in enumerate(range(length - size, length)):
        drawn = rng.integers(last + 1, size=frames)
        chosen[:, i] = np.where((chosen[:, :i] == drawn[:, None]).any(axis=1), last, drawn)
    return chosen


def _subsets(ranked: Positions, size: int) -> Positions:
    return ranked[_combinations(min(size + 2, len(ranked)), size)]


@cache
def _combinations(length: int, size: int) -> Positions:
    return np.array(list(itertools.combinations(range(length), size)))
