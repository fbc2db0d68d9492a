"""The speed of blocks in flowgraphs."""

import time
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnuradio import blocks, fec, gr
from gnuradio.bmpgmdd import _blocks

from . import checks

CC_FRAME_BITS = 4096
CC_FRAMES = 64
_CC_CODE = (CC_FRAME_BITS, 7, 2, [79, 109])


def timed(
    items: NDArray[Any], repeats: int, outputs: int, *stages: Any, packet_length: int = 0
) -> tuple[float, NDArray[np.uint8]]:
    """Runs the stages between a source that repeats the items and a sink.

    Returns the seconds per repetition, and the bytes of the last repetition's `outputs` items.
    """
    graph, total = gr.top_block(), repeats * items.size
    item_size = stages[-1].output_signature().sizeof_stream_item(0)
    sink = _blocks.capture(item_size, (repeats - 1) * outputs, outputs)
    graph.connect(
        _blocks.replay(items.tobytes(), items.itemsize, total, packet_length), *stages, sink
    )
    started = time.perf_counter()
    graph.start()
    gr.top_block_wait_unlocked(graph._impl)  # `graph.wait` would poll, which distorts the time.
    seconds = time.perf_counter() - started
    checks.require(
        sink.total() == repeats * outputs,
        f"it output {sink.total():,} items instead of {repeats * outputs:,}",
    )
    return seconds / repeats, np.frombuffer(sink.items(), np.uint8)


def decoding(
    soft: NDArray[Any],
    repeats: int,
    sent: NDArray[np.uint8],
    *stages: Any,
    packed: bool = False,
    packet_length: int = 0,
) -> float:
    """Returns information bits per second. With `packed`, `sent` must fill its last byte."""
    seconds, got = timed(
        soft, repeats, sent.size // (8 if packed else 1), *stages, packet_length=packet_length
    )
    checks.decoded(np.unpackbits(got) if packed else got, sent)
    return sent.size / seconds


@cache
def _cc_frames() -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
    """Returns information bits and their soft bytes at an Eb/N0 of 6 dB.

    The speed of the Viterbi decoder does not depend on the Eb/N0.
    """
    random, graph, sink = np.random.default_rng(0), gr.top_block(), blocks.vector_sink_b()
    sent = random.integers(0, 2, (CC_FRAMES, CC_FRAME_BITS), np.uint8)
    encoder = fec.encoder(fec.cc_encoder_make(*_CC_CODE, 0, fec.CC_TERMINATED, False), 1, 1)
    graph.connect(_blocks.replay(sent.tobytes(), 1, sent.size), encoder, sink)
    graph.run()
    symbols = random.normal(2.0 * np.array(sink.data()) - 1, 0.5)
    return sent, (128 + 48 * symbols).clip(0, 255).astype(np.uint8)


def cc_decoder(bits: int) -> float:
    """Times gr-fec's K = 7, rate 1/2 decoder on its native bytes, so no conversion is timed."""
    definition = fec.cc_decoder.make(*_CC_CODE, 0, -1, fec.CC_TERMINATED, False)
    sent, soft = _cc_frames()
    return decoding(soft, max(1, bits // sent.size), sent, fec.decoder(definition, 1, 1))


def tpc_decoder(
    arguments: tuple[Any, ...], sent: NDArray[np.uint8], llrs: NDArray[np.float32]
) -> float:
    """Times gr-fec's TPC decoder with its fastest rule, max-log-MAP, and GRC's six iterations."""
    definition = fec.tpc_decoder.make(*arguments, 6, 1)
    return decoding(llrs, 1, sent, fec.decoder(definition, gr.sizeof_float, 1))
