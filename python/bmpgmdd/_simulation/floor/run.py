"""Estimates a decoder's floor at several values of Eb/N0, or explains why it cannot."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from ..._codes import Code, ProductCode, as_code
from ..point import BerPoint, has_own_decoder, is_of_this_revision
from ..pool import open_pool
from ..threshold import end_of_waterfall
from .estimate import Floor, estimate

# This is the work per curve, in nominal seconds of one core. A single point takes two thirds.
_SECONDS = 36
_PLAIN_FRAMES = 2000
_WATERFALL_FRAME_ERRORS = 100  # A point with this many in its plain frames is in the waterfall.
_ABOVE_WATERFALL_DB = (0.3, 0.6, 0.9)


def check_link(code: Code, modulation: str, channel: str, packet_bytes: int | None) -> None:
    if packet_bytes:
        raise ValueError(
            "cannot estimate the floor of packets, since the error patterns apply only to "
            "complete frames. Omit --packet-bytes"
        )
    if not isinstance(as_code(code), ProductCode):
        raise ValueError(
            f"cannot estimate the floor of {code}: the estimate covers the stall patterns of "
            "product codes, but not those of staircase codes or oFEC"
        )
    if ProductCode(code).depth:
        raise ValueError(
            f"cannot estimate the floor of {code}: the estimate covers only two-dimensional "
            "product codes"
        )
    if (modulation, channel) != ("bpsk", "awgn"):
        raise ValueError(
            f"cannot estimate a floor on the channel {channel} with the modulation {modulation}: "
            "the estimate needs --channel awgn and --modulation bpsk"
        )


def floors(
    curve: BerPoint,
    levels: Sequence[float] | None,
    *,
    effort: float = 1,
    jobs: int | None = None,
    progress: Callable[[float], object] = lambda fraction: None,
) -> list[Floor]:
    """Returns the floor at each Eb/N0 in `levels` at which it can be estimated.

    If `levels` is None, a few values above the end of the waterfall are used.
    """
    check_link(curve.code, curve.modulation, curve.channel, curve.packet_bytes)
    if has_own_decoder(curve) or not is_of_this_revision(curve):
        raise ValueError(
            f"cannot estimate the floor of {curve.algorithm}: its counts come from a decoder, or "
            "from a revision of a decoder, that this release does not have"
        )
    found, refusals = [], []
    with open_pool(jobs) as pool:
        if levels is None:
            waterfall = end_of_waterfall(pool, curve, _PLAIN_FRAMES)
            levels = [round(waterfall + step, 1) for step in _ABOVE_WATERFALL_DB]
        seconds = effort * _SECONDS / max(1.5, len(levels))
        for done, level in enumerate(levels):
            plain = pool.measure(
                replace(curve, ebn0_db=level), _PLAIN_FRAMES, _WATERFALL_FRAME_ERRORS
            )
            if plain.frame_errors == _WATERFALL_FRAME_ERRORS:
                refusals.append(
                    f"{level:g} dB is in the waterfall of {curve.algorithm} or below it: "
                    f"{plain.frame_errors} of {plain.frames:,} frames are in error without any "
                    "inserted pattern. Raise --ebn0, or measure this point with `bmpgmdd ber`"
                )
                continue
            floor = estimate(plain, pool, seconds, partial(_report, progress, done, len(levels)))
            if floor.ber.interval:
                found.append(floor)
            else:
                refusals.append(
                    f"at {level:g} dB no pattern causes an error rate above 1e-300 for "
                    f"{curve.algorithm}, so there is no floor to estimate. Lower --ebn0"
                )
    for refusal in refusals[0 if found else 1 :]:
        logging.getLogger("bmpgmdd").warning("%s.", refusal)
    if not found:
        raise ValueError(refusals[0])
    return found


def _report(progress: Callable[[float], object], done: int, points: int, fraction: float) -> None:
    progress((done + fraction) / points)
