"""Chase's second algorithm."""

import numpy as np

from ._component import Array, Component, hard, least_reliable


def bits_to_test(code: Component, mu: Array, count: int) -> Array:
    """The weakest bit of a single parity check has no rival without the second."""
    return least_reliable(mu, max(count, 2) if code.t == 0 else count)


def chase(code: Component, mu: Array, tested: Array) -> tuple[Array, Array]:
    """The codewords found by flipping the `tested` bits, and their metrics, least first.

    A metric is the sum of |mu| over the bits in which a word differs from the hard decisions.
    """
    found = []
    for pattern in range(2 ** len(tested)):
        trial = hard(mu)
        trial[tested[pattern >> np.arange(len(tested)) & 1 == 1]] ^= 1
        word = code.bdd(trial)
        # A word that corrects a tested bit is also found by the pattern with that correction.
        if word is not None and np.array_equal(word[tested], trial[tested]):
            found.append(word)
    words = np.reshape(found, (-1, code.n))
    metrics = (words != hard(mu)) @ np.abs(mu)
    order = np.argsort(metrics, kind="stable")
    return words[order], metrics[order]
