import itertools
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

from bmpgmdd import ProductCode
from files import SYNC, decoded, encoded, run, with_noise
from helpers import cli, command, megabytes_grown, random_bytes

CODE = ProductCode("31,26x15,11")  # Neither n nor k is a multiple of 8.
DATA = random_bytes(CODE.k * 5)
BITS = CODE.encode(np.unpackbits(np.frombuffer(DATA, np.uint8)).reshape(-1, CODE.k)).ravel()
SOFT = with_noise(2.0 * BITS - 1, 0.45)
CLEAN_FILES = {
    "f32": (2.0 * BITS - 1).astype("<f4"),
    "i8": np.where(BITS, 127, -127).astype(np.int8),
    "u8": 255 * BITS,
    "bits": BITS,
    "packed": np.packbits(BITS),
}
NOISY_FILES = {
    "f32": SOFT.astype("<f4"),
    "i8": np.clip(32 * SOFT, -128, 127).round().astype(np.int8),
    "u8": np.clip(128 + 32 * SOFT, 0, 255).round().astype(np.uint8),
    "bits": (SOFT > 0).astype(np.uint8),
    "packed": np.packbits(SOFT > 0),
}


@pytest.mark.parametrize("name", CLEAN_FILES)
def test_each_format_is_written_and_read_as_documented(name):
    flags = "--format", name, "--code", CODE
    Path("data").write_bytes(DATA)
    assert run("encode", "data", "-o", "line", *flags)["frames"] == 40
    assert Path("line").read_bytes() == CLEAN_FILES[name].tobytes()
    NOISY_FILES[name].tofile("soft")
    report = run("decode", "soft", "-o", "out", *flags)
    assert Path("out").read_bytes() == DATA and report["algorithm"] == "auto"

    report = run("decode", "soft", "-o", "out", *flags, "--skip", 4 * CODE.n)
    assert report["frames"] == 36 and Path("out").read_bytes() == DATA[CODE.k // 2 :]


@pytest.mark.parametrize("code", ["dmr", "32,26x32,26x4,3", "32,21:staircase=3:crc16", "3,2"])
def test_zeros_fill_the_last_frame(code):
    data, _ = decoded(encoded(b"seven b", "--code", code), "--code", code)
    assert data == b"seven b".ljust(len(data), b"\0")


def test_pipes_carry_the_data_and_the_report_goes_to_standard_error():
    flags = "-", "-o", "-", "--format", "f32", "--code", CODE
    line = cli("encode", *flags, input=DATA).stdout
    done = cli("decode", *flags, input=line)
    assert done.stdout == DATA and "0 of 40" in done.errors


def test_a_live_pipe_outputs_all_its_frames_when_it_is_interrupted():
    flags = "--code", CODE, "--sync", SYNC
    line = (encoded(DATA, *flags) > 0).tobytes()
    arguments = command("decode", "-", "-o", "-", "--format", "bits", *flags)
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(arguments, **pipes) as process:
        process.stdin.write(line)
        process.stdin.flush()
        # The last frame waits for the next sync word.
        early = process.stdout.read(39 * CODE.k // 8)
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        assert early + process.stdout.read() == DATA
        assert process.wait(20) == 130 and b"0 of 40" in process.stderr.read()


def test_failed_frames_are_listed_and_can_be_left_out(random):
    frames = encoded(random_bytes(1200), "--code", "dmr").reshape(100, -1)
    frames[[3, 50, 51]] = random.standard_normal((3, 196))
    data, report = decoded(frames, "--code", "dmr", "--drop-bad", status=1)
    assert report["failed_ranges"] == [[3, 3], [50, 51]] and report["frames_failed"] == 3
    sent = np.frombuffer(random_bytes(1200), np.uint8).reshape(100, 12)
    assert data == np.delete(sent, [3, 50, 51], axis=0).tobytes()
    assert len(decoded(frames, "--code", "dmr", status=1)[0]) == 1200


def test_frames_that_are_a_bit_off_count_as_failed():
    values = encoded(random_bytes(20_000), "--code", "63,57")
    report = decoded(values[1:], "--code", "63,57", status=1)[1]
    assert report["causes"]["implausible"] == report["frames"]


@pytest.mark.parametrize("files", [CLEAN_FILES, NOISY_FILES], ids=["clean", "noisy"])
@pytest.mark.parametrize(("name", "given"), list(itertools.permutations(CLEAN_FILES, 2)))
def test_a_wrong_format_is_answered_with_the_right_one(name, given, files, capsys):
    files[name].tofile("soft")
    try:
        run("decode", "soft", "--format", given, "--code", CODE, "--iterations", 1, status=1)
        message = capsys.readouterr().err
    except ValueError as error:
        message = str(error)
    assert f"try --format {name}" in message


@pytest.mark.parametrize(
    ("contents", "name", "cause"),
    [
        (b"", "f32", "is empty"),
        (b"1", "f32", "has only 0 values"),
        (BITS[:300].tobytes(), "bits", "has only 300 values, and a frame of"),
        (SOFT.tobytes(), "f32", "64-bit floats"),
        ((BITS + ord("0")).tobytes(), "bits", "is text"),
        (np.tile(BITS, 20).tobytes() + b"\2", "bits", "byte 372,000 is not 0 or 1"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_file_that_cannot_be_decoded_leaves_the_output_alone(contents, name, cause):
    Path("soft").write_bytes(contents)
    Path("out").write_text("earlier")
    with pytest.raises(ValueError, match=cause):
        run("decode", "soft", "-o", "out", "--format", name, "--code", CODE)
    assert Path("out").read_text() == "earlier"


def test_memory_does_not_grow_with_the_file():
    with Path("soft").open("wb") as file:
        for _ in range(10):
            np.full(2**24, -100, np.int8).tofile(file)
    script = """
from bmpgmdd._apps.main import main
def work():
    assert main("decode soft -o out --format i8".split()) == 0
"""
    assert megabytes_grown(script) < 60


@pytest.mark.parametrize("step", [1, 16])
def test_coarse_bytes_in_the_wrong_format_get_a_warning(step, capsys):
    levels = np.clip(2 * np.floor(2 * SOFT) + 1, -7, 7)
    (step * levels).astype(np.int8).tofile("soft")
    for name in ("i8", "u8"):
        run("decode", "soft", "--format", name, "--code", CODE, status=None)
        assert ("--format i8" in capsys.readouterr().err) == (name == "u8")


def test_unsigned_values_of_three_bits_are_not_taken_for_zeros():
    np.clip(np.floor(2 * SOFT) + 4, 0, 7).astype(np.uint8).tofile("soft")
    with pytest.raises(ValueError, match="only the bytes 0 to 7"):
        run("decode", "soft", "--format", "u8", "--code", CODE)
