import re
import time

import numpy as np
import pmt
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bmpgmdd import Decoder, ProductCode
from flowgraphs import logs_of, source, through, wait_until
from gnuradio import analog, blocks, bmpgmdd, channels, fec, gr
from helpers import BLOCK_ALGORITHMS, noisy_frames

CODE = ProductCode("32,21x16,11")
CUTS = st.sampled_from([None, 1, 7, 230, 513, 5000])


def marks(tags):
    return [offset for offset, key, _ in tags if key == "mark"]


@given(
    bits=st.integers(0, 2000),
    packed_input=st.booleans(),
    packed_output=st.booleans(),
    max_items=CUTS,
)
def test_the_encoder_gives_the_same_frames_however_it_is_fed(
    bits, packed_input, packed_output, max_items
):
    code = ProductCode("31,21x15,11")
    info = np.random.default_rng(bits).integers(
        0, 2, bits // 8 * 8 if packed_input else bits, dtype=np.uint8
    )
    info[-1:] = 1
    expected = code.encode(np.pad(info, (0, -len(info) % code.k)).reshape(-1, code.k)).ravel()
    block = bmpgmdd.product_encoder(code, packed_input=packed_input, packed_output=packed_output)
    sent, _ = through(np.packbits(info) if packed_input else info, block, max_items=max_items)
    assert np.array_equal(sent, np.packbits(expected) if packed_output else expected)


