"""The Es/N0 that a mode of the radio link needs. The link's margin is measured from this level."""

import math
import time
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from .._algorithms import AUTO
from .._codes import as_code
from .._waveform import BITS_PER_SYMBOL, SYNCHRONISER_ESN0_DB
from .curves import Curve
from .point import RECORDED_OPTIONS, new_point
from .pool import IN_THIS_THREAD
from .search import Search

TARGET_FER = 0.01
# The receiver's estimates of the channel cost it this much against the simulation.
RECEIVER_LOSS_DB = 0.05

# A live receiver waits for the search, so the search is short. A long code has few frames in these
# bits, but its curve is so steep that a few are enough.
_SIMULATED_BITS = 4_000_000
_FEWEST_FRAMES, _MOST_FRAMES = 8, 6000
_MOST_SECONDS = 1
# The simulation makes its own LLRs, for which the user's weights and scale are not meant.
_SIMULATED_OPTIONS = [name for name in RECORDED_OPTIONS if name not in ("weights", "llr_scale")]


def needed_esn0_db(code: str, modulation: str, decoder: Mapping[str, Any]) -> float:
    """Returns the Es/N0 in dB at which the link loses one full frame in a hundred.

    `decoder` has the algorithm and its options. The result is never below the synchroniser's limit.
    """
    options = tuple((name, decoder[name]) for name in _SIMULATED_OPTIONS if name in decoder)
    level = _simulated_esn0_db(code, modulation, decoder["algorithm"], options)
    return max(level + RECEIVER_LOSS_DB, SYNCHRONISER_ESN0_DB)


@lru_cache(maxsize=256)
def _simulated_esn0_db(
    code: str, modulation: str, algorithm: str, options: tuple[tuple[str, Any], ...]
) -> float:
    sent = as_code(str(as_code(code)._code.as_transmitted()))
    try:
        blank = new_point(sent, algorithm, 0, modulation, 0, flowgraph=False, **dict(options))
    except ValueError:  # The receiver also uses auto for a code that its decoder does not take.
        blank = new_point(sent, AUTO, 0, modulation, 0, flowgraph=False)
    frames = min(max(_SIMULATED_BITS // sent.n, _FEWEST_FRAMES), _MOST_FRAMES)
    search = Search(IN_THIS_THREAD, Curve(blank), TARGET_FER)
    search.advance(frames, frames, time.monotonic() + _MOST_SECONDS)
    return search.ebn0_db + 10 * math.log10(sent.rate * BITS_PER_SYMBOL[modulation])
