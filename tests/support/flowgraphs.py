import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pmt

from gnuradio import blocks, gr
from gnuradio import pdu as pdus

KINDS = {np.dtype(np.uint8): "b", np.dtype(np.float32): "f", np.dtype(np.complex64): "c"}


def source(items, tags=()):
    """Returns a vector source. Each tag is an offset, a key and a value, which defaults to True."""
    items = np.ravel(items)
    made = [
        gr.python_to_tag((offset, pmt.intern(key), pmt.to_pmt([*value, True][0]), pmt.PMT_F))
        for offset, key, *value in tags
    ]
    return getattr(blocks, f"vector_source_{KINDS[items.dtype]}")(items.tolist(), False, 1, made)


def through(items, *chain, out=np.uint8, tags=(), max_items=None, max_buffer=None):
    """Runs a chain, and returns its output items and each tag's offset, key and value."""
    graph = gr.top_block()
    first, sink = source(items, tags), getattr(blocks, f"vector_sink_{KINDS[np.dtype(out)]}")()
    if tags:  # the source then outputs all its items at once
        chain = (blocks.copy(np.ravel(items).itemsize), *chain)
    if max_buffer:
        for block in chain if tags else (first, *chain):
            block.set_max_output_buffer(0, max_buffer)
    graph.connect(first, *chain, sink)
    graph.run(max_items or 100_000_000)
    found = [(tag.offset, str(tag.key), pmt.to_python(tag.value)) for tag in sink.tags()]
    return np.array(sink.data(), out), sorted(found, key=lambda tag: tag[:2])


def tagged(sink, key):
    """The values of a sink's tags with this key, by their offsets."""
    return {tag.offset: pmt.to_python(tag.value) for tag in sink.tags() if str(tag.key) == key}


def pdu(items, **metadata):
    items = np.frombuffer(items, np.uint8) if isinstance(items, bytes) else np.ravel(items)
    return pmt.cons(pmt.to_pmt(metadata), pmt.to_pmt(items))


def post(block, port, message):
    block.to_basic_block()._post(pmt.intern(port), message)


def wait_until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


@contextmanager
def running(graph):
    graph.start()
    try:
        yield
    finally:
        graph.stop()
        graph.wait()


@contextmanager
def live(kind, *chain, store=None):
    """Runs an endless chain, and yields a function that sends it a packet with the tag "len"."""
    types = {
        np.uint8: gr.types.byte_t,
        np.float32: gr.types.float_t,
        np.complex64: gr.types.complex_t,
    }
    graph, first = gr.top_block(), pdus.pdu_to_tagged_stream(types[kind], "len")
    graph.connect(first, *chain)
    if store is not None:
        graph.msg_connect(chain[-1], "pdus", store, "store")
    with running(graph):
        yield lambda items, **metadata: post(first, "pdus", pdu(items, **metadata))


def collect(graph, store, count):
    """Runs a flowgraph until a message_debug holds `count` PDUs, and returns their items."""
    with running(graph):
        wait_until(lambda: store.num_messages() >= count)
    return [pmt.to_python(pmt.cdr(store.get_message(i))) for i in range(store.num_messages())]


def logs_of(script):
    """Runs a script in a new process, and returns its log.

    The script can use `np`, `bmpgmdd` and `through`.
    """
    head = f"""
import sys; sys.path.append({str(Path(__file__).parent)!r})
import numpy as np; from flowgraphs import through; from gnuradio import bmpgmdd
"""
    return subprocess.check_output(
        [sys.executable, "-c", head + script], stderr=subprocess.STDOUT, text=True, timeout=60
    )
