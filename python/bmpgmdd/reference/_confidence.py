"""The weight that a component of BMP-Chase sends with its decisions."""

import math

import numpy as np
from scipy.special import gammainc

from .. import _core
from ._component import Array, Component
from ._fixed_point import STEP, whole_steps

TUNING = _core.SearchTuning()
LIKELIHOOD_UNIT = 25

# The C++ keeps a metric in a byte, which has this range.
LEAST, MOST = -16 * STEP, 239 * STEP
# The C++ looks up a weight by the lead of the best candidate, which is the difference between its
# metric and its competitors' metric. The table ends at this lead.
MOST_LEAD = 111 * STEP


def confidence_of_triage(code: Component, errors: int, has_messages: bool) -> float:
    if errors == 0 and not has_messages:
        return nearest_level(TUNING.channel_codeword_weight)
    return nearest_level(
        TUNING.triage_weight[min(code.t, 3)]
        - TUNING.triage_weight_per_octave * octaves_below_256(code.n)
        + TUNING.triage_weight_per_error * (code.t - 1 - errors)
    )


def confidence_of_search(
    code: Component, crossing_length: int, metrics: Array, unseen: float
) -> float:
    """Returns a tuned fraction of ln(1 + best / (second best + unseen)), rounded to a level.

    The three terms are the likelihoods of the best candidate, of the second best, and of the
    codewords that the search cannot find. `metrics` are the candidates' metrics in ascending order.
    """
    second = min(metrics[1], MOST) if len(metrics) > 1 else MOST
    competitors = min(unseen, second) - softplus_in_steps(-abs(unseen - second))
    lead = np.clip(competitors - metrics[0], LEAST, MOST_LEAD)
    share = (
        TUNING.share[min(code.t, 3)]
        - TUNING.share_per_octave * octaves_below_256(code.n)
        - TUNING.share_per_crossing_octave * octaves_below_256(crossing_length)
    )
    return nearest_level(share * np.logaddexp(0, lead))


def unseen_metric(code: Component, listed: Array, test_bits: int, caution: float) -> float:
    """Returns the combined metric of all the codewords that the Chase search cannot find.

    Those codewords have more than t errors outside the test bits. The number of such errors is
    nearly Poisson distributed, any pattern of test bits can accompany them, and one word in 2^(n-k)
    is a codeword. `listed` holds the reliabilities of the shortlist.
    """
    tested = listed[:test_bits]
    likelihood = likelihoods(listed[test_bits:]).sum()
    is_saturated = likelihood >= 255
    mean_errors = (
        _core.saturated_errors(code.n) if is_saturated else (likelihood + 0.5) / LIKELIHOOD_UNIT
    )
    beyond_t = mean_errors + math.log(gammainc(code.t + 1, mean_errors))
    tuned = TUNING.unseen_offset[min(code.t, 3)] - caution - TUNING.per_test_bit * (test_bits - 5)
    metric = max(whole_steps((code.n - code.k) * np.log(2) - beyond_t + tuned), LEAST)
    # The likelihoods of strong bits round to zero, but the last tested bit bounds them.
    metric += whole_steps((code.t + 1) * np.maximum(0, tested[-1] - TUNING.strong_reliability))
    patterns = softplus_in_steps(-in_halves(tested)).sum()
    return float(max(min(metric, MOST) - patterns, LEAST))


def in_halves(reliabilities: Array) -> Array:
    return np.floor(2 * reliabilities) / 2


def likelihoods(reliabilities: Array) -> Array:
    return np.round(LIKELIHOOD_UNIT * np.exp(-in_halves(reliabilities)))


def softplus_in_steps(values: Array | float) -> Array:
    return whole_steps(np.logaddexp(0, values))


def octaves_below_256(length: int) -> float:
    return max(0.0, 8 - math.log2(length))


def nearest_level(weight: float) -> float:
    """Returns the nearest confidence level. A tie goes to the lower level."""
    levels = np.array(_core.confidence_levels)
    return float(levels[np.sum(levels[:-1] + levels[1:] < 2 * weight)])
