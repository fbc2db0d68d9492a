"""Spreads the frames of a point over threads or a Dask cluster."""

import contextlib
import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from .. import _checks
from .batch import run_batch
from .point import BerPoint, plus

MAX_JOBS = 4096
FIRST_BATCH = 8
LARGEST_BATCH = 1 << 17


@dataclass(frozen=True)
class Pool:
    submit: Callable[..., Any]
    workers: Callable[[], int]
    batch_seconds: float

    def advance(self, point: BerPoint, frame_errors: int, max_frames: int) -> Iterator[BerPoint]:
        """Yields the point as it grows.

        Batches are added in order, and the last is cut at the very frame that reaches the limit.
        So the counts depend on neither the workers nor the batches' sizes.
        """
        running: deque[tuple[int, int, Any]] = deque()
        first, size = point.frames, FIRST_BATCH
        try:
            while (wanted := frame_errors - point.frame_errors) > 0 and point.frames < max_frames:
                workers = self.workers()
                while len(running) <= workers + workers // 2 and first < max_frames:
                    frames = min(size, max_frames - first)
                    running.append(
                        (first, frames, self.submit(run_batch, point, first, frames, wanted))
                    )
                    first += frames
                start, frames, future = running.popleft()
                counts, seconds = future.result()
                if counts.frame_errors >= wanted:
                    for _, _, later in running:
                        later.cancel()
                    counts, _ = self.submit(run_batch, point, start, counts.frames, wanted).result()
                point = plus(point, counts)
                yield point

                # Near the limit of errors, small batches waste less.
                errors_left = frame_errors - point.frame_errors
                frames_left = errors_left * point.frames / (point.frame_errors + 1)
                needed = FIRST_BATCH + frames_left / workers / 2
                fitting = frames * self.batch_seconds / max(seconds, 1e-6)
                size = max(1, int(min(4 * size, fitting, needed, LARGEST_BATCH)))
        finally:
            for _, _, future in running:
                future.cancel()


@contextlib.contextmanager
def open_pool(jobs: int | None, scheduler: str | None = None) -> Iterator[Pool]:
    count = usable_cores() if jobs is None else _checks.integer("jobs", jobs, 1, MAX_JOBS)
    if scheduler is None:
        with ThreadPoolExecutor(count) as threads:
            yield Pool(threads.submit, lambda: count, batch_seconds=0.2)
        return

    try:
        from distributed import Client
    except ImportError:
        raise ImportError("a scheduler needs Dask: pip install distributed") from None
    with Client(scheduler, timeout=15, set_as_default=False) as client:
        yield Pool(
            lambda *call: client.submit(*call, pure=False),
            lambda: count if jobs else max(1, sum(client.nthreads().values())),
            batch_seconds=1,
        )


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
