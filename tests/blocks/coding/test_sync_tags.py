"""Bursts and sync words, with the false tags that correlators give."""

import numpy as np
import pytest
from hypothesis import given, settings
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


def payloads(kind, count, code, random):
    info = random.integers(0, 2, (count, code.k), np.uint8)
    if kind != "random":
        # Ones in the first column keep a short message from being a codeword at another shift too.
        info[:, 0] = 1
        info[:, {"zeros": 0, "one bit": 1, "message": 40}[kind] :] = 0
    if kind == "zeros":
        info[-1] = random.integers(0, 2, code.k)
    return info


def with_sync_words(code, info, burst, gap, random):
    """Bursts of frames, each behind `gap` random symbols, and the start of each frame."""
    lengths = np.resize(burst, len(info))
    is_first = np.isin(np.arange(len(info)), np.cumsum(lengths) - lengths)
    gaps = [random.choice([-1.0, 1.0], gap * first) for first in is_first]
    signal = np.concatenate(
        [np.r_[a, b] for a, b in zip(gaps, 2.0 * code.encode(info) - 1, strict=True)]
    )
    starts = np.arange(len(info)) * code.n + np.cumsum(is_first) * gap
    return np.float32(random.normal(signal, 0.3)), starts


@settings(max_examples=150)
@given(
    name=st.sampled_from(["256,239", "128,113", "64,57:interleaved", "32,26", "16,11"]),
    kind=st.sampled_from(["random", "zeros", "one bit", "message"]),
    burst=st.sampled_from([1, 2, 6]),
    gap=st.sampled_from([0, 32, 100]),
    is_counted=st.booleans(),
    false=st.lists(
        st.tuples(st.integers(1, 5), st.integers(-40, 40) | st.floats(0, 1)), max_size=4
    ),
    late=st.dictionaries(st.integers(1, 5), st.none() | st.integers(1, 5), max_size=2),
    threads=st.integers(1, 2),
    max_items=st.sampled_from([None, 777]),
    seed=st.integers(0, 99),
)
def test_each_frame_comes_out_once_whatever_the_payload_and_the_tags(
    name, kind, burst, gap, is_counted, false, late, threads, max_items, seed
):
    code, random = ProductCode(name), np.random.default_rng(seed)
    info = payloads(kind, 6, code, random)
    signal, starts = with_sync_words(code, info, burst, gap, random)
    tags = {frame: starts[frame] for frame in range(0, 6, burst)}
    if gap == 0 and not is_counted:  # only then can a frame be found without its tag
        tags = {f: at + late.get(f, 0) for f, at in tags.items() if late.get(f, 0) is not None}
    extra = [starts[f] + (int(by * code.n) if isinstance(by, float) else by) for f, by in false]
    options = {"frames_per_tag": burst if is_counted else None, "threads": threads}
    bits, _, _ = decode(signal, [*tags.values(), *extra], code, max_items, drop_bad=True, **options)
    assert np.array_equal(bits, info)


@pytest.mark.parametrize("name", ["64,57", "32,26"])
@pytest.mark.parametrize("offset", [1, 3])
def test_a_false_tag_does_not_end_a_burst_that_is_longer_than_the_one_before(name, offset, random):
    code = ProductCode(name)
    for _ in range(3):
        info = payloads("message", 6, code, random)
        signal, starts = with_sync_words(code, info, [2, 4], 32, random)
        tags = [starts[0], starts[2], starts[4] + offset]
        assert np.array_equal(decode(signal, tags, code, drop_bad=True)[0], info)


@pytest.mark.parametrize("name", ["256,239", "64,57"])
@pytest.mark.parametrize("kind", ["random", "message"])
@pytest.mark.parametrize("frames_per_tag", [None, 1])
def test_a_missing_tag_costs_only_its_own_frame(name, kind, frames_per_tag, random):
    code = ProductCode(name)
    info = payloads(kind, 5, code, random)
    signal, starts = with_sync_words(code, info, 1, 40, random)
    options = {"frames_per_tag": frames_per_tag, "drop_bad": True}
    bits, _, _ = decode(signal, np.delete(starts, 2), code, **options)
    assert np.array_equal(bits, np.delete(info, 2, axis=0))


@pytest.mark.parametrize("frames_per_tag", [None, 1])
def test_a_true_tag_gives_its_frame_even_if_that_does_not_decode(frames_per_tag, random):
    info = payloads("random", 6, CODE, random)
    signal, starts = with_sync_words(CODE, info, 1, 32, random)
    signal[starts[2] : starts[4] - 32] = random.normal(size=2 * N + 32)
    bits, marks, _ = decode(signal, starts, frames_per_tag=frames_per_tag)
    assert marks == list(range(0, info.size, CODE.k))
    assert np.array_equal(bits[[0, 1, 4, 5]], info[[0, 1, 4, 5]])


def test_both_frames_around_a_lost_sample_come_out(random):
    info = payloads("random", 4, CODE, random)
    signal, _ = with_sync_words(CODE, info, 1, 0, random)
    bits, _, _ = decode(np.delete(signal, 2 * N - 1), [0, N, 2 * N - 1, 3 * N - 1])
    assert np.array_equal(bits, info)


def test_an_endless_stream_survives_false_tags_in_a_long_fade(random):
    info = payloads("random", 12, CODE, random)
    signal, _ = with_sync_words(CODE, info, 12, 0, random)
    signal[2 * N : 10 * N] = random.normal(size=8 * N)
    bits, _, _ = decode(signal, [0, *random.integers(2 * N, 10 * N, 20)], drop_bad=True)
    assert np.array_equal(bits, info[[0, 1, 10, 11]])


def test_a_tag_on_every_value_changes_nothing(random):
    code = ProductCode("16,11")
    info = payloads("random", 3, code, random)
    signal, _ = with_sync_words(code, info, 3, 0, random)
    assert np.array_equal(decode(signal, range(len(signal)), code, drop_bad=True)[0], info)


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
    block = bmpgmdd.product_decoder(code, llr_scale=3, drop_bad=True, packed_output=packed)
    bits, tags = through(signal, block, tags=[(3 * code.n, "lost"), (4 * code.n + 98, "kept")])
    assert np.array_equal(
        np.unpackbits(bits) if packed else bits, np.delete(info, np.s_[::3], 0).ravel()
    )
    assert [tag for tag in tags if tag[1] in ("lost", "kept")] == [
        (30 if packed else 240, "kept", True)
    ]
    assert (block.frames(), block.frames_dropped(), block.items_dropped()) == (60, 20, 0)
    assert block.frames_failed() < 20, "some of the noise should be a codeword"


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
