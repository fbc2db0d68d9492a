"""A batch of an error-rate simulation, through the blocks."""

from gnuradio import blocks, digital, gr
from gnuradio.bmpgmdd import _blocks
from gnuradio.bmpgmdd._coding import ber_sink, llr_cf, llr_ff, product_decoder, product_encoder

from .._codes import as_code
from .frames import from_source, source_of
from .modulation import hard_llr
from .point import BerPoint, Counts, algorithm_of, modulation_of, noise_variance_of, options_of


def count_errors(point: BerPoint, first: int, frames: int, error_limit: int) -> Counts:
    """Sends the same frames and the same noise as the direct simulation."""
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
        size = hard_llr(variance)
        path += [digital.binary_slicer_fb(), digital.chunks_to_symbols_bf([-size, size])]
    decoder = product_decoder(code, algorithm_of(point), **options_of(point))
    counter = ber_sink(code, max_frame_errors=error_limit)

    graph = gr.top_block()
    graph.connect(source, product_encoder(code), *path, decoder, (counter, 1))
    graph.connect(source, (counter, 0))
    graph.run()
    if counter.frames() < decoder.frames():
        # The decoder ran ahead of the limit, so its iterations count too many frames.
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
