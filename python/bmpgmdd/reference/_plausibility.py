"""Whether a codeword lies nearer to the input than noise would come by chance."""

import numpy as np

from ._component import Array, hard

SCALES = (1, 2, 1 / 2, 4, 8)
PLAUSIBLE_EVIDENCE = 7


def evidence(channel: Array, decisions: Array, redundancy: int) -> float:
    """The bits by which it is shorter to describe the decisions than the code's parity is long.

    The values may not be true LLRs, so it takes the best of a few scales, and pays for the choice.
    """
    sizes = np.floor(np.abs(channel) * 4) / 4
    signs = np.where(decisions == hard(channel), 1, -1)
    surprisals = [
        np.logaddexp(0, -signs * np.minimum(np.floor(2 * scale * sizes) / 2, 7.5)).sum() / np.log(2)
        for scale in SCALES
    ]
    return redundancy - min(surprisals) - np.log2(len(SCALES))
