import resource
import signal
import subprocess
from pathlib import Path

import pytest
from scipy.stats import norm

from flowgraphs import wait_until
from helpers import cli, cli_json, command, megabytes_grown, random_bytes


def test_link_reports_on_random_data():
    result = cli_json("link", "--frames", 50)
    assert (result["frames"], result["frames_lost"], result["bit_errors"]) == (50, 0, 0)
    assert result["channel_errors"] / (50 * 65536) == pytest.approx(
        norm.sf((2 * 0.8716 * 10**0.46) ** 0.5), rel=0.03
    )
    text = cli("link", "--frames", 2).stdout.decode()
    for name in (
        "channel errors",
        "bit errors",
        "frame errors",
        "iterations",
        "Mb/s",
        result["simd_target"],
    ):
        assert name in text


@pytest.mark.parametrize("size", [0, 1, 7140, 7141, 57121, 1_000_003])
def test_a_file_comes_back_byte_for_byte(size):
    Path("in").write_bytes(random_bytes(size))
    cli("link", "in", "--ebn0", 4.6, "-o", "out")
    assert Path("out").read_bytes() == random_bytes(size)


def test_pipes_carry_the_data_and_nothing_else():
    assert cli(
        "link", "-", "-o", "-", "--code", "64,51", "--ebn0", 7, input=random_bytes(99_999)
    ).stdout == random_bytes(99_999)


def test_frame_errors_are_counted_and_give_status_1():
    Path("in").write_bytes(random_bytes(20_000))
    assert (
        "3 of 3 frames have errors"
        in cli("link", "in", "--ebn0", 3.5, "-o", "out", status=1).errors
    )


def test_memory_does_not_grow_with_the_file():
    script = """
from bmpgmdd._apps.main import main

def work():
    assert main(["link", "in", "-o", "out"]) == 0
"""

    def megabytes(size):
        Path("in").write_bytes(random_bytes(size))
        return megabytes_grown(script)

    assert megabytes(40_000_000) < megabytes(4_000_000) + 20


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing"], "missing: No such file"),
        (["in", "-o", "in"], "would overwrite"),
        (["in", "-o", "alias"], "would overwrite"),
        (["in", "-o", "no/out"], "no folder"),
        (["--code", "256,240"], "(256,239)"),
        (["--ebn0", "nan"], "Eb/N0"),
        (["--weights", "1,2"], "need 8 weights"),
        (["--seed", "-1"], "--seed"),
    ],
)
def test_a_usage_error_gives_status_2_and_the_cause(arguments, cause):
    Path("in").write_bytes(b"precious")
    Path("alias").symlink_to("in")
    assert cause in cli("link", *arguments, status=2).errors
    assert Path("in").read_bytes() == b"precious"


def leftovers():
    return [path.name for path in Path().iterdir() if "out" in path.name]


@pytest.mark.parametrize(
    "arguments", [["link", "-o", "out"], ["tx", "--test-pattern", "--to", "out.sigmf-data"]]
)
def test_a_full_disk_leaves_nothing_half_written(arguments):
    done = cli(
        *arguments,
        status=1,
        preexec_fn=lambda: resource.setrlimit(
            resource.RLIMIT_FSIZE, (5_000_000, resource.RLIM_INFINITY)
        ),
    )
    assert "File too large" in done.errors
    assert leftovers() == []


def test_ctrl_c_keeps_the_old_output():
    Path("out").write_bytes(b"old")
    process = subprocess.Popen(
        command("link", "--frames", "1e9", "-o", "out"), stderr=subprocess.PIPE
    )
    wait_until(lambda: any(path.stat().st_size for path in Path().glob(".out.*")))
    process.send_signal(signal.SIGINT)
    assert process.communicate(timeout=20)[1] == b"bmpgmdd link: interrupted\n"
    assert (process.returncode, leftovers(), Path("out").read_bytes()) == (130, ["out"], b"old")


@pytest.mark.parametrize("name", ["link", "ber"])
def test_auto_is_suggested_once_if_frames_fail_under_a_decoder_that_was_not_chosen(name):
    def suggestions(ebn0_db, *flags):
        frames = "--frames" if name == "link" else "--max-frames"
        line = command(name, "--code", "64,57", frames, 50, "--ebn0", ebn0_db, *flags)
        return subprocess.run(line, capture_output=True, text=True).stderr.count("auto")

    assert suggestions(3.5) == 1
    assert suggestions(3.5, "--algorithm", "bmp-gmdd") == suggestions(7) == 0
