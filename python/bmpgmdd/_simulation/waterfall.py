"""Finds where a decoder's waterfall lies."""

from dataclasses import replace

from .._codes import as_code
from .modulation import BPSK
from .point import BerPoint
from .pool import Pool

TELLING_ERRORS = 50


def find_waterfall(pool: Pool, point: BerPoint, frames: int) -> float:
    """The highest Eb/N0 at which so many frames still hold enough failures to compare by."""
    wanted = min(TELLING_ERRORS, max(1, frames // 4))
    level = BPSK.shannon_limits_db(as_code(point.code).rate)["soft"]
    for step in (0.64, 0.16, 0.04, 0.02):
        while (
            pool.measure(replace(point, ebn0_db=level + step), frames, wanted).frame_errors
            == wanted
        ):
            level += step
    return round(level, 2)
