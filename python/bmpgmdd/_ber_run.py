"""The public function `ber`, which simulates every combination of code, algorithm and Eb/N0."""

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
    """Measures bit and frame error rates by Monte Carlo simulation with random information bits.

    Each combination of a code and an algorithm is one curve, which has a point at each Eb/N0. All
    decoders of a code receive the same frames and the same noise.

    Args:
        code: the code, or a list of codes. Each is a code object or a string such as "64,57".
        algorithms: the decoder, a list of decoders, or a dict from labels to decoders. Each is the
            name of an algorithm, a `Decoder`, or a decoder of your own. A `Decoder` runs only on
            its own code, and keeps its own options. A decoder of your own is an object whose
            method `decode(llr)` accepts LLRs of shape (frames, n) and returns information bits of
            shape (frames, k). The object needs a `name` unless it has a label. Only one thread
            calls it at a time, unless it has the attribute `thread_safe = True`.
        ebn0_db: the Eb/N0 in dB, or a list of up to 1000 values.
        frame_errors: the number of frame errors at which a point ends.
        max_frames: the number of frames at which a point ends, even if it has fewer frame errors.
        modulation: "bpsk", "qpsk", "8psk", "16qam" or "64qam", all of which are Gray-labelled. It
            can also be a GNU Radio constellation, or a list of complex points at any scale in the
            order of their labels.
        seed: the seed of the data and the noise. The same seed produces the same counts for any
            value of `jobs`.
        jobs: the number of threads. The default is one thread per core.
        scheduler: the address of a Dask scheduler. Its workers then run the simulation.
        flowgraph: whether to run the frames through the GNU Radio blocks.
        output: the path of a CSV file, which is updated while the simulation runs. If the file
            exists, the simulation resumes from its counts. A file is refused if it was made with
            other settings, or if another run is writing it. Counts from another `revision` of a
            decoder stay in the file unchanged.
        overwrite: whether to discard the contents of `output` and start from zero.
        progress: a function that is called with a `BerPoint` when a point starts, and whenever its
            counts grow. If `output` has counts for that point from other revisions, the function
            receives those first. By default, a Jupyter notebook shows a live table of the points.
        iterations: the maximum number of iterations, as for `Decoder`. With a list, each value has
            its own curve. This and the other options of `Decoder` apply only to the algorithms
            that are given by name.
        tail: the number of final iterations that are plain iBDD, as for `Decoder`.
        weights: the weight of each iteration, or the path of a file of weights, as for `Decoder`.
        llr_scale: the factor that turns the decoder's input into true LLRs, or "auto", as for
            `Decoder`.
        test_bits: the number of least reliable bits that Chase decoding flips, as for `Decoder`.
            With a list, each combination with `iterations` has its own curve.
        channel: "awgn", "rayleigh", "bsc" or a function. In "rayleigh", each symbol has an
            independent gain that the receiver knows. "bsc" takes hard decisions on BPSK in AWGN.
            A function `f(bits, ebn0_db, rng)` accepts bits of shape (frames, n) and returns their
            LLRs, in which a positive value means 1. Several threads call the function at the same
            time, and it must draw all its random numbers from `rng`.
        passes: the number of sweeps of a staircase code's window per block, as for `Decoder`.
        post_process: whether to post-process stall patterns, as for `Decoder`.
        packet_bytes: the size of a packet in bytes, to send packets in place of frames. Each packet
            then counts as one frame, and Eb/N0 refers to the code rate of the packet.

    Returns:
        A list with one `BerPoint` for each curve and Eb/N0.

    Raises:
        ValueError: if an argument is invalid, or if `output` is refused. It is also raised if your
            channel or decoder raises an exception, or returns the wrong shape or NaN. `output`
            then contains the counts so far.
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
            "%s returns most LLRs with the wrong sign. A positive LLR must mean 1.", own_channel
        )
    return results
