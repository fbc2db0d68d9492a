"""Chase's second algorithm."""

import numpy as np

from ._component import Array, Component
from ._fixed_point import MOST_METRIC


def bits_to_test(code: Component, wanted: int) -> int:
    """Returns the number of test bits to use.

    A single parity check needs two, since its least reliable bit otherwise has no competing
    codeword.
    """
    return min(max(wanted, 2 if code.t == 0 else 1), code.n)


def chase(code: Component, word: Array, reliabilities: Array, tested: Array) -> tuple[Array, Array]:
    """Returns the codewords found by flipping the `tested` bits, and their metrics, best first.

    A metric is the sum of the reliabilities of the bits in which a codeword differs from the word.
    """
    found = []
    for pattern in range(2 ** len(tested)):
        trial = word.copy()
        trial[tested[pattern >> np.arange(len(tested)) & 1 == 1]] ^= 1
        codeword = code.bdd(trial)
        # A trial that corrects a test bit is skipped, since another pattern finds the same
        # codeword.
        if codeword is not None and np.array_equal(codeword[tested], trial[tested]):
            found.append(codeword)
    codewords = np.reshape(found, (-1, code.n))
    metrics = np.minimum((codewords != word) @ reliabilities, MOST_METRIC)
    order = np.argsort(metrics, kind="stable")
    return codewords[order], metrics[order]


def place_in_group(groups: Array) -> Array:
    """Returns, for each entry, the number of earlier entries that are equal to it."""
    return np.tril(groups[:, None] == groups, -1).sum(axis=1)
