"""rx gives a file its name, and the status 0, only if it is exactly what was sent."""

import json
import os
import resource
import shutil
import signal
import subprocess
import threading
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from bmpgmdd._apps.main import main
from frames import CAPACITY, CODE, FIRST, FULL, LAST, PACKET, STORED, stored, stream_1, stream_2
from frames import frame_2 as frame
from helpers import cli, command, random_bytes
from radio import modulate

LINK = ["--code", CODE, "--sps", "2"]
TEXT = b"All work and no play. " * 20
# tx reads about 400,000 bytes before a full output pipe blocks it.
BEYOND_THE_BUFFERS = 600_000


@pytest.fixture
def rx(capfdbinary):
    """Runs the command in this process, on a recording of some frames."""

    def run(frames, *flags, to="out"):
        for path in Path().glob("out*"):
            path.unlink()
        modulate(frames, CODE).tofile("air.cf32")
        status = main(["rx", "--from", "air.cf32", *LINK, *flags, *(["-o", to] if to else [])])
        said = capfdbinary.readouterr()
        kept = {path.name: path.read_bytes() for path in Path().glob("out*")}
        return SimpleNamespace(status=status, files=kept, out=said.out, errors=said.err.decode())

    usual = signal.getsignal(signal.SIGTERM)
    yield run
    signal.signal(signal.SIGTERM, usual)


# Some files end on a frame boundary, one is empty, and some differ only in length or in one byte.
FILES = [TEXT[:138], TEXT[:207], TEXT[:210], b"", bytes(138), TEXT[:100] + b"!" + TEXT[101:207]]
STREAMS = [
    *map(stored, FILES),
    *(stream_2(identity, data) for identity, data in enumerate(FILES, 1)),
    *map(stream_1, FILES),
    [frame(1, number, number, b"packet", PACKET | FIRST | LAST) for number in range(3)],
]
pieces = st.builds(
    lambda stream, picks: [stream[pick % len(stream)] for pick in picks] if picks else stream,
    st.sampled_from(STREAMS),
    st.lists(st.integers(0, 3), max_size=4) | st.sampled_from([[-1], [0, 1], [2, 3], [0, 1, 2]]),
)


@settings(max_examples=100)
@given(splice=st.lists(pieces, min_size=1, max_size=4), to=st.sampled_from(["out", "-"]))
@example(splice=[STREAMS[0][-1:], STREAMS[5][:2]], to="out")
def test_status_0_means_that_the_output_is_one_of_the_inputs(rx, splice, to):
    done = rx([each for piece in splice for each in piece], to=to)
    assert done.status in (0, 1)
    assert ("out" in done.files) == (done.status == 0 and to == "out")
    if done.status == 0:
        assert done.files.get("out", done.out) in FILES


KINDS = {"stored": stored, "live": lambda data: stream_2(len(data), data), "air 1": stream_1}


@pytest.mark.parametrize("before", KINDS)
@pytest.mark.parametrize("kind", KINDS)
def test_the_empty_end_of_one_stream_says_nothing_of_the_next(rx, before, kind):
    end, ours = KINDS[before](bytes(2 * CAPACITY))[-1:], KINDS[kind](TEXT)
    cut = rx(end + ours[:2])
    assert (cut.status, cut.files) == (1, {"out.partial": TEXT[: 2 * CAPACITY]})
    whole = rx(end + ours)
    assert (whole.status, whole.files) == (0, {"out": TEXT})


def test_the_empty_end_of_a_file_counts_for_its_next_pass(rx):
    *body, end = stored(FILES[0])
    assert rx([end, *body]).files == {"out": FILES[0]}


def test_packets_before_a_file_do_not_take_its_place_but_reach_a_pipe(rx):
    assert rx(STREAMS[-1] + stored(TEXT)).files == {"out": TEXT}
    modulate(STREAMS[-1], CODE).tofile("air.cf32")
    assert cli("rx", "--from", "air.cf32", *LINK, "-o", "-", status=1).stdout == 3 * b"packet"


@pytest.mark.parametrize("to", ["out", "-", None])
@pytest.mark.parametrize("order", [1, -1], ids=["forwards", "backwards"])
def test_a_file_that_does_not_match_its_hash_is_rejected(rx, to, order):
    changed = TEXT[:300] + b"?" + TEXT[301:]
    assert rx(stored(TEXT)[::order], to=to).status == 0
    done = rx(stored(changed, of=TEXT)[::order], to=to)
    assert (done.status, "do not match its hash" in done.errors) == (1, True)
    assert done.files == ({"out.partial": changed} if to == "out" else {})


def test_two_streams_with_one_identity_are_told_apart_where_they_overlap(rx):
    ours, theirs = stream_2(7, TEXT), stream_2(7, TEXT.upper())
    assert rx(ours[1:] + theirs).status == rx(ours[:3] + theirs).status == 1
    assert rx(ours + theirs).files == rx(ours[1:] + ours).files == {"out": TEXT}


