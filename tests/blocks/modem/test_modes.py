"""Frame format 3: its modulations, its header, changes of mode, and the margin."""

import numpy as np
import pmt
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bmpgmdd import ProductCode, threshold
from channels import ROWS, frames_lost, pattern_signal
from flowgraphs import logs_of, pdu, post, running, tagged, wait_until
from gnuradio import blocks, bmpgmdd, gr
from gnuradio.bmpgmdd import _blocks
from helpers import random_bytes
from radio import impair, messages, receive, statuses, transmit
from waveform import BITS

MODES = [("64,57", "16qam"), ("32,21", "bpsk"), ("128,113", "8psk"), ("16,15x10,9", "qpsk")]
# The symbols of a burst's idle start, and of a full frame of 64,57 on QPSK.
IDLE, FRAME = 768, 640 + 2144


def receive_unasked(samples, **options):
    """The receiver's own code and modulation are not those of the signal."""
    return receive(samples, "32,26", "bpsk", 2, **options)


def modes_in(samples):
    return [(each["code"], each["modulation"]) for each in statuses(samples, sps=2)]


@pytest.mark.parametrize(("modulation", "ebn0_db"), [("8psk", 7.23), ("16qam", 7.85)])
def test_the_higher_modulations_work_within_0_2_db_of_their_simulation(modulation, ebn0_db):
    # `threshold` gives these levels for a frame error rate of 1e-2 with bmp-gmdd.
    data = random_bytes(60_000)
    sent = transmit(data, "256,239", modulation, 2, air=None, identity=0)
    heard = impair(sent, "256,239", modulation, ebn0_db + 0.2, sps=2, offset=0.05, ppm=100)
    assert receive_unasked(heard)[0] == data


@pytest.mark.parametrize("channel", ["multipath", "dropouts of", "IQ", "amplifier", "inverted"])
def test_16qam_crosses_the_channels_of_the_manual(channel):
    row = next(row for name, row in ROWS.items() if channel in name)
    assert frames_lost(row, "16qam", 2, seed=1, air=3, ebn0_db=row.ebn0_db + 5) == 0


