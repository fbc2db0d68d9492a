"""The speed of blocks in flowgraphs."""

import time
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnuradio import blocks, fec, gr
from gnuradio.bmpgmdd import _blocks

CC_FRAME_BITS = 4096


def _seconds(items: NDArray[Any], total: int, *stages: Any) -> float:
    graph = gr.top_block()
    sink = blocks.null_sink(stages[-1].output_signature().sizeof_stream_item(0))
    graph.connect(_blocks.replay(items.tobytes(), items.itemsize, total), *stages, sink)
    started = time.perf_counter()
    graph.start()
    gr.top_block_wait_unlocked(graph._impl)  # `wait` would poll
    return time.perf_counter() - started


def cc_decoder(bits: int) -> float:
    """K = 7 and rate 1/2, on the bytes that it takes, so no conversion counts against it."""
    definition = fec.cc_decoder.make(
        CC_FRAME_BITS, 7, 2, [79, 109], 0, -1, fec.CC_TERMINATED, False
    )
    size, frames = fec.get_decoder_input_size(definition), max(1, bits // CC_FRAME_BITS)
    soft = np.random.default_rng(0).integers(
        0, 256, 64 * size, np.uint8
    )  # its time is the same for any
    return frames * CC_FRAME_BITS / _seconds(soft, frames * size, fec.decoder(definition, 1, 1))


def tpc_decoder(arguments: tuple[Any, ...], llrs: NDArray[np.float32]) -> float:
    """Frames a second, by its fastest rule, max-log-MAP, and its six iterations of GRC."""
    definition = fec.tpc_decoder.make(*arguments, 6, 1)
    return len(llrs) / _seconds(llrs, llrs.size, fec.decoder(definition, gr.sizeof_float, 1))


def items_a_second(items: NDArray[Any], passes: int, *stages: Any) -> float:
    """From a source that repeats the items, through the stages, to a sink."""
    return passes * items.size / _seconds(items, passes * items.size, *stages)
