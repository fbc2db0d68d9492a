"""BMP-GMDD ends the work of BMP-Chase, once most components are sure."""

import math

import numpy as np

from ._component import Array, Component, signs
from ._gmdd import by_hamming_distance, decode_side
from ._miscorrection import octaves

ITERATIONS = 10


def is_worth_trying(d: int, searches: int, confidences: Array) -> bool:
    unsure = int(np.sum(confidences == 0))
    return d >= 5 and 4 * unsure * (searches + 1) <= min(d - 3, 4) * len(confidences)


def finish(
    rows: Component, columns: Component, decisions: Array, confidences: Array, channel: Array
) -> Array | None:
    """The codeword that BMP-GMDD makes of the rows' decisions, unless it stalls."""
    sides = [rows, columns]
    mu_bar = signs(decisions) * (confidences[:, None] > 0)
    failures = [math.inf, math.inf]
    for half in range(1, 2 * ITERATIONS):
        w = max(1, octaves(channel) - 4 + (half - 1) // 2) / 2
        mu, channel = (w * mu_bar + channel).T, channel.T
        decisions, mu_bar = decode_side(sides[half % 2], mu, by_hamming_distance)
        result = decisions.T if half % 2 else decisions
        if rows.has_all(result) and columns.has_all(result.T):
            return result
        failures.append(np.sum(mu_bar[:, 0] == 0))
        if failures[-1] > failures[-3]:
            break
    return None
