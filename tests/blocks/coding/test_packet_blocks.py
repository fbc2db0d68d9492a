"""Packets in tagged streams and in PDUs, between GNU Radio's own blocks."""

import numpy as np
import pmt
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bmpgmdd import ProductCode
from flowgraphs import live, logs_of, pdu, post, running, through, wait_until
from gnuradio import blocks, bmpgmdd, digital, gr
from gnuradio import pdu as pdus
from helpers import random_bytes
from symbols import SIGNALS, TEXT, add_noise, modulate

CODE = ProductCode("32,26")


def encoder(code=CODE, **options):
    return bmpgmdd.product_encoder(code, length_tag="len", **{"packed_input": True} | options)


def decoder(code=CODE, **options):
    return bmpgmdd.product_decoder(
        code, "tpd", length_tag="len", **{"packed_output": True} | options
    )


def tagged(packets):
    starts = np.cumsum([0, *map(len, packets)])
    return [(int(at), "len", len(packet)) for at, packet in zip(starts, packets, strict=False)]


def soft(data, code=CODE):
    return 2 * code.encode_packet(data).astype(np.float32) - 1


def lengths(tags):
    return [tag for tag in tags if tag[1] == "len"]


def contents(message):
    return pmt.to_python(pmt.car(message)), bytes(pmt.u8vector_elements(pmt.cdr(message)))


@given(
    packets=st.lists(st.binary(min_size=1, max_size=400), min_size=1, max_size=5),
    packed=st.booleans(),
    cut=st.sampled_from([{}, {"max_items": 7}, {"max_buffer": 1024}]),
)
def test_the_blocks_code_packets_as_the_library_does_with_lengths_in_their_own_items(
    packets, packed, cut
):
    def form(bits):
        return np.packbits(bits) if packed else bits

    given = [form(np.unpackbits(np.frombuffer(packet, np.uint8))) for packet in packets]
    coded = [form(CODE.encode_packet(packet)) for packet in packets]
    block = encoder(packed_input=packed, packed_output=packed)
    items, tags = through(np.concatenate(given), block, tags=tagged(given), **cut)
    assert np.array_equal(items, np.concatenate(coded)) and tags == tagged(coded)

    values = [soft(packet) for packet in packets]
    chain = bmpgmdd.llr_ff(length_tag="len"), decoder(packed_output=packed)
    items, tags = through(np.concatenate(values), *chain, tags=tagged(values), **cut)
    assert np.array_equal(items, np.concatenate(given)) and lengths(tags) == tagged(given)
    assert [tag[0] for tag in tags if tag[1:] == ("plausible", True)] == [
        tag[0] for tag in tagged(given)
    ]


@pytest.mark.parametrize("name", ["8psk", "16qam", "64qam"])
def test_each_packet_comes_out_alone_with_its_metadata(name):
    points, store = SIGNALS[name][0], blocks.message_debug()
    chain = [
        encoder(packed_output=True),
        blocks.repack_bits_bb(8, len(points).bit_length() - 1, "len", False, gr.GR_MSB_FIRST),
        digital.chunks_to_symbols_bc(points),
        bmpgmdd.llr_cf(points, length_tag="len", int8_output=True),
        decoder(int8_input=True),
        pdus.tagged_stream_to_pdu(gr.types.byte_t, "len"),
    ]
    with live(np.uint8, *chain, store=store) as send:
        for count, data in enumerate(
            [bytes(9), b"1", random_bytes(85), b"\xff" * 169, bytes(7000)]
        ):
            send(data, number=count)
            wait_until(lambda count=count: store.num_messages() > count, seconds=5)
            metadata, got = contents(store.get_message(count))
            assert got == data and metadata["ok"]
            # GNU Radio's repacking moves tags unless the symbols' bits divide eight.
            assert name != "16qam" or metadata["number"] == count


def test_each_packet_has_its_own_level(random):
    points, snr_db = SIGNALS["64qam"]
    packets = [np.packbits(TEXT[8 * first : 8 * first + 800]).tobytes() for first in range(12)]
    symbols = [
        np.float32(10 ** random.uniform(-2, 2))
        * add_noise(random, modulate(CODE.encode_packet(data), points), snr_db + 2)
        for data in packets
    ]
    chain = bmpgmdd.llr_cf(points, length_tag="len"), decoder()
    assert through(np.concatenate(symbols), *chain, tags=tagged(symbols))[0].tobytes() == b"".join(
        packets
    )


