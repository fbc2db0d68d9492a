import struct
import zlib

import numpy as np
import pmt
import pytest
from hypothesis import given
from hypothesis import strategies as st

from flowgraphs import collect, pdu, post, through
from gnuradio import blocks, bmpgmdd, gr
from gnuradio.bmpgmdd import _blocks
from helpers import random_bytes

CODE, K, CAPACITY = "32,26", 676, 69
FIRST, LAST, PACKET = 1, 2, 4
FULL = b"x" * CAPACITY


def frame(sequence, payload, flags=0, after=None, length=None, version=1):
    """Message bits, written from docs/formats.md. `after` is the frame before."""
    seal = b"\0\0" if after is None else np.packbits(after[: K // 8 * 8]).tobytes()[-2:]
    size = (length or len(payload)).to_bytes(3, "big")
    body = struct.pack(">BBI", version, flags, sequence) + size + seal
    body += payload.ljust(CAPACITY, b"\0")
    bits = np.unpackbits(np.frombuffer(body + struct.pack(">I", zlib.crc32(body)), np.uint8))
    return np.pad(bits, (0, K - len(bits)))


def test_frames_have_the_documented_layout():
    data = random_bytes(100)
    bits, _ = through(np.frombuffer(data, np.uint8), bmpgmdd.framer(CODE))
    first = frame(0, data[:CAPACITY], FIRST)
    assert np.array_equal(bits, np.r_[first, frame(1, data[CAPACITY:], LAST, after=first)])


def test_symbols_have_the_documented_sync_word_and_scrambler():
    state, sequence = 0xFFFFFFFF, []
    for _ in range(128 + 1024):
        sequence.append(state & 1)
        state = state >> 1 ^ (state & 1) * 0xEDB88320
    bits = np.random.default_rng(0).integers(0, 2, 1024, dtype=np.uint8)
    symbols, _ = through(bits, _blocks.frame_mapper(CODE, 2), out=np.complex64)
    assert np.array_equal(symbols[:128], 2 * np.array(sequence[:128]) - 1)
    assert symbols[128:].view(np.float32) == pytest.approx(
        (2 * (bits ^ sequence[128:]) - 1) / 2**0.5
    )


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
def test_the_end_of_another_stream_does_not_end_the_first(first_heard, last_length):
    ours, theirs = (
        through(np.frombuffer(random_bytes(length, seed), np.uint8), bmpgmdd.framer(CODE))[0]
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
