"""The rows that a pattern may lie in, or its columns. Both are positions in a component."""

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

_NO_ERROR = 1024  # simd/lists.h; a failure is the next number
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
        """The choices that lie in the first few of these positions."""
        return _subsets(ranked, self.size)


@dataclass(frozen=True, eq=False)
class CodewordLines:
    """The positions of a codeword of least weight."""

    code: BCH
    words: Positions  # an even sample of them
    count: float

    @property
    def size(self) -> int:
        return self.code.d

    def name(self, noun: str) -> str:
        return "codeword"

    def draw(self, frames: int, rng: Generator) -> Positions:
        return self.words[rng.integers(len(self.words), size=frames)]

    def among(self, ranked: Positions) -> Positions:
        """Those that have all but t of their positions in the first few of these."""
        found = _completed(self.code, _subsets(ranked, self.code.d - self.code.t))
        return np.array(sorted(set(map(tuple, found.tolist()))), np.intp).reshape(-1, self.size)


Lines = AnyLines | CodewordLines


def choices_in(code: BCH) -> list[Lines]:
    """t + 1 errors stall a component, and miscorrections make that of fewer and of more."""
    sizes = [size for size in range(code.t, code.t + 3) if 0 < size < code.d]
    words = codeword_lines(code)
    return [*(AnyLines(code, size) for size in sizes), *([words] if words else [])]


@cache
def codeword_lines(code: BCH) -> CodewordLines | None:
    """None if words of the designed distance are too rare to find, or there are none.

    BDD takes d - t positions to such a word just if the word holds them all. So random positions
    find each word equally often, and the share that finds any gives the words' number.
    """
    size, trials = code.d - code.t, _TRIED_BITS // max(256, code.n)
    words = _completed(code, _distinct(code.n, size, trials, np.random.default_rng(0)))
    count = len(words) / trials * math.comb(code.n, size) / math.comb(code.d, size)
    return CodewordLines(code, words, count) if len(words) else None


def _completed(code: BCH, positions: Positions) -> Positions:
    """The codewords that BDD reaches from those that it can decode."""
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