def test_tags_keep_their_fraction_and_one_on_the_last_item_stays_there():
    tags = [(0, "len", 10), (0, "tx_time"), (5, "half"), (9, "tx_eob")]
    bits, found = through(np.zeros(10, np.uint8), encoder(), tags=tags)
    size = len(bits)
    assert found == [
        (0, "len", size),
        (0, "tx_time", True),
        (size // 2, "half", True),
        (size - 1, "tx_eob", True),
    ]


def test_a_packet_far_larger_than_any_buffer_gets_through():
    data = np.frombuffer(random_bytes(200_003), np.uint8)
    chain = encoder("64,57"), decoder("64,57", hard_input=True)
    got, tags = through(data, *chain, tags=[(0, "len", len(data)), (99, "mark")], max_buffer=4096)
    assert np.array_equal(got, data) and lengths(tags) == [(0, "len", len(data))]
    assert "mark" in [key for _, key, _ in tags]


@pytest.mark.parametrize("claimed", [100, 0, -5, 2**40, "text", len(soft(bytes(5000)))])
def test_a_bad_length_costs_only_its_own_packet_and_is_counted(claimed):
    good, block = soft(b"good"), decoder()
    tags = [(0, "len", claimed), (100, "len", len(good)), (100 + len(good), "len", claimed)]
    values = np.concatenate([np.ones(100, np.float32), good, np.ones(100, np.float32)])
    assert (
        through(values, bmpgmdd.llr_ff(length_tag="len"), block, tags=tags)[0].tobytes() == b"good"
    )
    assert (block.packets_dropped(), block.items_dropped()) == (2, 200)


def test_the_encoder_drops_bits_that_are_not_whole_bytes():
    block = encoder(packed_input=False)
    bits, _ = through(np.zeros(21, np.uint8), block, tags=[(0, "len", 13), (13, "len", 8)])
    assert (len(bits), block.packets_dropped()) == (len(soft(b"0")), 1)


def test_drop_bad_leaves_out_a_whole_packet(random):
    values = [soft(bytes(200)), soft(b"kept")]
    values[0][1024:2048] = random.normal(size=1024)
    block = decoder(drop_bad=True)
    got, tags = through(np.concatenate(values), block, tags=tagged(values))
    assert got.tobytes() == b"kept" and lengths(tags) == [(0, "len", 4)]
    assert (block.frames(), block.frames_dropped(), block.packets_dropped()) == (4, 3, 1)


def test_faults_and_hints_are_logged_once():
    logged = logs_of("""
bits = np.tile(bmpgmdd.ProductCode("8,4").encode(np.ones(16)), 999)
through(bits, bmpgmdd.product_decoder("8,4", int8_input=True), max_items=16)
through(255 * bits, bmpgmdd.product_decoder("8,4", hard_input=True), max_items=16)
through(bits, bmpgmdd.product_encoder(length_tag="typo"), max_items=16)
block = bmpgmdd.product_decoder("32,26", length_tag="len")
through(np.ones(30, np.float32), block, tags=[(at, "len", 10) for at in (0, 10, 20)])
""")
    for words in (
        "set hard_input",
        "unpack them",
        "the key 'typo'",
        "no packet of 32,26 has 10 code",
    ):
        assert logged.count(words) == 1


def test_pdus_keep_their_metadata_and_bad_ones_are_counted(random):
    sender, receiver = bmpgmdd.pdu_encoder(CODE), bmpgmdd.pdu_decoder(CODE, drop_bad=True)
    graph, coded, decoded = gr.top_block(), blocks.message_debug(), blocks.message_debug()
    graph.msg_connect(sender, "out", coded, "store")
    graph.msg_connect(receiver, "out", decoded, "store")
    data = random_bytes(100_000)
    with running(graph):
        for message in (
            pmt.PMT_T,
            pmt.cons(pmt.PMT_NIL, pmt.PMT_T),
            pdu(b""),
            pdu(np.float32([1])),
        ):
            post(sender, "in", message)
            post(receiver, "in", message)
        post(receiver, "in", pdu(np.float32(random.normal(size=len(soft(b"noise"))))))
        post(sender, "in", pdu(data, port=7))
        post(receiver, "in", pdu(soft(data), port=7, ok="stale"))
        post(receiver, "in", pmt.cons(pmt.intern("no dictionary"), pmt.to_pmt(soft(b"x"))))
        wait_until(lambda: (coded.num_messages(), decoded.num_messages()) == (1, 2))
    assert contents(coded.get_message(0)) == (
        {"port": 7},
        np.packbits(CODE.encode_packet(data)).tobytes(),
    )
    report = {"ok": True, "plausible": True, "iterations": 0, "corrected": 0}
    assert contents(decoded.get_message(0)) == ({"port": 7, **report}, data)
    assert contents(decoded.get_message(1)) == (report, b"x")
    assert (sender.pdus_dropped(), receiver.pdus_dropped(), receiver.frames_dropped()) == (4, 5, 1)


def test_packets_cross_the_stock_ofdm_transmitter_and_receiver():
    store, sent = blocks.message_debug(), [random_bytes(size) for size in (1, 20, 300, 85, 5)]
    chain = [
        encoder(packed_output=True),
        digital.ofdm_tx(packet_length_tag_key="len", bps_payload=2),
        blocks.tag_gate(gr.sizeof_gr_complex),
        digital.ofdm_rx(packet_length_tag_key="len", bps_payload=2),
        blocks.repack_bits_bb(8, 1, "len", False, gr.GR_MSB_FIRST),
        decoder(hard_input=True),
        pdus.tagged_stream_to_pdu(gr.types.byte_t, "len"),
    ]
    with live(np.uint8, *chain, store=store) as send:
        for data in [*sent, bytes(99)]:  # the stock receiver needs samples behind a packet
            send(data)
        wait_until(lambda: store.num_messages() >= len(sent), seconds=10)
    assert [contents(store.get_message(i))[1] for i in range(len(sent))] == sent
