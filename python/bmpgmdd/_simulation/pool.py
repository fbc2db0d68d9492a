"""Spreads the frames of a point over threads or a Dask cluster."""

import contextlib
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any

from .. import _checks
from .batch import run_batch
from .own import OwnChannel, OwnDecoder
from .point import BerPoint, plus

MAX_JOBS = 4096
FIRST_BATCH = 8
LARGEST_BATCH = 1 << 17


@dataclass(frozen=True)
class Pool:
    submit: Callable[..., Any]
    result: Callable[[Any], Any]
    workers: Callable[[], int]
    batch_seconds: float

    def advance(
        self,
        point: BerPoint,
        frame_errors: int,
        max_frames: int,
        channel: OwnChannel | None = None,
        decoder: OwnDecoder | None = None,
    ) -> Iterator[BerPoint]:
        """Simulates the point, and yields it after each batch.

        Batches are added in order, and the last batch is cut at exactly the frame that reaches the
        limit. The counts therefore depend neither on the workers nor on the sizes of the batches.
        """

        def submit(first: int, frames: int, error_limit: int) -> Any:
            return self.submit(run_batch, point, first, frames, error_limit, channel, decoder)

        running: deque[tuple[int, int, int, Any]] = deque()
        first, size, grain = point.frames, FIRST_BATCH, 1
        try:
            while (wanted := frame_errors - point.frame_errors) > 0 and point.frames < max_frames:
                workers = self.workers()
                while len(running) <= workers + workers // 2 and first < max_frames:
                    frames = min(size + -(first + size) % grain, max_frames - first)
                    running.append((first, frames, wanted, submit(first, frames, wanted)))
                    first += frames
                start, frames, limit, future = running.popleft()
                counts, seconds, grain = self.result(future)
                if counts.frame_errors >= wanted and limit > wanted:
                    for *_, later in running:
                        later.cancel()
                    counts = self.result(submit(start, counts.frames, wanted)).counts
                point = plus(point, counts)
                yield point

                # Near the limit of frame errors, smaller batches waste less work.
                errors_left = frame_errors - point.frame_errors
                frames_left = errors_left * point.frames / (point.frame_errors + 1)
                needed = FIRST_BATCH + frames_left / workers / 2
                fitting = frames * self.batch_seconds / max(seconds, 1e-6)
                size = max(1, int(min(4 * size, fitting, needed, LARGEST_BATCH)))
        finally:
            with contextlib.suppress(Exception):  # The scheduler may have stopped.
                for *_, future in running:
                    future.cancel()

    def measure(self, point: BerPoint, frames: int, frame_errors: int | None = None) -> BerPoint:
        *_, final = self.advance(point, frame_errors or frames + 1, frames)
        return final


class _Deferred(partial[Any]):
    """A batch that runs only when its result is asked for."""

    def cancel(self) -> None:
        """Does nothing, since the batch has not started."""


# This pool is for a caller that has threads of its own.
IN_THIS_THREAD = Pool(_Deferred, _Deferred.__call__, lambda: 1, batch_seconds=0.2)


@contextlib.contextmanager
def open_pool(
    jobs: int | None, scheduler: str | None = None, own_parts: Iterable[object] = ()
) -> Iterator[Pool]:
    count = usable_cores() if jobs is None else _checks.integer("jobs", jobs, 1, MAX_JOBS)
    if scheduler is None:
        with ThreadPoolExecutor(count) as threads:
            yield Pool(threads.submit, Future.result, lambda: count, batch_seconds=0.2)
        return

    from .cluster import connect

    with connect(scheduler, own_parts) as cluster:
        yield Pool(
            cluster.submit,
            cluster.result,
            lambda: count if jobs else max(1, cluster.threads()),
            batch_seconds=1,
        )


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
