import shlex
from pathlib import Path

import numpy as np
import pytest

from bmpgmdd import BCH, ProductCode
from bmpgmdd._apps.identify import catalogue
from files import SYNC, encoded, run, with_noise
from helpers import cli, random_bytes
from random_codes import random_code, recording, waterfall_db


@pytest.fixture
def short_strides(monkeypatch):
    """The search for columns takes a tenth of the time if it ends at this stride."""
    monkeypatch.setattr(catalogue, "LONGEST", 64)


def identified(values, *flags, status=0):
    values.tofile("soft")
    return run("identify", "soft", *flags, status=status)


def outputs_of(candidates):
    for candidate in candidates:
        run("decode", "soft", "-o", "out", *candidate["flags"], status=None)
        yield Path("out").read_bytes()


def check_fifty_frames(code, sync_bits, random):
    made = recording(code, waterfall_db(code, random) + 1, sync_bits, random)
    result = identified(made.values, "--format", "f32")
    assert (result["start"], result["period"]) == (made.start, made.period)
    assert (result["sync"] is None) == (sync_bits == 0)
    # A short code still has an occasional frame error.
    outputs = (np.frombuffer(each, np.uint8) for each in outputs_of(result["candidates"]))
    frames = (np.unpackbits(each)[: made.info.size].reshape(50, -1) for each in outputs)
    assert sum((each == made.info).all(axis=1).sum() >= 48 for each in frames) == 1


@pytest.mark.parametrize(("seed", "longest"), [(0, 32), (1, 64), (2, 512), (5, 512), (6, 32)])
def test_fifty_frames_of_a_random_code_lead_to_their_bytes(seed, longest):
    random = np.random.default_rng(seed)
    check_fifty_frames(random_code(random, longest), 32 * (seed % 2), random)


@pytest.mark.parametrize(
    "code",
    [
        "512,484@0x277x9,8",
        "32,16",  # whose words hardly ever arrive without errors
        "32,26x32,26x4,3",
    ],
)
def test_it_finds_the_codes_that_need_more_than_counting(code, random):
    check_fifty_frames(ProductCode(code), 16, random)


def test_rows_with_many_errors_show_once_the_columns_are_decoded(random, short_strides):
    check_fifty_frames(ProductCode("64,57@0x67x16,5"), 16, random)


def test_the_printed_commands_cover_the_sign_and_the_transposition():
    data = random_bytes(26 * 11 * 5)
    with_noise(-encoded(data, "--code", "32,26x16,11:columns"), 0.5).astype("f4").tofile("a b")
    lines = cli("identify", "a b").stdout.decode().splitlines()
    for line in lines:
        if line.startswith("  bmpgmdd decode"):
            run(*shlex.split(line)[1:])
    outputs = [path.read_bytes() for path in sorted(Path().glob("a b.decoded*"))]
    assert len(set(outputs)) == 4 and outputs[-1] == data


def test_text_in_hard_bits_is_found_behind_a_header_that_varies(random):
    text = b"".join(b"line %4d of a telemetry log\n" % i for i in range(300))
    frames = encoded(text, "--code", "30,24x32,26", "--sync", SYNC + "00", "--gap", 6) > 0
    frames = frames.reshape(-1, 1006)
    frames[:, 32:40], frames[:, -6:] = np.split(random.integers(0, 2, (len(frames), 14)), [8], 1)
    result = identified(
        np.packbits(frames ^ (random.random(frames.shape) < 0.005)), "--format", "packed"
    )
    assert result["sync"] == f"0b{int(SYNC, 16):032b}xxxxxxxx"
    (output,) = outputs_of(result["candidates"][:1])
    assert output.startswith(text)


def test_a_slip_and_a_reversal_do_not_hide_the_sync_word():
    data = random_bytes(26 * 26 * 10)
    frames = encoded(data, "--code", "32,26", "--sync", SYNC).reshape(80, -1)
    line = np.r_[frames[:15].ravel(), 1, frames[15:45].ravel(), -frames[45:].ravel()]
    result = identified(with_noise(line, 0.5).astype("f4"))
    assert result["sync"] == SYNC and next(outputs_of(result["candidates"])) == data


def test_a_code_beyond_three_errors_is_not_taken_for_a_weaker_one():
    values = with_noise(encoded(random_bytes(8000), "--code", "64,39x16,11"), 0.4).astype("f4")
    assert identified(values)["candidates"][0]["code"] == "64,39x16,11"


def test_data_with_few_ones_shows_its_code(random):
    data = np.packbits(random.random(50 * 57 * 57) < 0.12).tobytes()
    values = with_noise(encoded(data, "--code", "64,57"), 0.45).astype("f4")
    assert identified(values)["candidates"][0]["code"] == "64,57"


@pytest.mark.parametrize(("suffix", "doubt"), [(":q=52", "row of equal"), (":b=9", "add :b=")])
def test_zeros_at_the_start_of_the_frames_raise_a_doubt(suffix, doubt):
    line = encoded(random_bytes(4000), "--code", "32,26" + suffix, "--sync", SYNC)
    assert doubt in identified(with_noise(line, 0.4).astype("f4"))["doubts"][0]


def test_a_first_frame_that_the_printed_command_would_skip_raises_a_doubt():
    line = encoded(random_bytes(2000), "--code", "32,26x16,11", "--sync", "0xeb90", "--gap", 7)
    (said,) = identified(with_noise(line, 0.4).astype("f4"))["doubts"]
    assert "--gap" in said


def test_many_failed_frames_raise_a_doubt():
    frames = encoded(random_bytes(26 * 26 * 10), "--code", "32,26", "--sync", SYNC).reshape(80, -1)
    frames[::4] = with_noise(frames[::4], 2)
    (said,) = identified(with_noise(frames.ravel(), 0.4, seed=1).astype("f4"))["doubts"]
    assert "Many frames fail" in said


def convolutional(bits):
    generators = [1, 1, 1, 1, 0, 0, 1], [1, 0, 1, 1, 0, 1, 1]
    return np.ravel([np.convolve(bits, each) % 2 for each in generators], "F")


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (np.zeros_like, "nearly constant"),
        (lambda bits: np.resize([1, 1, 0, 1, 0, 0, 0], bits.size), "no second component"),
        (convolutional, "too few"),
        (lambda bits: BCH(32, 21).encode(bits.reshape(-1, 21)), "no second component"),
    ],
    ids=["zeros", "periodic", "convolutional", "one dimension"],
)
def test_it_finds_nothing_in_other_data_and_says_why(make, reason, random, short_strides):
    signs = 2.0 * make(random.integers(0, 2, 21 * 49)).ravel() - 1
    result = identified(with_noise(signs, 0.4).astype("f4"), "--format", "f32", status=1)
    assert result["candidates"] == [] and reason in " ".join(result["reasons"])


def test_it_finds_nothing_in_noise_or_in_scrambled_frames(random):
    frames = encoded(random_bytes(4000), "--code", "32,26:scrambled")
    values = with_noise(np.r_[frames, np.zeros(50_000)], 0.5).astype("f4")
    result = identified(values, "--format", "f32", status=1)
    assert result["components"] == [] and "scrambler" in result["reasons"][0]
