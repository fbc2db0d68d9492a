import time

import numpy as np
import pmt

from gnuradio import blocks, gr

KINDS = {np.dtype(np.uint8): "b", np.dtype(np.float32): "f", np.dtype(np.complex64): "c"}


def source(items, tags=()):
    """`tags` are pairs of an offset and a key."""
    items = np.ravel(items)
    made = [
        gr.python_to_tag((offset, pmt.intern(key), pmt.PMT_T, pmt.PMT_F)) for offset, key in tags
    ]
    return getattr(blocks, f"vector_source_{KINDS[items.dtype]}")(items.tolist(), False, 1, made)


def through(items, *chain, out=np.uint8, tags=(), max_items=None, max_buffer=None):
    """What comes out of a chain of blocks: the items, and each tag's offset, key and value."""
    graph = gr.top_block()
    first, sink = source(items, tags), getattr(blocks, f"vector_sink_{KINDS[np.dtype(out)]}")()
    if max_buffer:
        for block in (first, *chain):
            block.set_max_output_buffer(0, max_buffer)
    graph.connect(first, *chain, sink)
    graph.run(max_items or 100_000_000)
    found = [(tag.offset, str(tag.key), pmt.to_python(tag.value)) for tag in sink.tags()]
    return np.array(sink.data(), out), sorted(found, key=lambda tag: tag[:2])


def pdu(items):
    items = np.frombuffer(items, np.uint8) if isinstance(items, bytes) else np.ravel(items)
    return pmt.cons(pmt.make_dict(), pmt.to_pmt(items))


def post(block, port, message):
    block.to_basic_block()._post(pmt.intern(port), message)


def wait_until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def collect(graph, store, count):
    """Runs a flowgraph until a message_debug holds `count` PDUs, and gives their items."""
    graph.start()
    try:
        wait_until(lambda: store.num_messages() >= count)
    finally:
        graph.stop()
        graph.wait()
    return [pmt.to_python(pmt.cdr(store.get_message(i))) for i in range(store.num_messages())]
