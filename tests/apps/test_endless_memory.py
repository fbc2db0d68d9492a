"""This test is separate from the block tests, whose sanitizer runs retain freed memory."""

from pathlib import Path

import numpy as np

from flowgraphs import running, wait_until
from gnuradio import blocks, bmpgmdd, gr


def test_the_memory_of_a_flowgraph_stays_flat_on_an_endless_code():
    def megabytes_after(count):
        wait_until(lambda: decoder.frames() > count)
        return int(Path("/proc/self/status").read_text().split("VmRSS:")[1].split()[0]) / 1000

    graph, decoder = gr.top_block(), bmpgmdd.product_decoder("16,11:staircase:continuous")
    # The source tags each block.
    values = bmpgmdd._blocks.replay(np.full(64, -1, np.float32).tobytes(), 4, 64 * 10**9, 64)
    graph.connect(values, decoder, blocks.null_sink(1))
    with running(graph):
        before = megabytes_after(50_000)
        assert megabytes_after(200_000) - before < 2
