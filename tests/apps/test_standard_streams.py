"""Commands whose standard streams are closed, broken or full."""

import os
import subprocess
from pathlib import Path

import pytest

from helpers import command


def shell(line):
    return subprocess.run(f"bmpgmdd {line}", shell=True, capture_output=True, text=True, timeout=60)


@pytest.mark.parametrize(
    "line",
    [
        "info",
        "link -o -",
        "tx --test-pattern --to -",
        "ber --code 16,11 --algorithm ibdd --ebn0 3 -o -",
        "rx --help",
        "--version",
    ],
)
def test_a_pipe_without_a_reader_ends_a_command_quietly(line):
    reading, writing = os.pipe()
    os.close(reading)
    buffered = {**os.environ, "PYTHONUNBUFFERED": ""}
    done = subprocess.run(
        command(*line.split()), stdout=writing, stderr=subprocess.PIPE, env=buffered
    )
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


def test_closed_streams_do_not_harm_the_files_that_a_command_writes():
    Path("in").write_bytes(b"hello")
    done = shell("tx in --to a.wav >&-")
    assert (done.returncode, done.stderr) == (141, "")
    done = shell("rx --from a.wav -o - >&-")
    assert (done.returncode, done.stderr) == (141, "")
    assert shell("rx --from a.wav -o out <&- 2>&-").returncode == 0
    assert Path("out").read_bytes() == b"hello"


def test_a_closed_input_is_not_an_empty_file():
    done = shell("link - -o out <&-")
    assert done.returncode == 1 and "Bad file" in done.stderr and not Path("out").exists()


def test_a_full_output_is_still_named():
    assert shell("info > /dev/full").stderr == "bmpgmdd info: No space left on device\n"