@given(
    max_items=CUTS,
    threads=st.integers(1, 3),
    packed=st.booleans(),
    int8=st.booleans(),
    offsets=st.lists(st.integers(0, 9 * 512 - 1), max_size=6),
)
def test_the_decoder_gives_the_same_bits_and_tags_however_it_is_fed(
    max_items, threads, packed, int8, offsets
):
    _, _, llrs = noisy_frames(CODE, 2, 9)
    llrs = (5 * llrs).astype(np.int8) if int8 else llrs
    expected = Decoder(CODE).decode(llrs)
    block = bmpgmdd.product_decoder(CODE, threads=threads, packed_output=packed, int8_input=int8)
    bits, tags = through(
        llrs.view(np.uint8) if int8 else llrs,
        block,
        max_items=max_items,
        tags=[(at, "mark") for at in offsets],
    )
    step = 8 if packed else 1
    assert np.array_equal(bits, np.packbits(expected.bits) if packed else expected.bits.ravel())
    assert marks(tags) == sorted(at * CODE.k // CODE.n // step for at in offsets)
    for name in ("ok", "iterations", "corrected"):
        found = [(offset, value) for offset, key, value in tags if key == name]
        assert found == [
            (i * CODE.k // step, value) for i, value in enumerate(getattr(expected, name))
        ]


def test_tags_on_frames_cross_the_encoder_exactly():
    starts = [CODE.k * frame for frame in (0, 1, 999)]
    _, tags = through(
        np.zeros(1000 * CODE.k, np.uint8),
        bmpgmdd.product_encoder(CODE),
        tags=[(at, "mark") for at in starts],
    )
    assert marks(tags) == [0, CODE.n, 999 * CODE.n]


@pytest.mark.parametrize("algorithm", BLOCK_ALGORITHMS)
def test_every_algorithm_runs_in_the_block_and_reports(algorithm):
    _, _, llrs = noisy_frames(CODE, 2, 30)
    expected = Decoder(CODE, algorithm).decode(llrs)
    graph, block = gr.top_block(), bmpgmdd.product_decoder(CODE, algorithm)
    sink, store = blocks.vector_sink_b(), blocks.message_debug()
    graph.connect(source(llrs), block, sink)
    graph.msg_connect(block, "status", store, "store")
    graph.run()
    assert sink.data() == expected.bits.ravel().tolist()
    assert pmt.to_python(store.get_message(3)) == {
        "frame": 3,
        "ok": expected.ok[3],
        "iterations": expected.iterations[3],
        "corrected": expected.corrected[3],
        "plausible": expected.plausible[3],
    }
    assert (block.frames(), block.frames_failed()) == (30, (~expected.ok).sum())
    assert (block.total_iterations(), block.total_corrected()) == (
        expected.iterations.sum(),
        expected.corrected.sum(),
    )
    block.reset_counters()
    assert block.frames() == 0


def test_the_ideal_decoder_is_refused_in_a_flowgraph():
    for make in (bmpgmdd.product_decoder, bmpgmdd.fec_decoder):
        with pytest.raises(ValueError, match="needs the sent word"):
            make(CODE, "ideal-ibdd")


@given(junk=st.integers(0, 1500), kept=st.integers(1, 511), max_items=CUTS)
def test_the_decoder_realigns_on_a_tag(junk, kept, max_items):
    info, _, llrs = noisy_frames(CODE, 8, 5)
    stream = np.concatenate(
        [np.ones(junk, np.float32), llrs[0], llrs[1], llrs[2][:kept], llrs[3], llrs[4]]
    )
    block = bmpgmdd.product_decoder(CODE, frame_tag="mark")
    bits, tags = through(
        stream, block, tags=[(junk, "mark"), (junk + 1024 + kept, "mark")], max_items=max_items
    )
    assert np.array_equal(bits, info[[0, 1, 3, 4]].ravel())
    assert marks(tags) == [0, 2 * CODE.k]
    assert block.items_dropped() == junk + kept


def test_buffers_smaller_than_a_frame_do_not_hang():
    info, _, _ = noisy_frames("256,239", 5, 3)
    chain = [
        bmpgmdd.product_encoder(),
        blocks.char_to_float(),
        blocks.add_const_ff(-0.5),
        bmpgmdd.llr_ff(),
        bmpgmdd.product_decoder(),
    ]
    assert np.array_equal(through(info, *chain, max_buffer=4096, max_items=1000)[0], info.ravel())


def test_the_last_frame_survives_the_channel_model():
    info, sent, _ = noisy_frames("64,51", 5, 3)
    symbols = np.r_[np.zeros(3), 2.0 * sent.ravel() - 1].astype(np.complex64)
    bits, _ = through(
        symbols,
        channels.channel_model(),
        bmpgmdd.llr_cf([-1, 1], 0.2),
        bmpgmdd.product_decoder("64,51"),
    )
    assert np.array_equal(bits, info.ravel())


@pytest.mark.parametrize("frame_tag", [None, "mark"])
def test_a_short_last_frame_of_hard_bits_gets_erasures(frame_tag):
    """Zeros in place of the ones would contradict the frame's last row."""
    block = bmpgmdd.product_decoder("32,26", "tpd", hard_input=True, frame_tag=frame_tag)
    bits, tags = through(np.ones(2048 - 32, np.uint8), block, tags=[(0, "mark")])
    assert bits.tolist() == [1] * 2 * 676
    assert [value for _, key, value in tags if key == "plausible"] == [True, True]


def test_unsigned_soft_bytes_and_unused_options_are_logged_and_signed_bytes_are_not():
    logged = logs_of("""
y = np.random.default_rng(0).normal(np.resize([1, -1], 8192), 0.4)
def decode(values):
    block = bmpgmdd.product_decoder("32,26", int8_input=True)
    through(np.clip(np.rint(values), -128, 127).astype(np.int8).view(np.uint8), block)
for size in (1, 8, 30, 60, 100, 127, 1000):
    decode(size * y), decode(size * np.sign(y)), decode(size * y * (np.arange(8192) % 9 > 0))
bmpgmdd.product_decoder("32,26", passes=2)
for size in (16, 48, 100, 1000):
    decode((np.clip(np.rint(128 + size * y), 0, 255) + 128) % 256 - 128)
bmpgmdd.pdu_decoder("32,26", test_bits=3), bmpgmdd.fec_decoder("32,26", "tpd", tail=3)
""")
    words = re.findall(r"unsigned|\w+(?= has no effect)", logged)
    assert words == ["passes", *4 * ["unsigned"], "test_bits", "tail"]


def test_half_a_frame_at_the_end_is_dropped_and_counted():
    block = bmpgmdd.product_decoder(CODE)
    bits, _ = through(np.ones(512 + 256, np.float32), block)
    assert (len(bits), block.items_dropped()) == (CODE.k, 256)


@pytest.mark.parametrize("name", ["31,26", "63,51", "63,57x31,26"])
def test_frames_of_gnu_radios_tpc_encoder_are_ours(name):
    code = ProductCode(name)
    info, sent, _ = noisy_frames(code, 5, 2)
    theirs = fec.tpc_encoder.make(
        [code.rows.generator], [code.columns.generator], code.rows.k, code.columns.k, 0, 0
    )
    frames, _ = through(info, fec.encoder(theirs, 1, 1))
    assert np.array_equal(frames, sent.ravel())
    assert np.array_equal(Decoder(code).decode(2.0 * frames.reshape(2, -1) - 1).bits, info)


def compare(sent, decoded, **limits):
    graph, sink = gr.top_block(), bmpgmdd.ber_sink(CODE, **limits)
    graph.connect(source(sent), (sink, 0))
    graph.connect(source(decoded), (sink, 1))
    graph.run()
    return sink


def test_the_ber_sink_counts_by_frames_and_stops_at_its_limit():
    sent, decoded = np.zeros((2, 10, CODE.k), np.uint8)
    decoded[1, :3] = decoded[4, -1] = decoded[8, :5] = 1
    sink = compare(sent, decoded)
    assert (sink.frames(), sink.frame_errors(), sink.bit_errors(), sink.bit_errors_squared()) == (
        10,
        3,
        9,
        35,
    )
    assert (sink.fer(), sink.ber()) == (0.3, 9 / sent.size)
    assert compare(sent, decoded, max_frame_errors=2).frames() == 5
    assert compare(sent, decoded, max_frames=4).bit_errors() == 3


@pytest.mark.parametrize(
    ("chosen", "ebn0_db", "count"),
    [({}, 0, 1), ({}, 9, 0), ({"algorithm": "bmp-gmdd"}, 0, 0), ({"tail": 1}, 0, 0)],
    ids=str,
)
def test_the_decoder_suggests_auto_once_if_frames_fail_under_the_default(
    capfd, chosen, ebn0_db, count
):
    through(noisy_frames(CODE, ebn0_db, 20)[2], bmpgmdd.product_decoder(CODE, **chosen))
    assert "".join(capfd.readouterr()).count('algorithm="auto"') == count


def test_the_pdu_decoder_and_the_definition_for_gr_fec_suggest_auto_too():
    logged = logs_of("""
from flowgraphs import blocks, collect, gr, pdu, post
from bmpgmdd import ProductCode
from gnuradio import fec
noise = np.random.default_rng(0).standard_normal(3 * 4096, np.float32)
through(noise, fec.decoder(bmpgmdd.fec_decoder("64,57"), 4, 1))
graph, decoder, store = gr.top_block(), bmpgmdd.pdu_decoder("64,57"), blocks.message_debug()
graph.msg_connect(decoder, "out", store, "store")
post(decoder, "in", pdu(noise[: len(ProductCode("64,57").encode_packet(bytes(900)))]))
collect(graph, store, 1)
""")
    assert logged.count('algorithm="auto"') == 2


def test_the_ber_sink_hints_at_a_reversed_sign(capfd):
    compare(np.zeros(CODE.k, np.uint8), np.ones(CODE.k, np.uint8))
    assert "positive_bit" in "".join(capfd.readouterr())


def endless_link(graph, sink):
    bits = analog.random_uniform_source_b(0, 2, 1)
    decoder = bmpgmdd.product_decoder(CODE)
    graph.connect(
        bits,
        bmpgmdd.product_encoder(CODE),
        blocks.char_to_float(),
        blocks.add_const_ff(-0.5),
        decoder,
        (sink, 1),
    )
    graph.connect(bits, (sink, 0))
    return decoder


def test_the_ber_sink_ends_an_endless_flowgraph():
    graph, sink = gr.top_block(), bmpgmdd.ber_sink(CODE, max_frames=500)
    endless_link(graph, sink)
    graph.run()
    assert (sink.frames(), sink.bit_errors()) == (500, 0)


def test_locking_reconfiguring_and_restarting_lose_nothing():
    graph, sink, extra = gr.top_block(), bmpgmdd.ber_sink(CODE), blocks.null_sink(1)
    decoder = endless_link(graph, sink)

    def run_a_while():
        target = sink.frames() + 200
        wait_until(lambda: sink.frames() > target)

    graph.start(100)
    for change in (graph.connect, graph.disconnect) * 3:
        run_a_while()
        graph.lock()
        change(decoder, extra)
        graph.unlock()
    for _ in range(3):
        run_a_while()
        graph.stop()
        graph.wait()
        graph.start(77)
    run_a_while()
    graph.stop()
    graph.wait()
    assert (sink.bit_errors(), decoder.frames_failed()) == (0, 0)


class Onlooker(gr.basic_block):
    """Consumes nothing, so its input shows the contents of the upstream buffer."""

    def __init__(self):
        super().__init__("onlooker", [np.uint8], None)
        self.most = 0

    def general_work(self, inputs, _outputs):
        self.most = max(self.most, len(inputs[0]))
        time.sleep(0.002)
        return 0


@pytest.mark.parametrize(("limit", "size"), [(None, 32 * 65536), (8192, 8192)])
def test_a_restart_keeps_the_size_of_the_buffers(limit, size):
    graph, encoder, onlooker = gr.top_block(), bmpgmdd.product_encoder("256,239"), Onlooker()
    if limit:
        encoder.set_max_output_buffer(0, limit)
    graph.connect(blocks.null_source(1), encoder, onlooker)
    for _ in range(3):
        onlooker.most = 0
        graph.start()
        try:
            wait_until(lambda: onlooker.most >= size - 1, seconds=10)
        finally:
            graph.stop()
            graph.wait()
        assert onlooker.most == size - 1


@pytest.mark.parametrize(
    ("code", "options", "is_warned"),
    [
        ("64,57", {}, False),
        ("64,57", {"drop_bad": True}, True),
        ("64,57", {"frame_tag": "sync"}, True),
        ("64,57", {"length_tag": "len", "drop_bad": True}, False),
        ("128,120", {"frame_tag": "sync", "drop_bad": True}, False),
    ],
)
def test_packed_bytes_that_a_missing_frame_would_shift_get_a_warning(
    code, options, is_warned, capfd
):
    bmpgmdd.product_decoder(code, packed_output=True, **options)
    assert ("shifts all later bytes" in "".join(capfd.readouterr())) == is_warned
