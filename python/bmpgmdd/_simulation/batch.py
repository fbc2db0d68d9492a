"""Simulates a batch of frames, which is the unit of work of a thread or a Dask task."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._codes import as_code, is_continuous
from .._decoder import Decoder
from .frames import Frames, block_frames, from_source, source_of, through_own_channel
from .own import OwnChannel, OwnDecoder
from .point import BerPoint, Counts, algorithm_of, is_of_this_revision, options_of, sizes_of
from .segments import LEAD_IN, Segment, segments_of


class Batch(NamedTuple):
    counts: Counts
    seconds: float
    grain: int = 1
    """Batches should end on multiples of this many frames, to avoid generating frames twice."""


def decoder_of(point: BerPoint) -> Decoder:
    return Decoder(point.code, algorithm_of(point), **options_of(point))


def run_batch(
    point: BerPoint,
    first: int,
    frames: int,
    error_limit: int,
    channel: OwnChannel | None = None,
    decoder: OwnDecoder | None = None,
) -> Batch:
    """Simulates `frames` frames from frame `first`, or until `error_limit` frame errors occur."""
    if not is_of_this_revision(point):  # A Dask worker can have another release.
        raise ValueError(
            f"this release of gr-bmpgmdd does not have revision {point.revision} of "
            f"{algorithm_of(point)}"
        )
    numbers = range(first, first + frames)
    if is_continuous(as_code(point.code)):
        return _run_segments(point, numbers, error_limit, channel, decoder)
    if channel or decoder:
        return _run_in_python(point, numbers, error_limit, channel, decoder)
    started = time.perf_counter()
    if point.flowgraph:
        from .flowgraph import count_errors

        counts = count_errors(point, first, frames, error_limit)
    else:
        outcomes = _core.simulate(decoder_of(point)._decoder, source_of(point), first, frames)
        counts = _counts_of_table(outcomes, error_limit)
    return Batch(counts, time.perf_counter() - started)


def _run_in_python(
    point: BerPoint,
    numbers: range,
    error_limit: int,
    channel: OwnChannel | None,
    decoder: OwnDecoder | None,
) -> Batch:
    """Runs a user's channel or decoder block by block, so that the memory stays bounded."""
    started = time.perf_counter()
    size, decode = block_frames(point), _decoding(point, decoder)
    source = None if channel else source_of(point)
    # Freeing one large array raises glibc's threshold for returning memory to the kernel. The
    # arrays of each block then reuse memory, which avoids page faults.
    np.empty(16 << 20, np.uint8)
    total, drawing_seconds = Counts(), 0.0
    while total.frames < len(numbers) and total.frame_errors < error_limit:
        first, left = numbers[total.frames], len(numbers) - total.frames
        if channel:
            drawing_seconds -= time.perf_counter()
            frames = through_own_channel(channel, point, first // size, size)
            frames = frames.part(first % size, first % size + left)
            drawing_seconds += time.perf_counter()
        else:
            frames = from_source(source, point, first, min(size, left))
        bits, iterations = decode(frames)
        counts = _counts(_bit_errors(bits, frames), iterations, error_limit - total.frame_errors)
        counts = counts._replace(channel_errors=frames.part(0, counts.frames).channel_errors())
        total = total.plus(counts)
    seconds = time.perf_counter() - started
    return Batch(total, seconds, size if drawing_seconds > seconds / 4 else 1)


def _run_segments(
    point: BerPoint,
    numbers: range,
    error_limit: int,
    channel: OwnChannel | None,
    decoder: OwnDecoder | None,
) -> Batch:
    """Simulates blocks of an endless code. A segment is always decoded from its start."""
    started = time.perf_counter()
    total, grain = Counts(), 1
    for segment in segments_of(point, numbers):
        outcomes = _outcomes_of_segment(point, segment, channel, decoder)
        counted = outcomes[LEAD_IN:][: min(segment.length, numbers.stop - segment.first)]
        skipped = max(0, numbers.start - segment.first)
        counts = _counts_of_table(counted[skipped:], error_limit - total.frame_errors)
        # The bit errors of a segment are summed before squaring, even if two batches share it.
        earlier = int(counted[:skipped, 0].sum())
        squared = (earlier + counts.bit_errors) ** 2 - earlier**2
        total, grain = total.plus(counts._replace(bit_errors_squared=squared)), segment.length
        if total.frame_errors >= error_limit:
            break
    return Batch(total, time.perf_counter() - started, grain)


def _outcomes_of_segment(
    point: BerPoint, segment: Segment, channel: OwnChannel | None, decoder: OwnDecoder | None
) -> NDArray[Any]:
    """Returns a row for each block, with its bit errors, iterations and channel errors."""
    span = segment.first_number, segment.blocks
    if not (channel or decoder or point.flowgraph):
        return _core.simulate(decoder_of(point)._decoder, source_of(point), *span)
    if channel:
        frames = through_own_channel(channel, point, *span)
    else:
        frames = from_source(source_of(point), point, *span)
    if point.flowgraph:
        from .flowgraph import decode_segment

        bits, iterations = decode_segment(point, *span)
    else:
        bits, iterations = _decoding(point, decoder)(frames)
    channel_errors = [frames.part(i, i + 1).channel_errors() for i in range(segment.blocks)]
    return np.c_[_bit_errors(bits, frames), iterations, channel_errors]


def _decoding(
    point: BerPoint, own: OwnDecoder | None
) -> Callable[[Frames], tuple[NDArray[Any], NDArray[Any]]]:
    """Returns a function from frames to their decoded bits and their numbers of iterations.

    A user's decoder reports no iterations, so they count as zero.
    """
    if own:
        k = sizes_of(point).k
        return lambda frames: (own.decode(frames.llrs, k), np.zeros(len(frames.llrs), int))
    decoder = decoder_of(point)

    def decode(frames: Frames) -> tuple[NDArray[Any], NDArray[Any]]:
        if point.packet_bytes:
            packets = list(map(decoder.decode_packet, frames.llrs))
            return np.array([p.bits for p in packets]), np.array([p.iterations for p in packets])
        decoded = frames.decoded_by(decoder)
        return decoded.bits, decoded.iterations

    return decode


def _bit_errors(bits: NDArray[Any], frames: Frames) -> NDArray[Any]:
    """Returns the bit errors per frame. It skips correct frames, since NumPy counts rows slowly."""
    is_wrong = bits != frames.info
    errors = is_wrong.any(axis=1).astype(int)
    errors[errors > 0] = np.count_nonzero(is_wrong[errors > 0], axis=1)
    return errors


def _counts_of_table(outcomes: NDArray[Any], error_limit: int) -> Counts:
    errors, iterations, channel_errors = outcomes.T
    counts = _counts(errors, iterations, error_limit)
    return counts._replace(channel_errors=int(channel_errors[: counts.frames].sum()))


def _counts(errors: NDArray[Any], iterations: NDArray[Any], error_limit: int) -> Counts:
    frames = min(len(errors), int(np.searchsorted(np.cumsum(errors > 0), error_limit)) + 1)
    errors = errors[:frames].astype(np.int64)
    sums = (errors.sum(), np.count_nonzero(errors), (errors**2).sum(), iterations[:frames].sum())
    return Counts(frames, *map(int, sums))
