"""BMP-Chase: hard decisions and one 4-bit confidence a component."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import gammainc

from ._chase import bits_to_test, capped, chase, rank_limit, shortlist
from ._component import Array, Component, Halves, hard, signs
from ._fixed_point import STEP, jacobian_logarithm, likelihoods, whole_steps
from ._gmdd_finish import finish, is_worth_trying
from ._miscorrection import may_be_miscorrected

MAX_CONFIDENCE = 15


def bmp_chase(sides: Sequence[Component], channel: Array, test_bits: int) -> Halves:
    # These two are all that passes between rows and columns.
    decisions, confidences = hard(channel), np.zeros(channel.shape[1], int)
    d, given, may_finish = min(sides[0].d, sides[1].d), channel, True
    for half, code in enumerate(sides):
        mu = confidences * signs(decisions) + channel
        results = [decode(code, *row, test_bits) for row in zip(mu, decisions, strict=True)]
        decisions, confidences = map(np.array, zip(*results, strict=True))
        if may_finish and is_worth_trying(d, half + 1, confidences):
            found = finish(code, sides[half ^ 1], decisions, confidences, channel)
            if found is not None:
                may_finish = not may_be_miscorrected(found.T if half % 2 else found, given)
                decisions = found if may_finish else decisions
        yield decisions
        decisions, channel = decisions.T, channel.T


def decode(code: Component, mu: Array, decided: Array, test_bits: int) -> tuple[Array, int]:
    """The best word, and the log-odds that it is the sent one.

    mu lies in the middle of a step, and is rounded towards what was `decided` before.
    """
    reliabilities = np.abs(whole_steps(mu * signs(decided)))
    listed, count = shortlist(capped(reliabilities)), bits_to_test(code, test_bits)
    tested = listed[:count]
    if reliabilities[tested[-1]] >= rank_limit(code.n):
        tested = shortlist(np.floor(reliabilities))[:count]
    words, metrics = chase(code, hard(mu), reliabilities, tested)
    if len(words) == 0:
        return hard(mu), 0
    unseen = unseen_metric(code, *np.split(likelihoods(reliabilities[listed]), [count]))
    # The likelihoods of strong bits round to zero, but the last tested bit bounds them.
    unseen += (code.t + 1) * max(0, reliabilities[tested[-1]] - 8)
    lead = jacobian_logarithm(unseen, metrics[1] if len(words) > 1 else math.inf) - metrics[0]
    # About ln(1 + exp(lead)).
    return words[0], int(np.clip(math.floor(lead), lead >= -STEP, MAX_CONFIDENCE))


def unseen_metric(code: Component, tested: Array, untested: Array) -> float:
    """That of all the words with more than t errors outside the tested bits, taken together.

    The arguments are the bits' likelihoods of an error. The number of such errors is nearly
    Poisson, any pattern of tested bits can go with them, and one word in 2^(n-k) is a codeword.
    """
    mean_errors = (min(round(127 * untested.sum()), 2047) + 0.5) / 127
    beyond_t = mean_errors + math.log(gammainc(code.t + 1, mean_errors))
    patterns = STEP * (3 * round(127 * tested.sum()) // 128)  # about the sum of ln(1 + likelihood)
    tuned_offset = (-1.5, -0.5, 1, 1.5)[min(code.t, 3)] - STEP * (3 * max(0, len(tested) - 5) // 2)
    return float(whole_steps((code.n - code.k) * np.log(2) - beyond_t + tuned_offset) - patterns)
