"""The blocks on an endless stream."""

import numpy as np
import pytest

from bmpgmdd import Decoder
from bmpgmdd._codes import as_code
from flowgraphs import live, through, wait_until
from gnuradio import blocks, bmpgmdd, gr
from helpers import noisy_frames

OFEC, STAIRCASE = "ofec:continuous", "64,51:staircase:continuous"
LEVELS = {OFEC: 3.7, STAIRCASE: 3}


def values_of(tags, key):
    return [value for _, name, value in tags if name == key]


@pytest.mark.parametrize("code", LEVELS)
@pytest.mark.parametrize("limits", [{}, {"max_items": 777}, {"max_buffer": 1024}])
def test_the_blocks_give_what_numpy_does_whatever_the_buffers(code, limits):
    info, sent, llrs = noisy_frames(code, LEVELS[code], 45)
    assert np.array_equal(through(info, bmpgmdd.product_encoder(code), **limits)[0], sent.ravel())
    expected = Decoder(code, "auto", iterations=3).decode(llrs)
    block = bmpgmdd.product_decoder(code, "auto", iterations=3)
    bits, tags = through(np.append(llrs, llrs[0, :5]), block, **limits)
    assert np.array_equal(bits, expected.bits.ravel())
    for field in ("ok", "iterations", "corrected", "plausible"):
        assert values_of(tags, field) == getattr(expected, field).tolist()
    assert (block.frames(), block.items_dropped()) == (45, 5)


def test_a_second_run_starts_a_new_stream():
    info, sent, llrs = noisy_frames(STAIRCASE, 12, 9)
    encoder, decoder = bmpgmdd.product_encoder(STAIRCASE), bmpgmdd.product_decoder(STAIRCASE)
    for _ in range(2):
        assert np.array_equal(through(info, encoder)[0], sent.ravel())
        assert values_of(through(llrs, decoder)[1], "ok") == [False] * 2 + [True] * 6 + [False]


def test_a_restart_counts_the_blocks_that_were_in_the_window():
    decoder = bmpgmdd.product_decoder(STAIRCASE)
    with live(np.float32, decoder, blocks.null_sink(1)) as send:
        send(np.ones(3 * 1024, np.float32))
        wait_until(lambda: decoder.nitems_read(0) == 3 * 1024)
    through(np.ones(1024, np.float32), decoder)
    assert decoder.items_dropped() + 1024 * decoder.frames() == 4 * 1024


@pytest.mark.parametrize(("code", "delay"), [(OFEC, 30), (STAIRCASE, 3)])
def test_a_block_comes_out_after_the_stated_delay(code, delay):
    _, _, llrs = noisy_frames(code, 6, delay + 2)
    decoder = bmpgmdd.product_decoder(code, iterations=3)
    with live(np.float32, decoder, blocks.null_sink(1)) as send:
        for block in llrs:
            send(block)
        wait_until(lambda: decoder.nitems_read(0) == llrs.size)
        assert decoder.frames() == 2


def test_tags_wait_for_their_block_and_are_dropped_with_it():
    code = as_code(OFEC)
    info, _, llrs = noisy_frames(code, 12, 40)
    tags = [(block * code.n + code.n // 2, "block", block) for block in range(40)]
    decoder = bmpgmdd.product_decoder(code, drop_bad=True, packed_output=True)
    packed, found = through(llrs, decoder, tags=tags)
    assert packed.tobytes() == np.packbits(info[20:30]).tobytes()
    expected = [((2 * i + 1) * code.k // 16, "block", 20 + i) for i in range(10)]
    assert [tag for tag in found if tag[1] == "block"] == expected
    assert decoder.frames_dropped() == 30


@pytest.mark.parametrize(("gap", "frames_per_tag"), [(0, None), (32, None), (5000, 4)])
def test_frame_tags_say_where_the_blocks_start(gap, frames_per_tag):
    info, _, llrs = noisy_frames(STAIRCASE, 5, 20)
    groups = np.pad(llrs.reshape(5, -1), [(0, 0), (gap, 0)], constant_values=1)
    tags = [(77 + gap + i * groups.shape[1], "sync") for i in range(5)]
    decoder = bmpgmdd.product_decoder(STAIRCASE, frame_tag="sync", frames_per_tag=frames_per_tag)
    bits, found = through(np.append(llrs[0, :77], groups), decoder, tags=tags, max_items=500)
    assert np.array_equal(bits.reshape(20, -1)[2:-2], info[2:-2])
    assert [offset for offset, key, _ in found if key == "sync"] == [*range(0, info.size, 4 * 608)]
    assert decoder.items_dropped() == 77 + 5 * gap


@pytest.mark.parametrize("has_our_sink", [True, False])
def test_a_comparison_with_the_sent_bits_does_not_hang_on_the_longest_delay(has_our_sink):
    graph, count = gr.top_block(), 1200
    bits = blocks.head(1, count * 3552)
    graph.connect(blocks.vector_source_b([0, 1, 1, 0, 1], True), bits)
    decoder = bmpgmdd.product_decoder(OFEC, "ibdd", iterations=100, hard_input=True)
    sink = bmpgmdd.ber_sink(OFEC) if has_our_sink else blocks.null_sink(1)
    graph.connect(bits, bmpgmdd.product_encoder(OFEC), decoder, (sink, 1))
    graph.connect(bits, (sink, 0))
    graph.start()
    wait_until(lambda: decoder.frames() == count)
    graph.wait()
    assert not has_our_sink or (sink.frames(), sink.bit_errors()) == (count, 0)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: bmpgmdd.product_encoder(OFEC, length_tag="length"), "endless stream"),
        (lambda: bmpgmdd.product_decoder(OFEC, length_tag="length"), "endless stream"),
        (lambda: bmpgmdd.product_decoder(OFEC, iterations=101), "at most 100"),
        (lambda: bmpgmdd.pdu_encoder(OFEC), "endless stream"),
        (lambda: bmpgmdd.pdu_decoder(OFEC), "endless stream"),
        (lambda: bmpgmdd.fec_encoder(OFEC), "gr-fec's interface needs frames"),
        (lambda: bmpgmdd.fec_decoder(OFEC), "gr-fec's interface needs frames"),
        (lambda: bmpgmdd.transmitter(OFEC), "radio link needs frames"),
        (lambda: bmpgmdd.receiver(STAIRCASE), "radio link .* 64,51:staircase=64"),
    ],
)
def test_the_blocks_that_need_separate_frames_refuse_it(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
