"""The Eb/N0 that a decoder needs for an error rate."""

import logging
from typing import Any

from .. import _checks
from .._codes import Code, as_code
from .._options import DEFAULTS
from .curves import Algorithm, Curve, curves_for
from .modulation import HIGHEST_EBN0_DB, LOWEST_EBN0_DB
from .own import ChannelFunction
from .point import MAX_FRAMES, RECORDED_OPTIONS, BerPoint, sizes_of
from .pool import Pool, open_pool
from .search import Search

# This many frame errors are enough to tell two decoders apart.
_TELLING_ERRORS = 50
# A threshold that rests on fewer frame errors than this is refused.
_FEWEST_ERRORS = 10


def threshold(
    code: Code,
    algorithm: Algorithm,
    fer: float | None = None,
    *,
    ber: float | None = None,
    frame_errors: int = 200,
    max_frames: int = 10_000_000,
    modulation: Any = "bpsk",
    channel: str | ChannelFunction = "awgn",
    packet_bytes: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    **options: Any,
) -> float:
    """Finds by simulation the Eb/N0 in dB at which a decoder has an error rate.

    Args:
        algorithm: a name, a `Decoder`, or a decoder of your own, as for `ber`.
        fer, ber: the frame error rate, or the bit error rate. Give one of the two.
        frame_errors: the search ends when it has at least so many frame errors near that rate.
        max_frames: the limit on the frames that the search counts. A channel of your own can be
            given more, since it always gets a whole block.
        modulation, channel, packet_bytes, seed, jobs: as for `ber`.
        options: those options of `Decoder` that `ber` takes.

    Raises:
        ValueError: also if no Eb/N0 gives that error rate, or if `max_frames` is too few to measure
            it. The result is never an extrapolation.
    """
    if (fer is None) == (ber is None):
        raise TypeError("give threshold one error rate: either fer or ber")
    name, given, limit = ("fer", fer, 1) if ber is None else ("ber", ber, 0.5)
    target = _checks.real(name, given)
    if not 0 < target < limit:
        raise ValueError(f"{name} must be above 0 and below {limit}, not {target:g}")
    frame_errors = _checks.integer("frame_errors", frame_errors, 1, MAX_FRAMES)
    max_frames = _checks.integer("max_frames", max_frames, 1, MAX_FRAMES)
    if unknown := sorted(options.keys() - set(RECORDED_OPTIONS)):
        raise TypeError(f"threshold has no argument {unknown[0]!r}")
    curve, *others = curves_for(
        as_code(code),
        [algorithm],
        {name: DEFAULTS[name] for name in RECORDED_OPTIONS} | options,
        modulation=modulation,
        channel=channel,
        packet_bytes=packet_bytes,
        seed=seed,
        flowgraph=False,
    )
    if others:
        raise ValueError("threshold takes one value of iterations and one of test_bits")

    too_few = ValueError(
        f"max_frames={max_frames:,} is too few to measure a {name.upper()} of {target:g}"
    )
    # A lost frame has at least one wrong bit.
    highest_fer = target * (1 if ber is None else sizes_of(curve.blank).k)
    if highest_fer * max_frames < _FEWEST_ERRORS:
        raise too_few
    with curve.running(), open_pool(jobs) as pool:
        search = Search(pool, curve, target, by_bits=ber is not None)
        search.advance(max_frames, frame_errors)
    if search.is_out_of_range:
        raise ValueError(
            f"no Eb/N0 from {LOWEST_EBN0_DB:g} to {HIGHEST_EBN0_DB:g} dB gives "
            f"{curve.blank.algorithm} a {name.upper()} of {target:g}"
            + (f". Check that a positive LLR from {curve.channel} means 1" if curve.channel else "")
        )
    if search.is_at_jump:
        return round(search.ebn0_db, 3)
    if search.lost_at_target < min(frame_errors, _FEWEST_ERRORS):
        raise too_few
    if search.lost_at_target < frame_errors:
        logging.getLogger("bmpgmdd").warning(
            "The threshold rests on %d frame errors, since max_frames ended the search.",
            search.lost_at_target,
        )
    return round(search.ebn0_db, 3)


def end_of_waterfall(pool: Pool, point: BerPoint, frames: int) -> float:
    """Returns the Eb/N0 at which that many frames hold enough errors to compare decoders."""
    search = Search(pool, Curve(point), min(_TELLING_ERRORS / frames, 0.25))
    search.advance(max(8 * frames, 1000), _TELLING_ERRORS)
    return round(search.ebn0_db, 2)
