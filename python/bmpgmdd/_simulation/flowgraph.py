"""Runs a batch of an error-rate simulation through the GNU Radio blocks."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnuradio import blocks, digital, gr
from gnuradio.bmpgmdd import _blocks
from gnuradio.bmpgmdd._coding import ber_sink, llr_cf, llr_ff, product_decoder, product_encoder

from .._codes import as_code
from .frames import from_source, source_of
from .modulation import hard_llr
from .point import BerPoint, Counts, algorithm_of, modulation_of, noise_variance_of, options_of


def _link(point: BerPoint, first: int, frames: int) -> list[Any]:
    """Returns the blocks from the source to the decoder.

    They send the same frames and the same noise as the direct simulation.
    """
    code, modulation = as_code(point.code), modulation_of(point)
    variance, points = noise_variance_of(point), modulation.points
    source = _blocks.random_frames(code.k, point.seed, first, frames)
    if point.channel == "rayleigh":
        path = [_blocks.fading_channel(code.n, points or [], variance, point.seed, first)]
    else:
        path = [
            _blocks.gaussian_channel(code.n, points or [], variance, point.seed, first),
            llr_cf(points, variance) if points else llr_ff(variance),
        ]
        if spare := -code.n % modulation.bits:
            path.append(blocks.keep_m_in_n(gr.sizeof_float, code.n, code.n + spare, 0))
    if point.channel == "bsc":
        magnitude = hard_llr(variance)
        path += [digital.binary_slicer_fb(), digital.chunks_to_symbols_bf([-magnitude, magnitude])]
    decoder = product_decoder(code, algorithm_of(point), **options_of(point))
    return [source, product_encoder(code), *path, decoder]


def decode_segment(point: BerPoint, first: int, count: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """Returns the bits and the iterations of each block in a segment of an endless code."""
    graph, link, sink = gr.top_block(), _link(point, first, count), blocks.vector_sink_b()
    graph.connect(*link, sink)
    graph.run()
    tags = map(gr.tag_to_python, sink.tags())
    iterations = [tag.value for tag in tags if tag.key == "iterations"]
    return np.frombuffer(bytes(sink.data()), np.uint8).reshape(count, -1), np.array(iterations)


def count_errors(point: BerPoint, first: int, frames: int, error_limit: int) -> Counts:
    source, *path, decoder = _link(point, first, frames)
    counter = ber_sink(point.code, max_frame_errors=error_limit)
    graph = gr.top_block()
    graph.connect(source, *path, decoder, (counter, 1))
    graph.connect(source, (counter, 0))
    graph.run()
    if counter.frames() < decoder.frames():
        # The decoder ran past the limit, so its total of iterations includes too many frames.
        return count_errors(point, first, counter.frames(), error_limit)
    twin, numbers = source_of(point), range(first, first + counter.frames())
    return Counts(
        counter.frames(),
        counter.bit_errors(),
        counter.frame_errors(),
        round(counter.bit_errors_squared()),
        decoder.total_iterations(),
        sum(from_source(twin, point, number, 1).channel_errors() for number in numbers),
    )
