"""Which decoded frames the commands report as good."""

import numpy as np
from numpy.typing import NDArray

from bmpgmdd import _core
from bmpgmdd._codes import FrameCode
from bmpgmdd._decoder import Decoded


def can_tell_noise(code: FrameCode) -> bool:
    """Whether the code has enough parity bits for a frame to be plausible."""
    return bool(code.n - code.k >= _core.least_redundancy)


def good_frames(code: FrameCode, result: Decoded) -> NDArray[np.bool_]:
    return result.plausible if can_tell_noise(code) else result.ok
