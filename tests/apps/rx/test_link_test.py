"""A sweep of modes, and the streams of a sender that restarts."""

from pathlib import Path

import numpy as np
import pytest

from helpers import cli, cli_json, random_bytes
from radio import transmit

RAW = ["--from", "air.cf32", "--sps", 2]


def add_noise(esn0_db):
    sent = np.fromfile("air.cf32", np.complex64)
    noise = np.random.default_rng(0).standard_normal(2 * len(sent), np.float32).view(np.complex64)
    # A symbol is 2 samples of power 0.25.
    (sent + noise * np.float32((0.25 / 10 ** (esn0_db / 10)) ** 0.5)).tofile("air.cf32")


def test_a_sweep_names_the_fastest_mode_with_2_db_to_spare():
    sent = cli_json("tx", "--test-pattern", "--sweep", "--frames", 2, "--to", *RAW[1:])
    add_noise(11.6)
    result = cli_json("rx", *RAW)
    modes = result["modes"]
    assert [{key: mode[key] for key in ("code", "modulation")} for mode in modes] == sent["modes"]
    assert [(mode["frames_good"], mode["frames_lost"]) for mode in modes] == 6 * [(2, 0)] + 2 * [
        (0, 2)
    ]
    assert [mode["pattern_errors"] > 0 for mode in modes] == 6 * [False] + 2 * [True]
    # `threshold` gives these Es/N0 for a frame error rate of 1e-2 with auto.
    needed = {("256,239", "bpsk"): 2.88, ("128,113", "8psk"): 8.81, ("256,239", "16qam"): 12.29}
    margins = {(mode["code"], mode["modulation"]): mode["margin_db"] for mode in modes}
    for mode, level in needed.items():
        assert margins[mode] == pytest.approx(11.6 - level, abs=0.3)
    # A frame has 1,581 bytes in 640 + 177 * 32 symbols.
    assert result["fastest_mode"] == modes[4]
    assert modes[4]["bits_per_second"] == pytest.approx(8 * 1581 / 6304 * 500_000)
    assert not result["whole"]


def test_a_sweep_without_such_a_mode_says_so_and_fails():
    cli("tx", "--test-pattern", "--sweep", "--code", "64,57", "--to", *RAW[1:])
    add_noise(3)
    done = cli("rx", *RAW, status=1)
    assert b"No mode has 2 dB" in done.stdout and b"16qam" in done.stdout
    assert "64,57 on QPSK" in done.errors and "too weak" in done.errors


@pytest.mark.parametrize("kept", [0, 9])
def test_a_mode_that_lost_frames_with_their_headers_is_not_recommended(kept):
    cli("tx", "--test-pattern", "--sweep", "--code", "64,57", "--to", *RAW[1:])
    sent = np.fromfile("air.cf32", np.complex64)
    first = 768 + 6 + 10 * (3 * 640 + 4256 + 2144 + 1440)
    for frame in set(range(10)) - {kept}:
        sent[2 * (first + frame * (640 + 1088) + 128) :][: 2 * 512] = 0
    sent.tofile("air.cf32")
    result = cli_json("rx", *RAW)
    assert [mode["frames_lost"] for mode in result["modes"]] == [0, 0, 0, 9]
    assert (result["headers_lost"], result["fastest_mode"]["modulation"]) == (9, "8psk")


def streams(*parts):
    np.concatenate(parts).tofile("air.cf32")


@pytest.mark.parametrize("identities", [(1, 2, 1), (5, 5, 5)])
def test_follow_adds_each_stream_of_a_restarted_sender(identities):
    parts = [random_bytes(size, size) for size in (1000, 391, 20)]
    modes = [("64,57", "qpsk", 2, 3), ("256,239", "bpsk", 2, 2), ("32,26", "16qam", 2, 3)]
    streams(
        *(transmit(p, *m, identity=i) for p, m, i in zip(parts, modes, identities, strict=True))
    )
    assert cli_json("rx", *RAW, "--follow", "-o", "out")["restarts"] == 2
    assert Path("out").read_bytes() == b"".join(parts)


def test_follow_continues_after_a_stream_that_was_cut_off_and_reports_that():
    first, second = (transmit(bytes([n]) * 2000, "64,57", "bpsk", 2, 3, identity=n) for n in (1, 2))
    cut = 2 * (768 + 2 * 4896 + 1000)
    # The first sender reappears after the second sender has started, and is ignored.
    streams(first[:cut], second, first[cut:])
    done = cli("rx", *RAW, "--follow", "-o", "-", status=1)
    assert done.stdout == b"\1" * 782 + b"\2" * 2000
    assert "1 of 2 streams had not ended" in done.errors


def test_follow_does_not_call_its_output_complete_if_a_stream_left_no_byte():
    streams(*(transmit(b"same", "64,57", each, 2, 3) for each in ("bpsk", "16qam", "bpsk")))
    add_noise(3)
    assert not cli_json("rx", *RAW, "--follow", "-o", "out", status=1)["whole"]
    assert Path("out.partial").read_bytes() == 2 * b"same"


def test_a_file_is_joined_from_runs_in_different_modes():
    Path("in").write_bytes(data := random_bytes(5000))
    first, second = (
        np.frombuffer(cli("tx", "in", "--to", "-", "--sps", 2, *mode.split()).stdout, np.complex64)
        for mode in ("--code 64,57 --modulation 8psk", "--code 32,26 --air 3")
    )
    streams(first[: len(first) * 2 // 3], second[: len(second) // 9], second[len(second) // 2 :])
    assert cli("rx", *RAW, "-o", "-").stdout == data
    streams(second[: len(second) // 2], first[len(first) * 2 // 3 :])
    assert cli_json("rx", *RAW, status=1)["frames_lost"] < 3
    assert "format 2" in cli("rx", *RAW, "--air", 2, status=1).errors
