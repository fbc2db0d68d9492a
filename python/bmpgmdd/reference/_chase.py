"""Chase's second algorithm."""

import math

import numpy as np

from ._component import Array, Component
from ._fixed_point import MOST_METRIC, STEP


def group_size(n: int) -> int:
    return 2 if n <= 64 else 4 if n <= 128 else 8


def rank_limit(n: int) -> float:
    """A reliability and a place in a group share one byte."""
    return (16 if group_size(n) < 8 else 8) - STEP


def capped(reliabilities: Array) -> Array:
    return np.minimum(reliabilities, rank_limit(len(reliabilities)))


def shortlist(reliabilities: Array) -> Array:
    """The bits that may be tested, weakest first.

    The positions are dealt out to groups of at most eight, and each group puts up its two weakest.
    """
    n = len(reliabilities)
    groups = 4 * math.ceil(n / (4 * group_size(n)))
    order = np.argsort(reliabilities, kind="stable")
    weaker_in_group = np.tril(order[:, None] % groups == order % groups, -1).sum(axis=1)
    return order[weaker_in_group < 2]


def bits_to_test(code: Component, wanted: int) -> int:
    """The weakest bit of a single parity check has no competing codeword without the second."""
    return min(max(wanted, 2 if code.t == 0 else 1), code.n)


def chase(code: Component, word: Array, reliabilities: Array, tested: Array) -> tuple[Array, Array]:
    """The codewords found by flipping the `tested` bits of a word, and their metrics, least first.

    A metric is the sum of the reliabilities of the bits in which a codeword differs from the word.
    """
    found = []
    for pattern in range(2 ** len(tested)):
        trial = word.copy()
        trial[tested[pattern >> np.arange(len(tested)) & 1 == 1]] ^= 1
        codeword = code.bdd(trial)
        # One that corrects a tested bit is also found by the pattern with that correction.
        if codeword is not None and np.array_equal(codeword[tested], trial[tested]):
            found.append(codeword)
    codewords = np.reshape(found, (-1, code.n))
    metrics = np.minimum((codewords != word) @ reliabilities, MOST_METRIC)
    order = np.argsort(metrics, kind="stable")
    return codewords[order], metrics[order]
