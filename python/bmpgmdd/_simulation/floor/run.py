"""A decoder's floor at several values of Eb/N0, or the reason why it cannot be estimated."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from ..._codes import Code, ProductCode, as_code
from ..point import BerPoint, has_own_decoder, is_of_this_revision
from ..pool import open_pool
from ..threshold import end_of_waterfall
from .estimate import Floor, estimate

# Nominal seconds of one core for a curve. A single point takes two thirds.
_SECONDS = 36
_PLAIN_FRAMES = 2000
_MOST_LOST = 100  # of them
_ABOVE_WATERFALL_DB = (0.3, 0.6, 0.9)


def check_link(code: Code, modulation: str, channel: str, packet_bytes: int | None) -> None:
    if packet_bytes:
        raise ValueError("cannot estimate the floor of packets: the patterns are those of frames")
    if not isinstance(as_code(code), ProductCode):
        raise ValueError(
            f"cannot estimate the floor of {code}: the stall patterns are those of product codes, "
            "and a staircase or oFEC has others"
        )
    if ProductCode(code).depth:
        raise ValueError(
            f"cannot estimate the floor of {code}: the stall patterns are those of two dimensions"
        )
    if (modulation, channel) != ("bpsk", "awgn"):
        raise ValueError(
            f"cannot estimate a floor on the channel {channel} with the modulation {modulation}: "
            "the planted values are those of bpsk on awgn"
        )


def floors(
    curve: BerPoint,
    levels: Sequence[float] | None,
    *,
    effort: float = 1,
    jobs: int | None = None,
    progress: Callable[[float], object] = lambda share: None,
) -> list[Floor]:
    """At the levels where it can be estimated. Without any, at a few beyond the waterfall."""
    check_link(curve.code, curve.modulation, curve.channel, curve.packet_bytes)
    if has_own_decoder(curve) or not is_of_this_revision(curve):
        raise ValueError(
            f"cannot estimate the floor of {curve.algorithm}: this release does not have the "
            "decoder that made those counts"
        )
    found, refusals = [], []
    with open_pool(jobs) as pool:
        if levels is None:
            waterfall = end_of_waterfall(pool, curve, _PLAIN_FRAMES)
            levels = [round(waterfall + step, 1) for step in _ABOVE_WATERFALL_DB]
        seconds = effort * _SECONDS / max(1.5, len(levels))
        for done, level in enumerate(levels):
            plain = pool.measure(replace(curve, ebn0_db=level), _PLAIN_FRAMES, _MOST_LOST)
            if plain.frame_errors == _MOST_LOST:
                refusals.append(
                    f"{level:g} dB is in the waterfall of {curve.algorithm} or below it: "
                    f"{plain.frame_errors} of {plain.frames:,} frames are lost with nothing "
                    "planted. `ber` measures that, and a floor needs a higher Eb/N0"
                )
                continue
            floor = estimate(plain, pool, seconds, partial(_report, progress, done, len(levels)))
            if floor.ber.interval:
                found.append(floor)
            else:
                refusals.append(
                    f"at {level:g} dB no pattern gives {curve.algorithm} an error rate above "
                    "1e-300, so there is no floor to estimate"
                )
    for refusal in refusals[0 if found else 1 :]:
        logging.getLogger("bmpgmdd").warning("%s.", refusal)
    if not found:
        raise ValueError(refusals[0])
    return found


def _report(progress: Callable[[float], object], done: int, points: int, share: float) -> None:
    progress((done + share) / points)
