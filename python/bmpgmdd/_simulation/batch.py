"""The work that one thread or one Dask task does."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._decoder import Decoder
from .frames import Frames, block_frames, from_source, source_of, through_own_channel
from .own import OwnChannel, OwnDecoder
from .point import BerPoint, Counts, algorithm_of, is_of_this_revision, options_of, sizes_of


class Batch(NamedTuple):
    counts: Counts
    seconds: float
    grain: int = 1
    """Batches should end on multiples of this, since a block of frames is dear to draw twice."""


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
    """Counts up to the frame that reaches the limit of frame errors, and times that."""
    if not is_of_this_revision(point):  # on a worker with another release
        raise ValueError(f"it does not have revision {point.revision} of {algorithm_of(point)}")
    if channel or decoder:
        return _run_in_python(point, range(first, first + frames), error_limit, channel, decoder)
    started = time.perf_counter()
    if point.flowgraph:
        from .flowgraph import count_errors

        counts = count_errors(point, first, frames, error_limit)
    else:
        outcomes = _core.simulate(decoder_of(point)._decoder, source_of(point), first, frames)
        errors, iterations, channel_errors = outcomes.T
        counts = _counts(errors, iterations, error_limit)
        counts = counts._replace(channel_errors=int(channel_errors[: counts.frames].sum()))
    return Batch(counts, time.perf_counter() - started)


def _run_in_python(
    point: BerPoint,
    numbers: range,
    error_limit: int,
    channel: OwnChannel | None,
    decoder: OwnDecoder | None,
) -> Batch:
    """A block at a time, so that memory does not grow with the batch."""
    started = time.perf_counter()
    size, decode = block_frames(point), _decoding(point, decoder)
    source = None if channel else source_of(point)
    # Once it has freed so much at once, glibc stops handing each block's arrays back to the kernel.
    np.empty(16 << 20, np.uint8)
    total, drawing_seconds = Counts(), 0.0
    while total.frames < len(numbers) and total.frame_errors < error_limit:
        first, left = numbers[total.frames], len(numbers) - total.frames
        if channel:
            drawing_seconds -= time.perf_counter()
            frames = through_own_channel(channel, point, first // size)
            frames = frames.part(first % size, first % size + left)
            drawing_seconds += time.perf_counter()
        else:
            frames = from_source(source, point, first, min(size, left))
        bits, iterations = decode(frames)
        counts = _counts(_bit_errors(bits, frames), iterations, error_limit - total.frame_errors)
        counts = counts._replace(channel_errors=frames.part(0, counts.frames).channel_errors())
        total = Counts(*map(sum, zip(total, counts, strict=True)))
    seconds = time.perf_counter() - started
    return Batch(total, seconds, size if drawing_seconds > seconds / 4 else 1)


def _decoding(
    point: BerPoint, own: OwnDecoder | None
) -> Callable[[Frames], tuple[NDArray[Any], NDArray[Any]]]:
    """A function from frames to their bits and their iterations, which a user's does not tell."""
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
    """It counts only in the lost frames, since NumPy counts along an axis slowly."""
    is_wrong = bits != frames.info
    errors = is_wrong.any(axis=1).astype(int)
    errors[errors > 0] = np.count_nonzero(is_wrong[errors > 0], axis=1)
    return errors


def _counts(errors: NDArray[Any], iterations: NDArray[Any], error_limit: int) -> Counts:
    frames = min(len(errors), int(np.searchsorted(np.cumsum(errors > 0), error_limit)) + 1)
    errors = errors[:frames].astype(np.int64)
    sums = (errors.sum(), np.count_nonzero(errors), (errors**2).sum(), iterations[:frames].sum())
    return Counts(frames, *map(int, sums))
