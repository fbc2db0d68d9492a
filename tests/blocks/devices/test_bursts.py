"""The transmitter in front of SDR sinks."""

import time
from pathlib import Path

import numpy as np
import pytest

from flowgraphs import pdu, post, running, source, tagged, wait_until
from gnuradio import blocks, bmpgmdd, filter, gr
from helpers import random_bytes
from radio import receive, transmit
from sinks import HiddenBuffer, IioSink, soapy_sink

CODE = "64,57"


def heard(sps=4):
    return receive(np.pad(np.fromfile("ether", np.complex64), 1), CODE, "bpsk", sps)[0]


def wait_to_hear(data):
    wait_until(lambda: time.sleep(0.2) or heard() == data, seconds=15)


@pytest.mark.parametrize("sps", [2, 3.7])
def test_each_burst_is_tagged_from_its_first_sample_to_its_last(sps):
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    transmitter = bmpgmdd.transmitter(CODE, sps=sps, source="pdus")
    graph.connect(transmitter, sink)
    for length in (1, 1000, 391):
        post(transmitter._framer, "pdus", pdu(random_bytes(length)))
    graph.start()
    wait_until(lambda: len(sink.tags()) == 9)
    graph.stop()
    graph.wait()

    lengths = list(tagged(sink, "packet_len").values())
    ends = np.cumsum(lengths)
    for key, offsets in (
        ("packet_len", ends - lengths),
        ("tx_sob", ends - lengths),
        ("tx_eob", ends - 1),
    ):
        assert list(tagged(sink, key)) == list(offsets)
    assert ends[-1] == len(sink.data())
    assert lengths == pytest.approx([sps * (frames * 4384 + 1664) for frames in (1, 3, 1)], abs=60)


@pytest.mark.parametrize(
    ("habits", "length_tag"),
    [("buffer=131072", None), ("buffer=131072", 0xBE), ("buffer=4096,ends_bursts=1", 0)],
)
def test_a_packet_goes_out_without_waiting_for_the_next(habits, length_tag):
    graph, transmitter = gr.top_block(), bmpgmdd.transmitter(CODE, source="pdus")
    graph.connect(transmitter, soapy_sink(habits, length_tag))
    graph.start()
    try:
        for count in (1, 2):
            post(transmitter._framer, "pdus", pdu(b"packet"))
            wait_to_hear(count * b"packet")
    finally:
        graph.stop()
        graph.wait()
    assert ("end of burst" in Path("ether.log").read_text()) == (length_tag is not None)


def test_packets_that_wait_share_the_devices_buffers():
    graph, transmitter = gr.top_block(), bmpgmdd.transmitter(CODE, source="pdus", air=1)
    graph.connect(transmitter, soapy_sink("buffer=131072,queue=262144"))
    for _ in range(40):
        post(transmitter._framer, "pdus", pdu(b"x"))
    graph.start()
    try:
        wait_to_hear(40 * b"x")
    finally:
        graph.stop()
        graph.wait()
    assert Path("ether").stat().st_size < 20 * 8 * 131072


@pytest.mark.parametrize(
    ("interpolation", "length_tag"), [(1, None), (1, 0), (1, 1), (1, 0xBE), (2, None)]
)
def test_a_flowgraph_ends_only_when_its_stream_is_on_the_air(interpolation, length_tag):
    data, graph = random_bytes(3000), gr.top_block()
    between = (
        blocks.multiply_const_cc(0.5)
        if interpolation == 1
        else filter.rational_resampler_ccf(interpolation, 1)
    )
    sink = soapy_sink("buffer=32768", length_tag)
    graph.connect(source(np.frombuffer(data, np.uint8)), bmpgmdd.transmitter(CODE), between, sink)
    graph.run()
    assert heard(4 * interpolation) == data
    assert Path("ether").stat().st_size < 8 * 2e6


def in_whole_buffers(*sizes):
    sinks = [blocks.vector_sink_c() for _ in sizes]
    for sink, size in zip(sinks, sizes, strict=True):
        sink.set_output_multiple(size)
    return sinks


# Each entry has the blocks before the sinks, the sinks, and the samples per symbol at the sinks.
CHAINS = {
    "direct": lambda: ([], in_whole_buffers(32768), 4),
    "large": lambda: ([blocks.multiply_const_cc(0.5)], in_whole_buffers(300_001), 4),
    "two": lambda: ([], in_whole_buffers(20_000, 32768), 4),
    "hackrf": lambda: ([], [HiddenBuffer("hackrf_sink_c", 131072)], 4),
    "skipped": lambda: ([blocks.skiphead(8, 5)], in_whole_buffers(32768), 4),
    "resampled": lambda: ([filter.rational_resampler_ccf(3, 2)], in_whole_buffers(32768), 6),
    "fft filter": lambda: (
        [filter.fft_filter_ccf(1, [1] + 9000 * [0])],
        in_whole_buffers(32768),
        4,
    ),
}


