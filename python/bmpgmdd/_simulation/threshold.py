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
_ERRORS_TO_COMPARE = 50
# A threshold that is based on fewer frame errors than this is refused.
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
    """Finds by simulation the Eb/N0 at which a decoder reaches a given error rate.

    Args:
        code: the code, as a code object or as a string such as "64,57".
        algorithm: the name of an algorithm, a `Decoder`, or a decoder of your own, as for `ber`.
        fer: the target frame error rate. Pass either `fer` or `ber`.
        ber: the target bit error rate.
        frame_errors: the number of frame errors near the target at which the search ends.
        max_frames: the maximum number of frames that the search counts. A channel of your own may
            receive more frames, since it is always called with a complete block of frames.
        modulation: the name of a modulation, or a constellation, as for `ber`.
        channel: "awgn", "rayleigh", "bsc" or a function, as for `ber`.
        packet_bytes: the size of a packet in bytes, to send packets in place of frames.
        seed: the seed of the data and the noise. The same seed produces the same result for any
            value of `jobs`.
        jobs: the number of threads. The default is one thread per core.
        **options: the decoder's options `iterations`, `tail`, `weights`, `llr_scale`, `test_bits`,
            `passes` and `post_process`, as for `ber` but with one value each.

    Returns:
        The Eb/N0 in dB. The result is never an extrapolation.

    Raises:
        ValueError: if an argument is invalid, if no Eb/N0 results in the target error rate, or if
            `max_frames` is too small to measure that rate.
    """
    if (fer is None) == (ber is None):
        raise TypeError("threshold needs exactly one target: either fer or ber")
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
        raise ValueError("threshold accepts only one value of iterations and one of test_bits")

    too_few = ValueError(
        f"max_frames={max_frames:,} is too few frames to measure a {name.upper()} of {target:g}. "
        f"Raise max_frames, or raise {name}"
    )
    # A frame error has at least one bit error.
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
    if search.errors_at_target < min(frame_errors, _FEWEST_ERRORS):
        raise too_few
    if search.errors_at_target < frame_errors:
        logging.getLogger("bmpgmdd").warning(
            "The threshold is based on only %d frame errors, since max_frames ended the search. "
            "Raise max_frames for a more precise result.",
            search.errors_at_target,
        )
    return round(search.ebn0_db, 3)


def end_of_waterfall(pool: Pool, point: BerPoint, frames: int) -> float:
    """Returns the Eb/N0 at which that many frames contain enough errors to compare decoders."""
    search = Search(pool, Curve(point), min(_ERRORS_TO_COMPARE / frames, 0.25))
    search.advance(max(8 * frames, 1000), _ERRORS_TO_COMPARE)
    return round(search.ebn0_db, 2)
