"""A run over codes, algorithms and values of Eb/N0."""

import itertools
import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from .. import _algorithms, _checks
from .._codes import Code, as_code
from .._options import DEFAULTS, Weights, options_among
from .modulation import check_ebn0
from .point import MAX_FRAMES, BerPoint, new_point
from .pool import open_pool
from .store import open_store

MAX_POINTS = 1000


def ber(
    code: Code | Iterable[Code],
    algorithms: str | Iterable[str],
    ebn0_db: float | Iterable[float],
    *,
    frame_errors: int = 100,
    max_frames: int = 100_000,
    modulation: str = "bpsk",
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    flowgraph: bool = False,
    output: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
    progress: Callable[[BerPoint], object] | None = None,
    iterations: int = DEFAULTS["iterations"],
    tail: int | None = DEFAULTS["tail"],
    weights: Weights = DEFAULTS["weights"],
    llr_scale: float | str = DEFAULTS["llr_scale"],
    test_bits: int = DEFAULTS["test_bits"],
    channel: str = "awgn",
    passes: int | None = DEFAULTS["passes"],
) -> list[BerPoint]:
    """Measures error rates on random information bits for each code, algorithm and Eb/N0.

    Args:
        channel: "awgn", or "rayleigh" for a gain on each symbol that is drawn anew and is known to
            the receiver.
        frame_errors, max_frames: a point stops at whichever comes first.
        modulation: "bpsk", "qpsk" or "16qam".
        seed: the same seed gives the same counts, whatever `jobs` is.
        jobs: threads. The default is all cores.
        scheduler: the address of a Dask scheduler, whose workers then do the work.
        flowgraph: run the frames through the GNU Radio blocks.
        output: a CSV file, kept up to date. A run goes on from what the file holds, and refuses one
            from other settings unless `overwrite` starts it afresh. It also refuses one that
            another run is writing. Counts from another `revision` of a decoder stay as they are.
        progress: called with each point as it grows, and before that with such counts for it.
        iterations, tail, weights, llr_scale, test_bits, passes: as for `Decoder`.
    """
    options = options_among(locals())
    names = [algorithms] if isinstance(algorithms, str) else list(dict.fromkeys(algorithms))
    several = isinstance(code, Iterable) and not isinstance(code, str | bytes)
    codes = list(dict.fromkeys(map(as_code, code if several else [code])))  # type: ignore[arg-type]
    levels = _levels(ebn0_db)
    frame_errors = _checks.integer("frame_errors", frame_errors, 1, MAX_FRAMES)
    max_frames = _checks.integer("max_frames", max_frames, 1, MAX_FRAMES)
    if not names or not codes:
        raise ValueError("name at least one algorithm and one code")
    weighted = [name for name in names if _algorithms.find(name).has_weights] or names
    if isinstance(weights, Iterable) and not isinstance(weights, str):
        options["weights"] = list(weights)
    own = {name: options if name in weighted else options | {"weights": None} for name in names}
    curves = [
        new_point(each, name, 0, modulation, seed, flowgraph, channel, **own[name])
        for each, name in itertools.product(codes, names)
    ]

    path, show = None if output is None else Path(output), progress or (lambda _: None)
    results = []
    with (
        open_store(path, curves, overwrite, weights is not None) as store,
        open_pool(jobs, scheduler) as pool,
    ):
        for curve, level in itertools.product(store.curves, levels):
            point = store.resume(replace(curve, ebn0_db=level))
            for kept in [*store.of_other_revisions(point), point]:
                show(kept)
            for grown in pool.advance(point, frame_errors, max_frames):
                store.update(point := grown)
                show(point)
            results.append(point)
    return results


def _levels(ebn0_db: float | Iterable[float]) -> list[float]:
    if isinstance(ebn0_db, np.ndarray):
        ebn0_db = ebn0_db.ravel()
    if isinstance(ebn0_db, str) or not isinstance(ebn0_db, Iterable):
        return [check_ebn0(ebn0_db)]
    given = list(itertools.islice(ebn0_db, MAX_POINTS + 1))
    if not 1 <= len(given) <= MAX_POINTS:
        raise ValueError(f"a run takes from 1 to {MAX_POINTS} values of Eb/N0")
    return list(dict.fromkeys(map(check_ebn0, given)))