@pytest.mark.parametrize("chain", [*CHAINS, "iio"])
@pytest.mark.parametrize("length", [1, 1200, 3000])
def test_a_stream_gets_whole_through_sinks_that_take_only_whole_buffers(chain, length):
    between, sinks, sps = CHAINS[chain]() if chain in CHAINS else ([], [IioSink()], 4)
    data, graph = random_bytes(length), gr.top_block()
    path = [source(np.frombuffer(data, np.uint8)), bmpgmdd.transmitter(CODE), *between]
    graph.connect(*path)
    for sink in sinks:
        graph.connect(path[-1], sink)
    graph.run()
    for sink in sinks:
        assert receive(np.array(sink.data()), CODE, "bpsk", sps)[0] == data


@pytest.mark.parametrize("chain", CHAINS)
def test_a_packet_gets_through_them_without_waiting_for_the_next(chain):
    between, sinks, sps = CHAINS[chain]()
    graph, transmitter = gr.top_block(), bmpgmdd.transmitter(CODE, source="pdus")
    if between:
        graph.connect(transmitter, *between)
    for sink in sinks:
        graph.connect([transmitter, *between][-1], sink)

    def have_heard(data):
        held = (np.array([0, *sink.data()]) for sink in sinks)
        return all(receive(samples, CODE, "bpsk", sps)[0] == data for samples in held)

    graph.start()
    try:
        for count in (1, 2):
            post(transmitter._framer, "pdus", pdu(b"packet"))
            wait_until(lambda count=count: have_heard(count * b"packet"))
    finally:
        graph.stop()
        graph.wait()


def test_only_the_last_buffer_is_filled():
    graph, (sink,), signal = gr.top_block(), in_whole_buffers(32768), transmit(b"a", CODE, "bpsk")
    graph.connect(blocks.vector_source_b([1]), bmpgmdd.transmitter(CODE), sink)
    graph.run()
    assert len(signal) < len(sink.data()) == 32768


def samples_sent(sink, *monitor, **options):
    graph, transmitter = gr.top_block(), bmpgmdd.transmitter(CODE, identity=1, **options)
    graph.connect(blocks.vector_source_b([1]), transmitter, sink)
    if monitor:
        graph.connect(transmitter, *monitor)
    graph.run()
    return np.array(sink.data())


@pytest.mark.parametrize(
    ("make_sink", "make_display"),
    [
        (lambda: HiddenBuffer("usrp_sink", 1), lambda: blocks.vector_sink_c(65536)),
        (lambda: HiddenBuffer("hackrf_sink_c", 1), lambda: blocks.probe_signal_vc(65536)),
        (IioSink, lambda: blocks.vector_sink_c(65536)),
        (blocks.vector_sink_c, lambda: blocks.null_sink(8 * 65536)),
    ],
)
def test_a_monitoring_branch_does_not_change_the_signal(make_sink, make_display):
    monitored = samples_sent(make_sink(), blocks.stream_to_vector(8, 65536), make_display())
    assert np.array_equal(monitored, samples_sent(make_sink()))


@pytest.mark.parametrize("pad_to", [1, 1000, 100_003])
def test_pad_to_adds_the_least_silence_that_makes_a_multiple(pad_to):
    plain = samples_sent(blocks.vector_sink_c())
    padded = samples_sent(blocks.vector_sink_c(), pad_to=pad_to)
    assert np.array_equal(padded, np.pad(plain, (0, -len(plain) % pad_to)))


def test_pad_to_gets_each_packet_through_a_buffer_that_cannot_be_seen():
    graph, sink = gr.top_block(), HiddenBuffer("unknown_sink", 50_000)
    transmitter = bmpgmdd.transmitter(CODE, source="pdus", pad_to=50_000)
    graph.connect(transmitter, sink)
    with running(graph):
        for count in (1, 2):
            post(transmitter._framer, "pdus", pdu(b"packet"))
            wait_until(lambda count=count: len(sink.data()) == count * 50_000)
    assert receive(sink.data(), CODE, "bpsk")[0] == 2 * b"packet"
    assert tagged(sink, "packet_len") == {0: 50_000, 50_000: 50_000}
    assert list(tagged(sink, "tx_eob")) == [49_999, 99_999]


@pytest.mark.parametrize("pad_to", [0, -1, 2**31, 1.5])
def test_a_pad_to_that_is_no_count_of_samples_is_refused(pad_to):
    with pytest.raises((TypeError, ValueError), match="pad_to must be"):
        bmpgmdd.transmitter(CODE, pad_to=pad_to)
