"""The mark of a wrong product codeword."""

import itertools
import math

import numpy as np

from ._component import Array, signs


def may_be_miscorrected(codeword: Array, channel: Array) -> bool:
    """Whether two rows are doubtful in the same columns, as those of a wrong codeword are."""
    most = (5 * octaves(channel) - 6) / 8
    doubts = np.maximum(0, 1 - channel * signs(codeword))
    sums = doubts.sum(axis=1)
    heavy = doubts[(sums - most) * len(sums) > sums.sum()]
    return any(np.minimum(a, b).sum() > most for a, b in itertools.combinations(heavy, 2))


def octaves(frame: Array) -> int:
    return math.ceil(math.log2(frame.size))