@pytest.mark.parametrize(
    "code",
    [
        "63,56x15,7",
        "1023,963x5,4",
        "256,239-200@0x171x127,113",
        "128,120-64x30,24:columns",
        "16,11x8,4x7,4",
        "16,15x10,9",
    ],
)
def test_the_header_names_any_plain_product_code(code):
    data = random_bytes(ProductCode(code).k // 8 + 3)
    sent = transmit(data, code, "8psk", 2, air=3)
    assert receive_unasked(sent, algorithm="auto")[0] == data
    assert set(modes_in(sent)) == {(str(ProductCode(code.removesuffix(":columns"))), "8psk")}


@pytest.mark.parametrize("code", ["dmr", "64,57:aff3ct", "64,57:crc32", "64,51:staircase=4"])
def test_any_other_code_is_refused_with_the_format_that_carries_it(code):
    with pytest.raises(ValueError, match=r"128|Frame format 2 carries"):
        bmpgmdd.transmitter(code, air=3)


def test_what_needs_format_3_is_refused_in_another():
    with pytest.raises(ValueError, match="needs frame format 3"):
        bmpgmdd.transmitter(modulation="16qam", air=2)
    with pytest.raises(ValueError, match="air=2"):
        bmpgmdd.transmitter(air=2).set_mode("64,57", "qpsk")
    with pytest.raises(ValueError, match="needs a transmitter"):
        bmpgmdd.framer(air=3)


def test_a_decoder_that_does_not_take_a_signalled_code_gives_way_to_auto():
    sent = transmit(b"three dimensions", "16,11x16,11x4,3", "qpsk", 2, air=3)
    assert receive_unasked(sent, algorithm="bmp-gmdd")[0] == b"three dimensions"


def test_a_burst_of_50_bytes_takes_under_8000_symbols_with_the_default_code():
    sent = transmit(data := random_bytes(50), "256,239", "bpsk", 2, air=3)
    assert len(sent) / 2 < 8000
    assert receive_unasked(sent)[0] == data


def test_one_receiver_reads_all_three_formats_in_any_order():
    sent = [transmit(b"%d" % air, "32,26", "bpsk", 2, air) for air in (3, 1, 3, 2, 3, 2, 1)]
    received, receiver = receive_unasked(impair(np.concatenate(sent), "32,26", "bpsk", 9, sps=2))
    assert (received, receiver.frames_lost()) == (b"3132321", 0)


@pytest.mark.parametrize(
    ("first", "count", "lost", "headers"),
    [(128, 512, 1, 1), (0, 128, 0, 0), (128, 200, 0, 0), (0, 640, 1, 0)],
    ids=["the header", "the preamble", "one copy of the header", "both"],
)
@pytest.mark.parametrize("frame", [1, 2])
def test_damage_at_a_frames_start_costs_at_most_that_frame(frame, first, count, lost, headers):
    data = random_bytes(4 * 391 - 1)
    sent = transmit(data, "64,57", "qpsk", 2, air=3, identity=0)
    sent[2 * (IDLE + 6 + frame * FRAME + first) :][: 2 * count] = 0
    received, receiver = receive_unasked(impair(sent, "64,57", "qpsk", 10, sps=2, offset=0.02))
    assert received == data[: frame * 391] + data[(frame + lost) * 391 :]
    assert (receiver.frames_lost(), receiver.headers_lost()) == (lost, headers)


def test_a_frame_that_lacks_samples_is_spliced_by_its_own_length():
    sent = transmit(data := random_bytes(9000), "256,239", "8psk", 2, air=3, identity=0)
    assert receive_unasked(np.delete(sent, np.s_[20_000:20_400]))[0] == data


class Gate(gr.sync_block):
    """Passes only the allowed number of bytes, and ends after the last byte."""

    def __init__(self, data):
        super().__init__("gate", None, [np.uint8])
        self.data, self.allowed = np.frombuffer(data, np.uint8), 0
        self.set_blkd_input_timer_value(1)

    def work(self, _inputs, outputs):
        part = self.data[self.nitems_written(0) : self.allowed][: len(outputs[0])]
        outputs[0][: len(part)] = part
        return len(part) if self.nitems_written(0) < len(self.data) else -1


@pytest.mark.parametrize("air", [None, 3])
def test_a_change_of_mode_takes_the_next_frame_of_a_stream_and_loses_nothing(air):
    graph, gate, sink = gr.top_block(), Gate(data := random_bytes(4000)), blocks.vector_sink_c()
    transmitter = bmpgmdd.transmitter("64,57", sps=2, air=air)
    graph.connect(gate, transmitter, sink)
    graph.start()
    # At each change 300 bytes are pending, which is more than the 40 bytes in a frame of 32,21.
    for allowed, mode in ((391 + 300, ("32,21", "16qam")), (391 + 400, ("128,113", "8psk"))):
        gate.allowed = allowed
        wait_until(lambda: transmitter._framer.nitems_read(0) == gate.allowed)
        wait_until(lambda: transmitter.frames() in (1, 11))
        transmitter.set_mode(*mode)
    gate.allowed = len(data)
    graph.wait()
    sent = np.complex64(sink.data())
    assert receive(sent, "64,57", "bpsk", 2)[0] == data
    assert [(each["code"], each["modulation"]) for each in statuses(sent, "64,57", sps=2)] == [
        ("64,57", "bpsk"),
        *10 * [("32,21", "16qam")],
        *3 * [("128,113", "8psk")],
    ]


@settings(max_examples=8)
@given(st.lists(st.integers(1, 700) | st.sampled_from(MODES), min_size=10, max_size=40))
def test_packets_cross_any_changes_of_mode_in_bursts_of_the_announced_length(steps):
    graph, sink, packets = gr.top_block(), blocks.vector_sink_c(), []
    transmitter = bmpgmdd.transmitter("32,26", sps=2, source="pdus", air=3)
    graph.connect(transmitter, sink)
    graph.start()
    for step in steps:
        if isinstance(step, int):
            packets.append(random_bytes(step, len(packets)))
            post(transmitter._framer, "pdus", pdu(packets[-1]))
        else:
            transmitter.set_mode(*step)
    _blocks.end_packets(transmitter._framer, 100)
    graph.wait()
    transmitter.close()
    heard = messages(np.complex64(sink.data()), "pdus", sps=2, algorithm="auto")
    assert [data.tobytes() for _, data in heard] == packets
    lengths = np.diff([*tagged(sink, "tx_sob"), len(sink.data())])
    for announced, length in zip(tagged(sink, "packet_len").values(), lengths, strict=True):
        assert announced in (length, 2**31 - 1)


def test_the_mode_port_takes_a_dictionary_or_a_pair_and_survives_anything_else():
    graph, relay, store = (
        gr.top_block(),
        blocks.message_strobe(pmt.PMT_T, 1),
        blocks.message_debug(),
    )
    transmitter = bmpgmdd.transmitter("32,26", sps=2, source="test_pattern", air=3)
    receiver = bmpgmdd.receiver(sps=2, stream=False)
    graph.connect(transmitter, receiver)
    graph.msg_connect(relay, "strobe", transmitter, "mode")
    graph.msg_connect(receiver, "status", store, "store")

    def last_mode():
        count = store.num_messages()
        last = pmt.to_python(store.get_message(count - 1)) if count else {}
        return last.get("code"), last.get("modulation")

    with running(graph):
        relay.set_msg(pmt.to_pmt({"code": "64,57", "modulation": "8psk"}))
        wait_until(lambda: last_mode() == ("64,57", "8psk"))
        relay.set_msg(pmt.PMT_T)
        for wrong in ({"code": "64,58"}, {"code": "32,21", "modulation": "fsk"}, {"code": 64}):
            post(transmitter._framer, "mode", pmt.to_pmt(wrong))
        relay.set_msg(pmt.cons(pmt.intern("modulation"), pmt.intern("qpsk")))
        wait_until(lambda: last_mode() == ("64,57", "qpsk"))
    assert receiver.frames_lost() == 0


@pytest.mark.parametrize("modulation", BITS)
def test_the_margin_is_right_to_0_3_db(modulation):
    needed = threshold(
        "32,26:interleaved", "auto", fer=0.01, frame_errors=50, modulation=modulation
    )
    sent = pattern_signal("32,26", modulation, 2, 40, 3)
    for margin, offset in ((-1, 0.03), (3, 0.03), (10, 0.03), (10, 0)):
        heard = impair(sent, "32,26", modulation, needed + margin, sps=2, offset=offset)
        found = [each["margin_db"] for each in statuses(heard, sps=2, algorithm="auto")]
        assert np.mean(found) == pytest.approx(margin, abs=0.3)


def test_a_code_that_decodes_below_the_synchronisers_limit_has_its_margin_over_that():
    heard = impair(pattern_signal("32,16", "bpsk", 2, 5, 3), "32,16", "bpsk", 12, sps=2)
    receiver = receive_unasked(heard)[1]
    assert receiver.margin_db() == receiver.snr_db() == pytest.approx(6, abs=0.5)


@pytest.mark.parametrize("ending", ["", "graph.stop()"])
def test_a_script_can_end_while_the_status_port_is_finding_a_margin(ending):
    logs_of(f"""
import time
from gnuradio import blocks, gr
graph, receiver = gr.top_block(), bmpgmdd.receiver(stream=False, algorithm="tpd")
graph.connect(bmpgmdd.transmitter(source="test_pattern"), receiver)
graph.msg_connect(receiver, "status", blocks.message_debug(), "store")
graph.start()
while receiver.frames_good() == 0:
    time.sleep(0.001)
{ending}
""")
