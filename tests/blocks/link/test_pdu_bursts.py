"""When the transmitter's PDUs go out, and in which bursts."""

import time

import numpy as np
import pmt
import pytest

from flowgraphs import pdu, post, running, source, tagged, wait_until
from gnuradio import blocks, bmpgmdd, gr
from gnuradio import pdu as pdus
from helpers import random_bytes
from radio import impair

CODE = "32,26"
FRAME_SAMPLES = 4 * 1216


class Air(gr.sync_block):
    """Consumes samples only up to `allowed`, so that a test can use them as its clock."""

    def __init__(self):
        super().__init__("air", [np.complex64], [np.complex64])
        self.allowed = self.taken = 0

    def work(self, inputs, outputs):
        count = min(len(outputs[0]), self.allowed - self.taken)
        if count == 0:
            time.sleep(0.0005)
        outputs[0][:count] = inputs[0][:count]
        self.taken += count
        return count

    def let_pass(self, samples):
        """Advances the clock by this many samples, even if the transmitter is silent."""
        self.allowed, deadline = self.taken + samples, time.monotonic() + 0.03
        while self.taken < self.allowed and time.monotonic() < deadline:
            time.sleep(0.0005)
        self.allowed = self.taken


def heard(samples):
    graph, store = gr.top_block(), blocks.message_debug()
    receiver = bmpgmdd.receiver(CODE, stream=False)
    graph.connect(source(np.complex64(samples)), receiver)
    graph.msg_connect(receiver, "pdus", store, "store")
    graph.run()
    messages = map(store.get_message, range(store.num_messages()))
    return [(pmt.to_python(pmt.car(m)), bytes(pmt.u8vector_elements(pmt.cdr(m)))) for m in messages]


@pytest.mark.parametrize(("size", "in_a_frame"), [(69, 1), (10, 5)])
def test_at_nine_tenths_of_its_capacity_the_link_keeps_few_frames_waiting(size, in_a_frame):
    graph, air, sink = gr.top_block(), Air(), blocks.vector_sink_c()
    transmitter = bmpgmdd.transmitter(CODE, source="pdus")
    graph.connect(transmitter, air, sink)
    sent = [random_bytes(size, seed) for seed in range(60 * in_a_frame)]
    with running(graph):
        for data in sent:
            post(transmitter._framer, "pdus", pdu(data))
            air.let_pass(int(FRAME_SAMPLES / 0.9 / in_a_frame))
        air.allowed += 14 * FRAME_SAMPLES
        wait_until(lambda: time.sleep(0.2) or len(heard(sink.data())) == len(sent), seconds=10)
    assert [data for _, data in heard(sink.data())] == sent
    assert tagged(sink, "tx_sob").keys() == tagged(sink, "packet_len").keys()
    assert [0, *(end + 1 for end in tagged(sink, "tx_eob"))][:-1] == list(tagged(sink, "tx_sob"))


def test_a_pdu_with_metadata_has_a_burst_of_its_own_with_those_tags():
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    transmitter = bmpgmdd.transmitter(CODE, source="pdus")
    graph.connect(transmitter, sink)
    timed = {"tx_time": (12, 0.5), "tx_freq": 433e6}
    for data, metadata in (
        (b"a", {}),
        (b"b", {"packet_len": 1}),
        (b"c", timed),
        (bytes(100), {"tx_freq": 868e6, "tx_eob": True}),
        (b"e", {}),
    ):
        post(transmitter._framer, "pdus", pdu(data, **metadata))
    with running(graph):
        wait_until(lambda: len(tagged(sink, "tx_eob")) == 4)
    starts = list(tagged(sink, "tx_sob"))
    assert tagged(sink, "tx_time") == {starts[1]: (12, 0.5)}
    assert tagged(sink, "tx_freq") == {starts[1]: 433e6, starts[2]: 868e6}
    assert list(tagged(sink, "packet_len").values()) == list(np.diff([*starts, len(sink.data())]))
    assert len(sink.tags()) == 4 * 3 + 3
    assert [data for _, data in heard(sink.data())] == [b"a", b"b", b"c", bytes(100), b"e"]


def test_all_pdus_go_out_when_their_source_ends_and_come_with_their_snr_and_offset():
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    to_pdus = pdus.tagged_stream_to_pdu(gr.types.byte_t, "len")
    transmitter = bmpgmdd.transmitter(CODE, source="pdus")
    graph.connect(
        source(np.zeros(1200, np.uint8)), blocks.stream_to_tagged_stream(1, 1, 60, "len"), to_pdus
    )
    graph.msg_connect(to_pdus, "pdus", transmitter, "pdus")
    graph.connect(transmitter, sink)
    graph.run()
    packets = heard(impair(np.complex64(sink.data()), CODE, "bpsk", 12, offset=0.03))
    assert len(packets) == 20
    for metadata, _ in packets:
        assert metadata["snr_db"] == pytest.approx(12 + 10 * np.log10(676 / 1024), abs=1)
        assert metadata["frequency_offset"] == pytest.approx(0.03, abs=1e-3)
