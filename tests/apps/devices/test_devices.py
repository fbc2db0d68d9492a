"""tx and rx through gr-soapy, on the driver in tests/cpp/file_radio.cc."""

import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

from flowgraphs import wait_until
from helpers import cli, cli_json, command, random_bytes
from radio import receive

DATA = random_bytes(4000)
LINK = ["--code", "64,57", "--modulation", "qpsk", "--rate", "2M"]
LOG = Path("ether.log")
WEAK = ["--algorithm", "bmp-gmdd"]  # A stronger decoder would correct a short overflow.


def radio(behaviour=""):
    return ["--device", f"driver=file_radio,path=ether,{behaviour}", "--freq", "433.92M", *LINK]


@pytest.fixture(autouse=True)
def file_to_send(in_scratch_folder):
    Path("in").write_bytes(DATA)


@pytest.fixture(scope="module")
def signal_samples(tmp_path_factory):
    file = tmp_path_factory.mktemp("sent") / "in"
    file.write_bytes(DATA)
    return np.frombuffer(cli("tx", file, "--to", "-", *LINK).stdout, np.complex64)


@pytest.mark.parametrize(
    "behaviour",
    ["queue=4194304,buffer=1020", "queue=1966080,buffer=131072", "queue=16384,buffer=4096"],
    ids=["lime", "hackrf", "pluto"],
)
def test_all_is_on_the_air_when_tx_says_so_and_little_else(behaviour, signal_samples):
    assert cli_json("tx", "in", *radio(behaviour))["frames"] == 11
    air = np.fromfile("ether", np.complex64)
    assert np.array_equal(air[: len(signal_samples)], signal_samples)
    assert not air[len(signal_samples) :].any()
    assert len(air) - len(signal_samples) < 1.5e6  # a third of LimeSuite's queue


@pytest.mark.parametrize("queue", [25_000_000, 10**12], ids=["remote", "bottomless"])
def test_all_is_on_the_air_behind_a_queue_of_any_depth(queue):
    Path("in").write_bytes(data := random_bytes(100_000))
    cli("tx", "in", *radio(f"queue={queue}"), "--rate", "1M")
    assert receive(np.fromfile("ether", np.complex64), "64,57", "qpsk")[0] == data


def test_a_dead_device_behind_a_deep_queue_is_noticed():
    assert (
        "failed"
        in cli("tx", "in", *radio("queue=25000000,fails=timeout,fails_at=9000"), status=1).errors
    )


def test_the_flags_reach_the_device_and_rx_has_automatic_gain_without_one(signal_samples):
    signal_samples.tofile("ether")
    cli("rx", "-o", "out", *radio(), "--gain", 12, "--antenna", "B")
    assert Path("out").read_bytes() == DATA
    assert LOG.read_text().splitlines() == ["4.3392e+08 2e+06 12 B", "closed"]
    cli("rx", *radio())
    assert "automatic" in LOG.read_text()


def test_a_hackrf_below_its_minimum_rate_gets_a_warning(signal_samples):
    signal_samples.tofile("ether")
    assert "2 million" in cli("rx", *radio("like=hackrf"), "--rate", "1M").errors


def test_an_overflow_is_reported_and_costs_one_frame(signal_samples):
    signal_samples.tofile("ether")
    done = cli("rx", *radio("overflow_at=24000"), *WEAK, status=1)
    assert done.errors.strip().endswith("missing bytes 782 to 1,172")
    assert "overflows            1" in done.stdout.decode()


def test_an_underflow_that_the_driver_reports_is_counted():
    assert cli_json("tx", "in", *radio("underflow_at=8192"))["underflows"] >= 1


def test_an_underflow_that_the_driver_does_not_report_is_counted():
    """Frame format 1 cannot pause."""
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    process = subprocess.Popen(command("tx", "-", "--air", 1, *radio()), **pipes)
    process.stdin.write(DATA)
    process.stdin.flush()
    wait_until(lambda: Path("ether").exists() and Path("ether").stat().st_size > 600_000)
    time.sleep(0.3)
    said, warned = process.communicate(DATA)
    assert (process.returncode, b"ran out of samples" in warned) == (0, True)
    assert b"underflows  0" not in said


def test_what_a_silent_pipe_gave_goes_on_the_air_of_a_device_with_large_buffers():
    process = subprocess.Popen(
        command("tx", "-", "--json", *radio("buffer=131072")),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    )

    def received():
        samples = np.fromfile("ether", np.complex64) if Path("ether").exists() else []
        return time.sleep(0.1) or receive(np.pad(samples, 1), "64,57", "qpsk")[0]

    for count in (1, 2):
        process.stdin.write(b"line")
        process.stdin.flush()
        wait_until(lambda count=count: received() == count * b"line")
    process.communicate()
    assert process.returncode == 0


def test_a_device_fills_its_gaps_from_the_next_pass_and_stops_when_the_file_is_complete():
    cli("tx", "in", "--to", "ether", "--repeat", 2, *LINK)
    assert cli_json("rx", "-o", "out", *radio("overflow_at=24000"), *WEAK)["frames_lost"] > 0
    assert Path("out").read_bytes() == DATA


def start(folder, arguments, behaviour):
    folder.mkdir(exist_ok=True)
    (folder / "in").write_bytes(DATA)
    return subprocess.Popen(
        command(*arguments, *radio(behaviour)),
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


CAUSES = {
    "fails=throw,fails_at=setup": "Unable to create buffer",
    "fails=hang,fails_at=setup": "no samples",
    "fails=error,fails_at=activate": "STREAM_ERROR",
    "fails=timeout,fails_at=50000": "no samples",
    "fails=error,fails_at=50000": "STREAM_ERROR",
    "fails=throw,fails_at=50000": "Unable to create buffer",
    "fails=hang,fails_at=50000": "no samples",
    "fails=overflow,fails_at=50000": "no samples",
}


@pytest.mark.parametrize("arguments", [["tx", "in"], ["rx", "-o", "out"]], ids=["tx", "rx"])
def test_a_device_that_fails_is_named_with_the_cause(arguments, signal_samples):
    # The cases run in parallel, since each spends most of its time waiting.
    folders = {behaviour: Path(str(index)) for index, behaviour in enumerate(CAUSES)}
    for folder in folders.values():
        folder.mkdir()
        signal_samples.tofile(folder / "ether")
    running = {
        behaviour: start(folder, arguments, behaviour) for behaviour, folder in folders.items()
    }
    for behaviour, process in running.items():
        said, warned = process.communicate(timeout=60)
        assert (behaviour, process.returncode, "sent" in said) == (behaviour, 1, False)
        assert f"the device driver=file_radio,path=ether,{behaviour} failed" in warned
        assert CAUSES[behaviour] in warned
        assert len(warned.splitlines()) <= 4, warned
        if arguments[0] == "rx" and "50000" in behaviour:
            assert (folders[behaviour] / "out.partial").read_bytes() == DATA[: 5 * 391]


@pytest.mark.parametrize("when", ["make", "setup", "50000"])
@pytest.mark.parametrize("arguments", [["tx", "in"], ["rx", "-o", "out"]], ids=["tx", "rx"])
def test_ctrl_c_ends_a_command_whose_driver_hangs(arguments, when):
    process = start(Path(), arguments, f"fails=hang,fails_at={when}")
    wait_until(lambda: LOG.exists() and "failed" in LOG.read_text())
    process.send_signal(signal.SIGINT)
    warned = process.communicate(timeout=20)[1]
    assert process.returncode != 0
    assert "failed" not in warned and "Traceback" not in warned
    assert list(Path().glob("*out*")) == []
