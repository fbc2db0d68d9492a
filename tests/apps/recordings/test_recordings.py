import json
from pathlib import Path

import numpy as np
import pytest

from helpers import ROOT, cli, cli_json, random_bytes
from radio import impair

DATA = random_bytes(4000)
LINK = ["--code", "64,57", "--modulation", "qpsk"]
FRAME_BYTES = 8 * 4 * (128 + 2144)


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recording")
    (folder / "in").write_bytes(DATA)
    cli(
        "tx", "in", "--to", "air.sigmf-data", *LINK, "--rate", "2M", "--freq", "433.92M", cwd=folder
    )
    return folder


@pytest.fixture
def air(recorded):
    for name in ("in", "air.sigmf-data", "air.sigmf-meta"):
        Path(name).write_bytes((recorded / name).read_bytes())
    return Path("air.sigmf-data")


def test_rx_needs_no_flags_for_what_tx_wrote(air):
    result = cli_json("rx", "--from", air, "-o", "out")
    assert Path("out").read_bytes() == DATA
    assert (result["whole"], result["frames_good"], result["symbol_rate"]) == (True, 11, 500e3)


def test_the_sigmf_package_accepts_the_recording(air):
    import sigmf

    recording = sigmf.fromfile("air.sigmf-meta")
    recording.validate()
    assert np.array_equal(recording.read_samples(), np.fromfile(air, np.complex64))


def test_an_empty_file_arrives():
    Path("in").touch()
    cli("tx", "in", "--to", "air.sigmf-data", "--format", "cu8", *LINK)
    cli("rx", "--from", "air.sigmf-meta", "-o", "out")
    assert Path("out").read_bytes() == b""


@pytest.mark.parametrize(
    ("datatype", "convert", "is_sigmf"),
    [
        ("cu8", lambda x: (x * 60 + 127.5).round().astype("u1"), False),
        ("ci8", lambda x: (x * 60).round().astype("i1"), False),
        ("cf32", lambda x: x, False),
        ("ci16_le", lambda x: (x * 900).astype("<i2"), True),
        ("ci16_be", lambda x: (x * 900).astype(">i2"), True),
    ],
)
def test_rx_reads_what_other_tools_record(air, datatype, convert, is_sigmf):
    received = (
        impair(np.fromfile(air, np.complex64), "64,57", "qpsk", 10, offset=0.02)
        .view(np.float32)
        .clip(-2, 2)
    )
    name = "other.sigmf-data" if is_sigmf else "other.bin"
    Path(name).write_bytes(convert(received).tobytes() + b"\1")
    Path("other.sigmf-meta").write_text(
        json.dumps({"global": {"core:datatype": datatype, "core:sample_rate": 2e6}})
    )
    flags = [] if is_sigmf else ["--format", datatype, "--rate", "2e6"]
    result = cli_json("rx", "--from", name, "-o", "out", "--symbol-rate", "500k", *LINK, *flags)
    assert Path("out").read_bytes() == DATA
    assert result["frequency_offset_hz"] == pytest.approx(10e3, abs=200)
    assert result["ebn0_db"] == pytest.approx(10, abs=0.7)


def test_missing_parts_are_named_and_the_rest_is_kept(air):
    samples = air.read_bytes()
    air.write_bytes(
        samples[: 3 * FRAME_BYTES] + samples[3 * FRAME_BYTES + 8000 : 8 * FRAME_BYTES + 3]
    )
    # A stronger decoder would correct the gap.
    done = cli("rx", "--from", air, "-o", "out", "--algorithm", "bmp-gmdd", status=1)
    assert "missing bytes 782 to 1,172, 2,737 to the end" in done.errors
    assert not Path("out").exists()
    assert Path("out.partial").read_bytes() == DATA[:782] + bytes(391) + DATA[1173:2737]


def test_the_start_of_one_file_and_the_end_of_another_are_not_joined(air):
    Path("other").write_bytes(random_bytes(4000, seed=1))
    cli("tx", "other", "--to", "other.cf32", *LINK)
    cut = 8 * 4 * 768 + 5 * FRAME_BYTES
    air.write_bytes(air.read_bytes()[: cut + 8000] + Path("other.cf32").read_bytes()[cut - 8000 :])
    done = cli("rx", "--from", air, "-o", "out", status=1)
    assert "second transmission" in done.errors
    assert Path("out.partial").read_bytes() == DATA[: 5 * 391]


def test_a_test_pattern_measures_ber_with_no_back_channel():
    cli("tx", "--test-pattern", "--frames", 60, "--to", "air.cf32", *LINK)
    impair(np.fromfile("air.cf32", np.complex64), "64,57", "qpsk", 2.8).tofile("noisy.cf32")
    clean = cli_json("rx", "--from", "air.cf32", "--sps", 4, *LINK)
    noisy = cli_json("rx", "--from", "noisy.cf32", "--sps", 4, *LINK, status=1)
    assert (clean["pattern_bits"], clean["ber"]) == (60 * 391 * 8, 0)
    assert noisy["frames_good"] + noisy["frames_lost"] == 60
    assert 0 < noisy["ber"] < noisy["channel_ber"] < 0.05


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["tx", "in"], "--to --device is required"),
        (["tx", "in", "--device", "driver=file_radio,path=x"], "needs --freq"),
        (["tx", "in", "--device", "", "--freq", "1G"], "--device is empty"),
        (["tx", "in", "--to", "in"], "would overwrite"),
        (["tx", "in", "--to", "x", "--rate", "1e300"], "--rate must be"),
        (["rx", "--device", "driver=file_radio", "--freq", "1G"], "cannot open the device"),
        (["rx", "--device", "driver=file_radio,path=x", "--freq", "9G"], "--freq must be from"),
        (["tx", "in", "--to", "x", "--repeat", 0], "fill the disk"),
        (["tx", "in", "--to", "x", "--repeat", 2, "--air", 1], "frame format 2"),
        (["rx", "--from", "air.sigmf-data", "--offset", "900k"], "outside"),
        (["rx", "--from", "air.sigmf-meta", "--plot", "x.txt"], "cannot draw"),
        (["rx", "--from", "in"], "--format"),
        (["rx", "--from", "air.sigmf-data", "-o", "air.sigmf-meta"], "would overwrite"),
        (["rx", "--from", "air", "-o", "air.sigmf-meta"], "would overwrite"),
        (["rx", "--from", "air.sigmf-data", "--code", "32,26"], "the recording has code 64,57"),
    ],
)
def test_a_usage_error_gives_status_2_and_the_cause(air, arguments, cause):
    assert cause in cli(*arguments, status=2).errors
    assert not Path("x").exists()


def test_a_recording_of_air_format_1_decodes():
    assert (
        cli("rx", "--from", ROOT / "tests/releases/1.0.0/files/recording-v1", "-o", "-").stdout
        == b"air format 1\n"
    )
