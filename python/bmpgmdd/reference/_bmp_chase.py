"""BMP-Chase: hard decisions and one 4-bit confidence a component."""

from collections.abc import Sequence

import numpy as np
from scipy.special import gammainc

from ._chase import bits_to_test, chase
from ._component import Array, Component, Halves, hard, signs
from ._fixed_point import sum_of_exp

MAX_CONFIDENCE = 15


def bmp_chase(sides: Sequence[Component], channel: Array, test_bits: int) -> Halves:
    # These two are all that passes between rows and columns.
    decisions, confidences = hard(channel), np.zeros(channel.shape[1], int)
    for code in sides:
        mu = confidences * signs(decisions) + channel
        results = [decode(code, row, test_bits) for row in mu]
        decisions, confidences = map(np.array, zip(*results, strict=True))
        yield decisions
        decisions, channel = decisions.T, channel.T


def decode(code: Component, mu: Array, test_bits: int) -> tuple[Array, int]:
    """The best word, and the log-odds that it is the sent one."""
    tested = bits_to_test(code, mu, test_bits)
    words, metrics = chase(code, mu, tested)
    if len(words) == 0:
        return hard(mu), 0
    best, others = np.exp(-metrics[0]), np.exp(-metrics[1:]).sum()

    # The search cannot see words with more than t errors outside the tested bits. The number of
    # such errors is nearly Poisson, and one pattern in 2^(n-k) is a codeword.
    mean_errors = sum_of_exp(-np.abs(np.delete(mu, tested)), -abs(mu[tested[-1]]))
    beyond_t = np.exp(mean_errors) * gammainc(code.t + 1, mean_errors)
    patterns = np.prod(1 + np.exp(-np.abs(mu[tested])))
    tuned_factor = 2 ** (max(-2, len(tested) - 7) / 2)
    unseen = tuned_factor * 2.0 ** (code.k - code.n) * patterns * beyond_t

    with np.errstate(divide="ignore"):
        return words[0], round(min(np.log(1 + best / (others + unseen)), MAX_CONFIDENCE))
