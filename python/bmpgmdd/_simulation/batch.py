"""The work that one thread or one Dask task does."""

import time

import numpy as np

from .. import _core
from .._decoder import Decoder
from .modulation import MODULATIONS
from .point import BerPoint, Counts, is_of_this_revision, noise_variance_of, options_of


def run_batch(point: BerPoint, first: int, frames: int, error_limit: int) -> tuple[Counts, float]:
    """Counts up to the frame that reaches the limit of frame errors, and times that."""
    if not is_of_this_revision(point):  # on a worker with another release
        raise ValueError(f"it does not have revision {point.revision} of {point.algorithm}")
    started = time.perf_counter()
    if point.flowgraph:
        from .flowgraph import count_errors

        counts = count_errors(point, first, frames, error_limit)
    else:
        counts = _count_errors(point, first, frames, error_limit)
    return counts, time.perf_counter() - started


def _count_errors(point: BerPoint, first: int, frames: int, error_limit: int) -> Counts:
    decoder = Decoder(point.code, point.algorithm, **options_of(point))
    points = MODULATIONS[point.modulation].points
    source = _core.FrameSource(
        decoder.code._code,
        points,
        noise_variance_of(point),
        point.seed,
        fades=point.channel == "rayleigh",
    )
    errors, iterations = decoder._decoder.simulate(source, first, frames).astype(np.int64).T
    frames = min(frames, int(np.searchsorted(np.cumsum(errors > 0), error_limit)) + 1)
    errors, iterations = errors[:frames], iterations[:frames]
    sums = (errors.sum(), np.count_nonzero(errors), (errors**2).sum(), iterations.sum())
    return Counts(frames, *map(int, sums))
