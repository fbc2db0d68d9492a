"""Bursts and sync words, with the false tags that correlators give."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bmpgmdd import ProductCode
from flowgraphs import live, through, wait_until
from gnuradio import blocks, bmpgmdd

CODE = ProductCode("32,26")
N = CODE.n


def bursts(info, frames, gap, code=CODE):
    """The signal in noise, and where each burst starts."""
    sent = (2.0 * code.encode(info) - 1).reshape(-1, frames * code.n)
    signal = np.pad(np.pad(sent, ((0, 0), (gap, 0))).ravel(), (0, gap))
    noise = np.random.default_rng(1).normal(0, 0.45, len(signal))
    return np.float32(signal + noise), gap + (gap + sent.shape[1]) * np.arange(len(sent))


def decode(signal, places, code=CODE, max_items=None, **options):
    block = bmpgmdd.product_decoder(code, "tpd", frame_tag="sync", **options)
    tags = [(int(at), "sync") for at in sorted(places)]
    bits, found = through(signal, block, tags=tags, max_items=max_items)
    return bits.reshape(-1, code.k), [at for at, key, _ in found if key == "sync"], block


@pytest.mark.parametrize(("frames", "gap"), [(1, 0), (1, 3000), (3, 1), (2, N)])
def test_what_lies_between_bursts_is_dropped_and_counted(frames, gap, random):
    info = random.integers(0, 2, (6, CODE.k), np.uint8)
    signal, starts = bursts(info, frames, gap)
    bits, marks, block = decode(signal, starts, frames_per_tag=frames)
    assert np.array_equal(bits, info) and marks == list(range(0, info.size, frames * CODE.k))
    assert block.items_dropped() == len(signal) - 6 * N


@given(
    offsets=st.lists(st.integers(-1500, 2 * N) | st.integers(-70, 70), max_size=4),
    frames=st.sampled_from([1, 2]),
    gap=st.sampled_from([0, 64, 1500]),
    max_items=st.sampled_from([None, 333]),
)
def test_false_tags_cost_no_frame_and_add_none(offsets, frames, gap, max_items):
    info = np.random.default_rng(0).integers(0, 2, (6, CODE.k), np.uint8)
    signal, starts = bursts(info, frames, gap)
    false = [max(0, starts[1] + offset) for offset in offsets]
    options = {"frames_per_tag": frames, "drop_bad": True, "max_items": max_items}
    assert np.array_equal(decode(signal, [*starts, *false], **options)[0], info)


@pytest.mark.parametrize("name", ["32,26", "31,26", "32,26:interleaved"])
def test_a_shifted_frame_is_nearly_a_codeword_and_still_loses_to_the_real_one(name, random):
    code = ProductCode(name)
    info = random.integers(0, 2, (8, code.k), np.uint8)
    signal, starts = bursts(info, 1, 200, code)
    false = starts + np.tile([-1, 1, -code.rows.n, code.rows.n], 2)
    assert np.array_equal(decode(signal, [*starts, *false], code, frames_per_tag=1)[0], info)


@pytest.mark.parametrize("is_zeros", [False, True])
@pytest.mark.parametrize("offset", [1, 300, 600, 900, N - 1])
def test_a_false_tag_does_not_move_an_endless_stream(offset, is_zeros, random):
    info = random.integers(0, 2, (6, CODE.k), np.uint8)
    info[:4] *= not is_zeros
    signal, _ = bursts(info, 6, 0)
    bits, marks, block = decode(signal, [0, N + offset])
    assert np.array_equal(bits, info) and marks == [0] and block.frames() == 6


def test_a_burst_goes_on_after_a_false_tag_in_a_frame_that_is_lost(random):
    info = random.integers(0, 2, (3, CODE.k), np.uint8)
    signal, _ = bursts(info, 3, 0)
    signal[:N] = random.normal(size=N)
    assert np.array_equal(decode(signal, [0, 500], frames_per_tag=3, drop_bad=True)[0], info[1:])


def test_a_burst_comes_out_with_nothing_behind_it(random):
    info, sink = random.integers(0, 2, CODE.k, np.uint8), blocks.vector_sink_b()
    block = bmpgmdd.product_decoder(CODE, frame_tag="len", frames_per_tag=1)
    with live(np.float32, block, sink) as send:
        send(2 * CODE.encode(info).astype(np.float32) - 1)
        wait_until(lambda: sink.data() == info.tolist(), seconds=5)


@pytest.mark.parametrize("packed", [False, True])
def test_drop_bad_leaves_out_noise_with_its_tags_and_counts_it(packed, random):
    code = ProductCode("dmr")
    info = random.integers(0, 2, (60, code.k), np.uint8)
    signal = bursts(info, 60, 0, code)[0].reshape(60, -1)
    signal[::3] = random.normal(size=(20, code.n))
    block = bmpgmdd.product_decoder(code, "bmp-chase", drop_bad=True, packed_output=packed)
    bits, tags = through(signal, block, tags=[(3 * code.n, "lost"), (4 * code.n + 98, "kept")])
    assert np.array_equal(
        np.unpackbits(bits) if packed else bits, np.delete(info, np.s_[::3], 0).ravel()
    )
    assert [tag for tag in tags if tag[1] in ("lost", "kept")] == [
        (30 if packed else 240, "kept", True)
    ]
    assert (block.frames(), block.frames_dropped(), block.items_dropped()) == (60, 20, 0)
    assert block.frames_failed() < 5


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"frames_per_tag": 2}, "needs the frame_tag"),
        ({"frames_per_tag": 0, "frame_tag": "a"}, "frames_per_tag must be from 1"),
        ({"frame_tag": "a", "length_tag": "b"}, "does not go with"),
        ({"hard_input": True, "int8_input": True}, "choose one"),
        ({"hard_input": True, "positive_bit": 0}, "no meaning"),
        ({"code": "dmr", "length_tag": "b"}, "another system"),
        ({"code": "4,3", "drop_bad": True}, "would drop every frame"),
    ],
)
def test_options_that_do_not_go_together_are_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        bmpgmdd.product_decoder(**options)