@pytest.mark.parametrize("flags", [0, STORED])
def test_a_frame_that_claims_a_terabyte_is_left_out(rx, flags):
    bogus = frame(9, 0, 10**12, FULL, flags | LAST)
    alone = rx([bogus])
    assert (alone.status, alone.files, "--max-size" in alone.errors) == (1, {}, True)
    assert rx([bogus, *stream_2(9, TEXT)]).files == {"out": TEXT}


def test_the_limit_on_the_size_can_be_set(rx):
    assert rx(stored(TEXT), "--max-size", "440").files == {"out": TEXT}
    assert rx(stored(TEXT), "--max-size", "439").files == {"out.partial": TEXT[: 6 * CAPACITY]}


def test_a_file_that_the_disk_has_no_room_for_is_kept_as_far_as_it_came(rx, monkeypatch):
    usage = shutil.disk_usage(".")._replace(free=10**6)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    done = rx([frame(9, 0, 0, FULL, FIRST), frame(9, 1, 10**11, FULL)], "--max-size", "1T")
    assert (done.status, done.files) == (1, {"out.partial": FULL})
    assert "no room on the disk: the file has 100,000,000,069 bytes or more" in done.errors


def test_a_disk_that_fills_keeps_what_it_took():
    modulate(stored(TEXT), CODE).tofile("air.cf32")
    done = cli(
        *("rx", "--from", "air.cf32", *LINK, "-o", "out"),
        status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (400, resource.RLIM_INFINITY)),
    )
    assert "File too large" in done.errors and not Path("out").exists()
    assert Path("out.partial").read_bytes() == TEXT[:400]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_ctrl_c_on_a_pipe_keeps_all_that_had_arrived(stop):
    data = random_bytes(100 * CAPACITY)
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(
        command("rx", "--from", "-", *LINK, "-o", "out", "--json"), **pipes
    ) as rx:
        # More than a pipe holds follows the frames, so rx has read them when the write returns.
        rx.stdin.write(modulate(stored(data)[:70], CODE).tobytes() + bytes(1 << 17))
        rx.stdin.flush()
        rx.send_signal(stop)
        assert rx.wait(20) == 130
        assert json.load(rx.stdout)["missing"] == [[70 * CAPACITY, None]]
    assert [path.name for path in Path().glob("*out*")] == ["out.partial"]
    assert Path("out.partial").read_bytes() == data[: 70 * CAPACITY]


def test_ctrl_c_ends_rx_though_its_output_has_stalled():
    cli("tx", "-", "--to", "air.wav", "--modulation", "qpsk", "--sps", 2, input=bytes(200_000))
    pipes = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command("rx", "--from", "air.wav", "-o", "-"), bufsize=0, **pipes) as rx:
        rx.stdout.read(1)
        rx.send_signal(signal.SIGINT)
        assert rx.wait(30) == 130


def overwrite(file):
    """Changes three bytes in place, and restores the file's time stamp."""
    times = file.stat()
    with file.open("r+b") as opened:
        opened.seek(-1000, os.SEEK_END)
        opened.write(b"new")
    os.utime(file, ns=(times.st_atime_ns, times.st_mtime_ns))


def send_while(change, size, *flags):
    """Changes the file during tx. Returns the status and errors of tx, and the status of rx."""
    link = ["--code", "128,120", "--modulation", "qpsk", "--sps", 2]
    Path("in").write_bytes(bytes(size))
    pipes = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE)
    tx = subprocess.Popen(command("tx", "in", "--to", "-", *link, *flags), bufsize=0, **pipes)
    first = tx.stdout.read(8)
    change(Path("in"))
    rest, said = tx.communicate()
    rx = subprocess.run(command("rx", "--from", "-", *link), input=first + rest, **pipes)
    return tx.returncode, said.decode(), rx.returncode


@pytest.mark.parametrize("air", [1, 2])
@pytest.mark.parametrize(
    "change", [overwrite, lambda file: os.truncate(file, 550_000)], ids=["rewritten", "cut"]
)
def test_tx_stops_short_of_the_end_of_a_file_that_changes(change, air):
    sent, said, received = send_while(change, BEYOND_THE_BUFFERS, "--air", air)
    assert (sent, "in changed while it was being sent" in said, received) == (1, True, 1)


def test_tx_stops_when_a_file_changes_between_its_repetitions():
    assert send_while(overwrite, 2000, "--repeat", 0)[0] == 1


def test_a_new_time_stamp_alone_is_no_change():
    assert send_while(Path.touch, BEYOND_THE_BUFFERS)[::2] == (0, 0)


def test_tx_does_not_end_a_stream_whose_input_fails():
    """Reading a terminal that was hung up raises an error, whereas a closed pipe only ends."""
    reading, writing = os.openpty()
    writer = threading.Thread(target=lambda: (os.write(writing, TEXT), os.close(writing)))
    writer.start()
    done = cli("tx", "-", "--to", "-", *LINK, stdin=reading, status=1)
    os.close(reading)
    assert "Input/output error" in done.errors
    np.frombuffer(done.stdout, np.uint8).tofile("air.cf32")
    cli("rx", "--from", "air.cf32", *LINK, status=1)
