import struct

import numpy as np
import pmt
import pytest
from hypothesis import given
from hypothesis import strategies as st

from flowgraphs import collect, pdu, post, through
from frames import CAPACITY, CODE, FIRST, FULL, LAST, PACKET, K, frame, frame_2, stream_2
from gnuradio import blocks, bmpgmdd, gr
from helpers import random_bytes


def test_a_late_frame_of_a_long_stream_has_its_whole_number_and_its_place():
    frames = [frame_2(5, number % 2**16, number * CAPACITY, FULL) for number in (70_000, 170_000)]
    deframer = bmpgmdd.deframer(CODE)
    _, tags = through(np.array(frames), deframer)
    assert {tag[1:] for tag in tags if tag[0]} == {
        ("sequence", 170_000),
        ("offset", 170_000 * CAPACITY),
        ("identity", 5),
    }
    assert deframer.frames_lost() == 99_999


def test_packets_that_are_missing_or_malformed_are_counted_and_the_rest_are_delivered():
    shared = PACKET | FIRST | LAST | 16
    frames = [
        frame_2(5, 0, 0, b"\0\1a\0\2bb\0\\9cut", shared),
        frame_2(5, 1, 3, FULL, PACKET | FIRST),
        frame_2(6, 2, 3, b"of another sender", PACKET | LAST),
        frame_2(6, 3, 4, b"d", PACKET | FIRST | LAST),
        frame_2(6, 9, 12, b"\0\1e\0\1f", shared),
    ]
    deframer = bmpgmdd.deframer(CODE)
    through(np.array(frames), deframer)
    assert (deframer.packets(), deframer.packets_lost()) == (5, 7)


def test_senders_that_take_turns_each_have_their_losses_counted():
    sent = {5: [0, 1, 4, 5], 6: [10, 12, 13, 20]}
    frames = [
        frame_2(identity, numbers[turn], numbers[turn], b"a", PACKET | FIRST | LAST)
        for turn in range(4)
        for identity, numbers in sent.items()
    ]
    frames.insert(3, frames[0] ^ 1)  # one of the lost ones came, and failed
    deframer = bmpgmdd.deframer(CODE)
    through(np.array(frames), deframer)
    assert (deframer.packets(), deframer.packets_lost(), deframer.frames_lost()) == (8, 9, 9)


def test_an_identity_is_sent_as_given():
    data = random_bytes(200)
    bits, _ = through(np.frombuffer(data, np.uint8), bmpgmdd.framer(CODE, identity=2**24 - 1))
    assert np.array_equal(bits, np.concatenate(stream_2(2**24 - 1, data)))


@pytest.mark.parametrize(
    "options", [{"identity": -1}, {"identity": 2**24}, {"identity": 1, "air": 1}]
)
def test_an_identity_that_cannot_be_sent_is_refused(options):
    with pytest.raises(ValueError, match="identity"):
        bmpgmdd.framer(CODE, **options)


def test_waiting_packets_share_frames_and_none_is_dropped_unseen(capfd):
    graph, store = gr.top_block(), blocks.message_debug()
    framer, deframer = bmpgmdd.framer("64,57", "pdus"), bmpgmdd.deframer("64,57")
    graph.connect(framer, deframer)
    graph.msg_connect(deframer, "pdus", store, "store")
    packets = [struct.pack(">H", number) for number in range(9000)]  # a port keeps 8,192
    for packet in packets:
        post(framer, "pdus", pdu(packet))
    post(framer, "pdus", pmt.intern("an invalid message must not hide the warning"))
    for _ in range(6):
        post(framer, "pdus", pmt.cons(pmt.PMT_NIL, pmt.make_u8vector(16 << 20, 0)))
    assert [packet.tobytes() for packet in collect(graph, store, 9000)[:9000]] == packets
    assert pmt.to_python(pmt.car(store.get_message(8999)))["sequence"] == 8999 // (391 // 4)
    assert framer.pdus_dropped() == 3
    assert "".join(capfd.readouterr()).count("the queue is full") == 1


@given(
    length=st.sampled_from([0, 1, 68, 69, 70, 138, 1000]), max_items=st.sampled_from([None, 1, 100])
)
def test_a_stream_of_any_length_comes_back(length, max_items):
    data, deframer = np.frombuffer(random_bytes(length), np.uint8), bmpgmdd.deframer(CODE)
    assert np.array_equal(
        through(data, bmpgmdd.framer(CODE), deframer, max_items=max_items)[0], data
    )
    assert (deframer.stream_length(), deframer.frames_lost()) == (length, 0)


def test_bad_frames_are_counted_and_never_delivered():
    damaged = frame(1, FULL)
    damaged[300] ^= 1
    frames = [
        frame(0, FULL, FIRST),
        damaged,
        frame(2, b"", LAST, length=0xFFFFFF),
        frame(3, FULL, version=2),
        frame(7, b"end", LAST),
    ]
    deframer = bmpgmdd.deframer(CODE)
    data, tags = through(np.array(frames), deframer)
    assert data.tobytes() == FULL + b"end"
    assert tags == [(0, "sequence", 0), (CAPACITY, "sequence", 7)]
    assert (deframer.frames_good(), deframer.frames_lost()) == (2, 6)


@pytest.mark.parametrize(
    "end", [frame(2, b"a", PACKET | LAST), frame(1, b"a", PACKET | LAST)], ids=["gap", "stranger"]
)
def test_a_packet_with_a_missing_or_foreign_frame_is_not_delivered(end):
    deframer = bmpgmdd.deframer(CODE)
    frames = [frame(0, FULL, PACKET | FIRST), end, frame(3, b"b", PACKET | FIRST | LAST)]
    through(np.array(frames), deframer)
    assert deframer.packets() == 1


@pytest.mark.parametrize(("first_heard", "last_length"), [(0, 0), (1, 0), (2, 5)])
@pytest.mark.parametrize("air", [1, 2])
def test_the_end_of_another_stream_does_not_end_the_first(first_heard, last_length, air):
    ours, theirs = (
        through(np.frombuffer(random_bytes(length, seed), np.uint8), bmpgmdd.framer(CODE, air=air))[
            0
        ]
        for seed, length in enumerate([1000, 2 * CAPACITY + last_length])
    )
    deframer = bmpgmdd.deframer(CODE)
    _, tags = through(np.r_[ours[: 2 * K], theirs[first_heard * K :]], deframer)
    assert [tag for tag in tags if tag[1] == "restart"] == [(2 * CAPACITY, "restart", True)]
    assert deframer.stream_length() == -1


def test_packets_of_any_length_come_back_and_wrong_pdus_are_dropped():
    graph, store = gr.top_block(), blocks.message_debug()
    framer, deframer = bmpgmdd.framer(CODE, "pdus"), bmpgmdd.deframer(CODE)
    graph.connect(framer, deframer)
    graph.msg_connect(deframer, "pdus", store, "store")
    packets = [random_bytes(length) for length in (1, 69, 70, 5000)]
    wrong = [
        pmt.intern("text"),
        pdu(b""),
        pdu(np.ones(4, np.float32)),
        pmt.cons(pmt.PMT_NIL, pmt.make_u8vector((16 << 20) + 1, 0)),
    ]
    for bad, good in zip(wrong, packets, strict=True):
        post(framer, "pdus", bad)
        post(framer, "pdus", pdu(good))
    assert [packet.tobytes() for packet in collect(graph, store, 4)] == packets
    assert framer.pdus_dropped() == 4


def test_a_code_too_short_for_a_header_is_refused():
    with pytest.raises(ValueError, match="at least 128"):
        bmpgmdd.framer("8,4")
