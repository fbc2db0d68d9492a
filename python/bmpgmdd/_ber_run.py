"""A run over codes, algorithms and values of Eb/N0."""

import contextlib
import logging
import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from . import _checks
from ._codes import Code
from ._options import DEFAULTS, Weights, options_among
from ._results.notebook import Points, progress_table
from ._simulation.curves import Algorithms, curves_for
from ._simulation.levels import Levels, as_list, levels_of
from ._simulation.own import ChannelFunction
from ._simulation.point import MAX_FRAMES, BerPoint
from ._simulation.pool import open_pool
from ._simulation.store import open_store


def ber(
    code: Code | Iterable[Code],
    algorithms: Algorithms,
    ebn0_db: Levels,
    *,
    frame_errors: int = 100,
    max_frames: int = 100_000,
    modulation: Any = "bpsk",
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    flowgraph: bool = False,
    output: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
    progress: Callable[[BerPoint], object] | None = None,
    iterations: int | Iterable[int] = DEFAULTS["iterations"],
    tail: int | None = DEFAULTS["tail"],
    weights: Weights = DEFAULTS["weights"],
    llr_scale: float | str = DEFAULTS["llr_scale"],
    test_bits: int | Iterable[int] = DEFAULTS["test_bits"],
    channel: str | ChannelFunction = "awgn",
    passes: int | None = DEFAULTS["passes"],
    post_process: bool = DEFAULTS["post_process"],
    packet_bytes: int | None = None,
) -> list[BerPoint]:
    """Measures error rates on random information bits for each code, algorithm and Eb/N0.

    Args:
        algorithms: names, `Decoder` objects and decoders of your own, in a list or in a dict by
            label. All get the same frames. A `Decoder` runs on its own code with its own options.
            A decoder of your own is an object with a method `decode(llr)`, from LLRs of shape
            (frames, n) to information bits of shape (frames, k), and with a `name` unless it has a
            label. One thread calls it at a time, unless it has `thread_safe = True`.
        channel: "awgn"; "rayleigh", with a gain on each symbol that is drawn anew and is known to
            the receiver; "bsc", for BPSK's hard decisions; or a function `f(bits, ebn0_db, rng)`
            from bits of shape (frames, n) to their LLRs, where positive means 1. Several threads
            call it at once, and it must take all its randomness from `rng`.
        frame_errors, max_frames: a point stops at whichever comes first.
        modulation: "bpsk", "qpsk", "8psk", "16qam" or "64qam", all Gray-labelled; or a GNU Radio
            constellation; or any points in the order of their labels, at any scale.
        packet_bytes: send packets of this size in place of frames. Each then counts as a frame,
            and Eb/N0 is for the packet's own rate.
        seed: the same seed gives the same counts, whatever `jobs` is.
        jobs: threads. The default is all cores.
        scheduler: the address of a Dask scheduler, whose workers then do the work.
        flowgraph: run the frames through the GNU Radio blocks.
        output: a CSV file, kept up to date. A run goes on from what the file holds, and refuses one
            from other settings unless `overwrite` starts it afresh. It also refuses one that
            another run is writing. Counts from another `revision` of a decoder stay as they are.
        progress: called with each point as it grows, and before that with such counts for it.
            By default, a Jupyter notebook shows a table of the points while they grow.
        iterations, tail, weights, llr_scale, test_bits, passes, post_process: as for `Decoder`, for
            the algorithms that are given by name. `iterations` and `test_bits` can be lists, and
            each combination then has a curve.

    Raises:
        ValueError: also if your channel or decoder raises, or gives a wrong shape or NaN. `output`
            then has the counts so far.
    """
    options = options_among(locals())
    frame_errors = _checks.integer("frame_errors", frame_errors, 1, MAX_FRAMES)
    max_frames = _checks.integer("max_frames", max_frames, 1, MAX_FRAMES)
    if not (progress is None or callable(progress)):
        raise TypeError(f"progress must be a function that takes a point, not {progress!r}")
    curves = curves_for(
        code,
        algorithms,
        options,
        modulation=modulation,
        channel=channel,
        packet_bytes=packet_bytes,
        seed=seed,
        flowgraph=flowgraph,
    )
    given = as_list(ebn0_db)
    levels = {curve.blank.code: levels_of(curve.blank, given) for curve in curves}

    own_channel, results = curves[0].channel, Points()
    with (
        open_store(None if output is None else Path(output), curves, overwrite) as store,
        curves[0].running(),
        open_pool(jobs, scheduler, [own_channel, *(curve.decoder for curve in curves)]) as pool,
        contextlib.nullcontext(progress) if progress else progress_table() as show,
    ):
        for curve in store.curves:
            for level in levels[curve.blank.code]:
                point = store.resume(replace(curve.blank, ebn0_db=level))
                for kept in [*store.of_other_revisions(point), point]:
                    show(kept)
                limits = frame_errors, max_frames
                for grown in pool.advance(point, *limits, curve.channel, curve.decoder):
                    store.update(point := grown)
                    show(point)
                results.append(point)
    if own_channel and all((point.channel_ber or 0) > 0.6 for point in results):
        logging.getLogger("bmpgmdd").warning(
            "%s gives most LLRs the wrong sign. A positive one must mean 1.", own_channel
        )
    return results
