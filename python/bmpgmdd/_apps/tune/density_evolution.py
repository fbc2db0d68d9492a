"""Weights for iBDD-SR by density evolution, after Sheikh, Graell i Amat and Liva.

Density evolution tracks the error rate of the messages in a code of infinite length. Each weight is
the log of the probability that BDD outputs a correct bit over the probability that it outputs an
incorrect bit.
"""

import math

import numpy as np
from scipy.special import ndtr
from scipy.stats import binom

from bmpgmdd._codes import BCH, ProductCode
from bmpgmdd._simulation.modulation import BPSK

from .weights import LARGEST, STEP, rounded


def bdd_output(code: BCH, message_error: float, own_error: int) -> tuple[float, float]:
    """Returns the probabilities that BDD finds a codeword with a bit correct, and incorrect.

    `own_error` is 1 if that bit is in error at the input. Each other bit is in error with the
    probability `message_error`.
    """
    others = np.arange(code.n)
    chance = binom.pmf(others, code.n - 1, message_error)
    errors = others + own_error
    right, wrong = chance[errors <= code.t].sum(), 0.0
    syndromes = 2 ** (code.n - code.k - 1 + code.d % 2)
    for flips in range(code.t + 1):
        # Beyond t errors, the syndrome is as good as random among those of its parity.
        possible = (errors + flips >= code.d) & ((code.d % 2 == 1) | ((errors + flips) % 2 == 0))
        miscorrected = chance[possible].sum() * math.comb(code.n, flips) / syndromes
        ends_wrong = 1 - flips / code.n if own_error else flips / code.n
        right += miscorrected * (1 - ends_wrong)
        wrong += miscorrected * ends_wrong
    return right, wrong


def evolve(code: ProductCode, ebn0_db: float, iterations: int) -> tuple[tuple[float, ...], float]:
    """Returns the weight of each iteration, and the mean errors per row after the last one."""
    mean = 2 / BPSK.noise_variance(ebn0_db, code.rate)

    def below(llr: float) -> float:
        return ndtr((llr - mean) / math.sqrt(2 * mean))

    p = error = below(0)
    halves = []
    for component in [code.rows, code.columns] * iterations:
        (kept, corrupted), (corrected, missed) = (
            bdd_output(component, error, own) for own in (0, 1)
        )
        right, wrong = (1 - p) * kept + p * corrected, (1 - p) * corrupted + p * missed
        w = np.clip(math.log(max(right, 1e-300) / max(wrong, 1e-300)), STEP, LARGEST)
        # BDD changes a message only where the magnitude of the channel's LLR is below w.
        error = p - corrected * (p - below(-w)) + corrupted * (below(w) - p)
        halves.append(w)
    weights = np.maximum.accumulate(np.reshape(halves, (-1, 2)).mean(axis=1))
    return rounded(weights), error * code.rows.n


def threshold_db(code: ProductCode, iterations: int) -> float:
    """Returns the lowest Eb/N0 at which the iterations leave fewer than 0.01 errors per row."""
    low, high = 0.0, 20.0
    while high - low > 1e-3:
        middle = (low + high) / 2
        if evolve(code, middle, iterations)[1] < 0.01:
            high = middle
        else:
            low = middle
    return round(high, 3)
