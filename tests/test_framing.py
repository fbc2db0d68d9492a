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

CODE, K, CAPACITY = "32,26", 676, 71
FIRST, LAST, PACKET = 1, 2, 4


def frame(sequence, payload, flags=0, length=None, version=1):
    """Message bits, written from docs/formats.md."""
    header = struct.pack(">BBI", version, flags, sequence) + (length or len(payload)).to_bytes(
        3, "big"
    )
    body = header + payload.ljust(CAPACITY, b"\0")
    bits = np.unpackbits(np.frombuffer(body + struct.pack(">I", zlib.crc32(body)), np.uint8))
    return np.pad(bits, (0, K - len(bits)))


def test_frames_have_the_documented_layout():
    data = random_bytes(100)
    bits, _ = through(np.frombuffer(data, np.uint8), bmpgmdd.framer(CODE))
    assert np.array_equal(bits, np.r_[frame(0, data[:71], FIRST), frame(1, data[71:], LAST)])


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
    length=st.sampled_from([0, 1, 70, 71, 72, 142, 1000]), max_items=st.sampled_from([None, 1, 100])
)
def test_a_stream_of_any_length_comes_back(length, max_items):
    data, deframer = np.frombuffer(random_bytes(length), np.uint8), bmpgmdd.deframer(CODE)
    assert np.array_equal(
        through(data, bmpgmdd.framer(CODE), deframer, max_items=max_items)[0], data
    )
    assert (deframer.stream_length(), deframer.frames_lost()) == (length, 0)


def test_bad_frames_are_counted_and_never_delivered():
    full = b"x" * CAPACITY
    damaged = frame(1, full)
    damaged[300] ^= 1
    frames = [
        frame(0, full, FIRST),
        damaged,
        frame(2, b"", LAST, length=0xFFFFFF),
        frame(3, full, version=2),
        frame(7, b"end", LAST),
    ]
    deframer = bmpgmdd.deframer(CODE)
    data, tags = through(np.array(frames), deframer)
    assert data.tobytes() == full + b"end"
    assert tags == [(0, "sequence", 0), (CAPACITY, "sequence", 7)]
    assert (deframer.frames_good(), deframer.frames_lost()) == (2, 6)


def test_a_packet_with_a_missing_frame_is_not_delivered():
    full, deframer = b"x" * CAPACITY, bmpgmdd.deframer(CODE)
    through(
        np.array(
            [
                frame(0, full, PACKET | FIRST),
                frame(2, b"a", PACKET | LAST),
                frame(3, b"b", PACKET | FIRST | LAST),
            ]
        ),
        deframer,
    )
    assert deframer.packets() == 1


def test_packets_of_any_length_come_back_and_wrong_pdus_are_dropped():
    graph, store = gr.top_block(), blocks.message_debug()
    framer, deframer = bmpgmdd.framer(CODE, "pdus"), bmpgmdd.deframer(CODE)
    graph.connect(framer, deframer)
    graph.msg_connect(deframer, "pdus", store, "store")
    packets = [random_bytes(length) for length in (1, 71, 72, 5000)]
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
    with pytest.raises(ValueError, match="at least 112"):
        bmpgmdd.framer("8,4")
