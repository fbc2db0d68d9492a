import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bmpgmdd import ProductCode
from files import SYNC, decoded, encoded, run, with_noise
from helpers import random_bytes

CODE, FRAME_BYTES = "63,57x63,56", 399
DATA = random_bytes(40 * FRAME_BYTES)


def frames_of(data):
    return np.frombuffer(data, np.uint8).reshape(-1, FRAME_BYTES)


def failed_in(report):
    return {i for first, last in report["failed_ranges"] for i in range(first, last + 1)}


@given(
    sync=st.sampled_from([SYNC, "0xeb90", "0b11100010010", "0xaaaaaaaaaaaa2dd4"]),
    slips=st.lists(st.integers(-500, 500), min_size=3, max_size=3),
    places=st.lists(st.integers(200, 3000), min_size=3, max_size=3),
    reverses=st.lists(st.booleans(), min_size=3, max_size=3),
    lead_in=st.integers(0, 9000),
)
def test_only_the_frames_with_a_slip_or_a_reversal_fail(sync, slips, places, reverses, lead_in):
    flags = "--code", CODE, "--sync", sync
    frames = list(encoded(DATA, *flags).reshape(40, -1))
    for index, slip, place, reverse in zip((7, 19, 30), slips, places, reverses, strict=True):
        head, tail = np.split(frames[index], [place])
        tail = np.r_[np.ones(max(0, slip)), tail[max(0, -slip) :]]
        frames[index:] = [np.r_[head, (-1) ** reverse * tail]] + [
            (-1) ** reverse * frame for frame in frames[index + 1 :]
        ]
    line = with_noise(np.concatenate([np.zeros(lead_in), *frames, np.zeros(lead_in)]), 0.42)
    # Frame 7 always fails, so that the status is known.
    line[lead_in:][7 * frames[0].size + 100 :][:3000] *= with_noise(np.zeros(3000), 1)
    data, report = decoded(line, *flags, status=1)
    wrong = set(np.flatnonzero((frames_of(data) != frames_of(DATA)).any(axis=1)))
    assert wrong <= failed_in(report) <= {7, 19, 30}
    assert (report["values_before"], report["reversals"]) == (lead_in, sum(reverses))


@pytest.mark.parametrize("sync", [SYNC, "0xb8"])
def test_slips_and_reversals_between_the_frames_lose_nothing(sync):
    flags = "--code", CODE, "--sync", sync
    frames = encoded(DATA, *flags).reshape(40, -1)
    line = np.r_[frames[0, 1000:], -frames[:9].ravel(), [1, 1, -1], frames[9:].ravel()]
    data, report = decoded(with_noise(line, 0.42), *flags)
    assert data == DATA and (report["slips"], report["reversals"]) == (1, 1)


def test_a_fade_leaves_the_later_frames_in_their_places():
    flags = "--code", CODE, "--sync", SYNC
    frames = encoded(DATA, *flags).reshape(40, -1)
    frames[10:15] = 0
    frames[25, :32] = 0  # This frame has no sync word, but decodes.
    data, report = decoded(with_noise(frames, 0.42), *flags, status=1)
    assert report["failed_ranges"] == [[10, 14]] and report["causes"]["missing"] == 5
    assert (np.delete(frames_of(data) == frames_of(DATA), np.s_[10:15], axis=0)).all()


@pytest.mark.parametrize("sync", [SYNC, "0b11100010010", "0xb8"])
@pytest.mark.parametrize("code", ["32,26x32,16", "32,26"])
def test_a_damaged_word_never_gives_a_wrong_frame_that_counts_as_good(code, sync):
    """The complement of these codes' frames is a frame too, and so are some of their shifts."""
    flags, k = ("--code", code, "--sync", sync), ProductCode(code).k
    frames = encoded(random_bytes(50 * k), *flags).reshape(400, -1)
    frames[2::4, :-1024] = 0
    data, report = decoded(with_noise(frames, 0.4), *flags, status=None)
    errors = np.frombuffer(data, np.uint8) ^ np.frombuffer(random_bytes(50 * k), np.uint8)
    wrong = np.flatnonzero(np.unpackbits(errors).reshape(400, k).any(axis=1))
    assert set(wrong) <= failed_in(report) and report["frames_failed"] < 30


@pytest.mark.parametrize("dropout", [np.s_[5:6], np.s_[5:9]])
def test_zeros_in_place_of_frames_are_not_taken_for_frames(dropout):
    flags = "--code", "32,26x32,16", "--sync", SYNC
    frames = encoded(DATA[: 20 * 52], *flags).reshape(20, -1) > 0
    frames[dropout] = 0
    np.pad(frames.ravel(), 5000).tofile("bits")
    report = run("decode", "bits", "--format", "bits", *flags, status=1)
    assert report["frames"] == 20 and failed_in(report) == set(range(20)[dropout])


@pytest.mark.parametrize("gap", [1, 8, 64])
def test_the_last_frame_is_not_found_again_a_few_values_later(gap):
    flags = "--code", "16,11", "--sync", SYNC, "--gap", gap
    for seed in range(10):
        assert decoded(encoded(random_bytes(45, seed), *flags), *flags)[1]["frames"] == 3


def test_bursts_of_one_frame_are_found_between_noise_and_carrier(random):
    flags = "--code", CODE, "--sync", "0xeb90"
    frames = encoded(DATA, *flags).reshape(40, -1)
    pauses = (np.full(random.integers(5000), i % 2) for i in range(40))
    line = np.concatenate([np.r_[each, pause] for each, pause in zip(frames, pauses, strict=True)])
    assert decoded(with_noise(line, 0.3), *flags, "--drop-bad", status=1)[0] == DATA


def test_frames_of_zeros_are_good_behind_their_sync_word():
    flags = "--code", "32,26", "--sync", SYNC
    assert decoded(with_noise(encoded(bytes(676), *flags), 0.4), *flags)[0] == bytes(676)


def test_frames_of_another_code_are_counted_as_failed(capsys):
    line = encoded(DATA, "--code", CODE, "--sync", SYNC)
    report = decoded(line, "--code", "63,57@0x67", "--sync", SYNC, status=1)[1]
    assert report["frames"] == report["frames_failed"] == 40
    assert "bmpgmdd identify" in capsys.readouterr().err


def test_a_sync_word_that_is_not_there_gives_no_frames(random, capsys):
    assert (
        decoded(random.standard_normal(30_000), "--code", CODE, "--sync", SYNC, status=1)[0] == b""
    )
    assert "found no frame with that sync word" in capsys.readouterr().err


def test_another_sync_word_finds_no_good_frame():
    line = encoded(DATA, "--code", "64,57", "--sync", SYNC)
    assert decoded(line, "--code", "64,57", "--sync", "0x12345678", status=1)[0] == b""


def test_invert_is_refused_together_with_a_sync_word():
    with pytest.raises(ValueError, match="omit --invert"):
        decoded(np.ones(5000), "--sync", SYNC, "--invert")
