"""Sinks that use the length tag lose no PDU, and a sink that ignores a tag causes a warning."""

import time

import numpy as np
import pytest
from gnuradio.filter import pfb

from flowgraphs import logs_of, pdu, post, running, tagged, wait_until
from gnuradio import blocks, bmpgmdd, filter, gr
from helpers import random_bytes
from radio import receive
from sinks import HiddenBuffer, soapy_sink

CODE = "64,57"


def wait_to_hear(packets, sps=4):
    def has_heard():
        time.sleep(0.2)
        samples = np.pad(np.fromfile("ether", np.complex64), 1)
        return receive(samples, CODE, "bpsk", sps)[0] == b"".join(packets)

    wait_until(has_heard, seconds=15)


def test_a_soapy_sink_sends_the_packets_that_follow_a_busy_time():
    graph, monitor = gr.top_block(), blocks.vector_sink_c()
    transmitter = bmpgmdd.transmitter(CODE, source="pdus")
    graph.connect(transmitter, soapy_sink("buffer=4096,queue=16384", length_tag=0))
    graph.connect(transmitter, monitor)
    sent = [random_bytes(300, seed) for seed in range(62)]
    with running(graph):
        for data in sent[:60]:
            post(transmitter._framer, "pdus", pdu(data))
            time.sleep(0.007)
        for count in (61, 62):
            wait_to_hear(sent[: count - 1])
            post(transmitter._framer, "pdus", pdu(sent[count - 1]))
        wait_to_hear(sent)
    lengths = tagged(monitor, "packet_len")
    assert list(lengths.values()) == list(np.diff([*lengths, len(monitor.data())]))


def delayed_filter():
    block = filter.fir_filter_ccf(1, [0, 0, 1, 0, 0])
    block.declare_sample_delay(2)
    return block


# Each entry has the blocks before the sink, and their output samples per input sample.
RESAMPLERS = {
    "interpolator": lambda: ([filter.rational_resampler_ccf(2, 1)], 2),
    "decimator": lambda: ([filter.rational_resampler_ccf(2, 3)], 2 / 3),
    "two": lambda: (
        [filter.rational_resampler_ccf(5, 7), filter.rational_resampler_ccf(3, 1)],
        15 / 7,
    ),
    "arbitrary": lambda: ([pfb.arb_resampler_ccf(1.2345)], 1.2345),
    "delay": lambda: ([delayed_filter()], 1),
    "skip": lambda: ([blocks.skiphead(8, 5)], 1),
    "selector": lambda: ([blocks.selector(8, 0, 0), filter.rational_resampler_ccf(2, 1)], 2),
    "repeat": lambda: ([blocks.repeat(8, 2)], 2),
    "scaled by the user": lambda: (
        [blocks.repeat(8, 2), blocks.tagged_stream_multiply_length(8, "packet_len", 2)],
        2,
    ),
}


@pytest.mark.parametrize("chain", RESAMPLERS)
def test_a_soapy_sink_sends_every_packet_behind_a_resampler(chain):
    between, ratio = RESAMPLERS[chain]()
    graph, transmitter = gr.top_block(), bmpgmdd.transmitter(CODE, source="pdus")
    graph.connect(transmitter, *between, soapy_sink("buffer=4096", length_tag=0xBE))
    sent = []
    with running(graph):
        for length in (1, 1000, 300):
            sent.append(random_bytes(length))
            post(transmitter._framer, "pdus", pdu(sent[-1]))
            wait_to_hear(sent, 4 * ratio)


@pytest.mark.parametrize(
    "chain", ["interpolator", "decimator", "two", "selector", "scaled by the user"]
)
def test_at_a_usrp_each_length_reaches_to_the_next_burst(chain):
    graph, sink = gr.top_block(), HiddenBuffer("usrp_sink", 1)
    transmitter = bmpgmdd.transmitter(CODE, sps=3.7, source="pdus")
    graph.connect(transmitter, *RESAMPLERS[chain]()[0], sink)
    for length in (1, 1000, 391, 5):
        post(transmitter._framer, "pdus", pdu(random_bytes(length), alone=True))
    with running(graph):
        wait_until(lambda: len(tagged(sink, "packet_len")) == 4)
    lengths = tagged(sink, "packet_len")
    assert list(lengths.values())[:-1] == list(np.diff(list(lengths)))


class HugeInterpolator(gr.basic_block):
    """Declares a rate that reaches 2^31 items immediately, so the test need not generate them."""

    RATE = 1 << 16

    def __init__(self):
        super().__init__("huge_interpolator", [np.complex64], [np.complex64])
        self.set_relative_rate(self.RATE, 1)

    def forecast(self, _outputs, _ports):
        return [1]

    def general_work(self, inputs, _):
        self.consume_each(len(inputs[0]))
        return 0


@pytest.mark.parametrize("frames", [0, 6], ids=["endless", "of known length"])
def test_a_burst_too_long_for_32_bits_gets_several_lengths_that_follow_each_other(frames):
    graph, monitor = gr.top_block(), blocks.vector_sink_c()
    transmitter = bmpgmdd.transmitter(CODE, source="test_pattern", test_frames=frames)
    chain = HugeInterpolator(), HiddenBuffer("usrp_sink", 1)
    graph.connect(transmitter, *chain)
    graph.connect(transmitter, blocks.head(8, 110_000), monitor)
    with running(graph):
        wait_until(lambda: len(tagged(monitor, "packet_len")) == 4)
    lengths = tagged(monitor, "packet_len")
    assert all(0 < length < 2**31 for length in lengths.values())
    assert list(lengths.values())[:-1] == list(HugeInterpolator.RATE * np.diff(list(lengths)))


@pytest.mark.parametrize("length_tag", [None, 0])
@pytest.mark.parametrize("metadata", [{}, {"tx_time": (5, 0.5)}, {"tx_freq": 1e8}], ids=str)
def test_what_a_soapy_sink_would_lose_or_ignore_is_logged_once(length_tag, metadata):
    logged = logs_of(f"""
from flowgraphs import gr, pdu, post, running, wait_until
from sinks import soapy_sink
graph, transmitter = gr.top_block(), bmpgmdd.transmitter("64,57", source="pdus")
graph.connect(transmitter, sink := soapy_sink("buffer=4096", {length_tag}))
for _ in range(3):
    post(transmitter._framer, "pdus", pdu(bytes(391), **{metadata}))
with running(graph):
    wait_until(lambda: transmitter.frames() == 3 and sink.nitems_read(0) > 60_000)
""")
    assert logged.count("Length Tag Name empty") == (length_tag is not None)
    assert logged.count("ignores tx_time and tx_freq") == bool(metadata)
