"""Files that come more than once, and pipes that stay open."""

import contextlib
import io
import os
import select
import subprocess
import time
from pathlib import Path

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from bmpgmdd._apps.common.flowgraph import Flowgraph, Reader
from bmpgmdd._apps.rx.assembly import Assembly
from gnuradio import blocks
from helpers import cli, cli_json, command, random_bytes

DATA = random_bytes(4000)
LINK = ["--code", "64,57", "--sps", 2, "--format", "cf32"]
FRAME = 2 * (128 + 4256)


def sent(data, *flags):
    Path("in").write_bytes(data)
    return np.frombuffer(cli("tx", "in", "--to", "-", *LINK, *flags).stdout, np.complex64).copy()


def test_later_passes_fill_the_gaps_of_a_receiver_that_joins_late_in_a_file_or_a_pipe():
    air = sent(DATA, "--repeat", 3)
    air[13 * FRAME : 14 * FRAME] = 0
    air[5 * FRAME :].tofile("air")
    assert cli_json("rx", "--from", "air", "-o", "out", *LINK)["frames_lost"] > 0
    assert Path("out").read_bytes() == cli("rx", "--from", "air", "-o", "-", *LINK).stdout == DATA


def test_another_file_between_two_passes_is_left_out():
    ours, theirs = sent(DATA), sent(DATA[:3000] + bytes(1000))
    np.r_[ours[6 * FRAME :], theirs].tofile("air")
    assert "second transmission" in cli("rx", "--from", "air", "-o", "out", *LINK, status=1).errors
    assert Path("out.partial").read_bytes() == bytes(6 * 391) + DATA[6 * 391 :]
    np.r_[ours[6 * FRAME :], theirs, sent(DATA)].tofile("air")
    assert cli("rx", "--from", "air", "-o", "-", *LINK).stdout == DATA


def test_rx_stops_when_the_file_is_complete_though_the_passes_never_end():
    quiet = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(
        command("tx", "-", "--to", "-", "--repeat", 0, *LINK), stdin=subprocess.PIPE, **quiet
    ) as sender:
        sender.stdin.write(DATA)
        sender.stdin.close()
        assert cli("rx", "--from", "-", "-o", "-", *LINK, stdin=sender.stdout).stdout == DATA
        sender.kill()


def test_what_enters_tx_leaves_rx_while_the_pipe_stays_open():
    quiet = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "bufsize": 0}
    sender = subprocess.Popen(
        command("tx", "-", "--to", "-", *LINK), stdin=subprocess.PIPE, **quiet
    )
    receiver = subprocess.Popen(
        command("rx", "--from", "-", "-o", "-", *LINK), stdin=sender.stdout, **quiet
    )
    for part in (b"a", DATA[:391], DATA[:1000], b"z"):
        sender.stdin.write(part)
        got = b""
        while len(got) < len(part) and select.select([receiver.stdout], [], [], 20)[0]:
            got += receiver.stdout.read(4096)
        assert got == part
    sender.stdin.close()
    assert (sender.wait(20), receiver.wait(20), receiver.stdout.read()) == (0, 0, b"")


def test_an_idle_pipe_is_watched_without_the_schedulers_pause():
    """The scheduler's pause always lasts 250 ms, so one shorter interval proves its absence."""
    looks = []

    class Watched(Reader):
        def _is_ready(self, _seconds):
            return looks.append(time.monotonic())

    graph = Flowgraph()
    reader = Watched(graph, io.BytesIO())
    graph.connect(reader, blocks.null_sink(1))
    graph.run_watched(lambda: len(looks) > 8)
    assert np.diff(looks[3:]).min() < 0.2


@given(st.lists(st.tuples(st.integers(0, 60), st.integers(1, 20)), max_size=12), st.booleans())
def test_parts_in_any_order_end_up_in_place_and_the_gaps_are_the_rest(parts, is_pipe):
    data, held = DATA[:80], np.zeros(80, bool)
    reader, writer = os.pipe()
    with contextlib.ExitStack() as stack:
        pipe = stack.enter_context(io.FileIO(writer, "w"))
        assembly = Assembly(pipe if is_pipe else stack.enter_context(Path("out").open("wb")), stack)
        for start, length in parts:
            assembly.add(start, data[start : start + length], may_come_again=True)
            held[start : start + length] = True
        assembly.finish()
    with io.FileIO(reader) as pipe:
        written = pipe.read() if is_pipe else Path("out").read_bytes().ljust(80, b"\0")
    values = np.frombuffer(data, np.uint8)
    assert written == (values[held] if is_pipe else values * held).tobytes()
    missing = [i for start, end in assembly.ranges.gaps(80) for i in range(start, end)]
    assert missing == np.flatnonzero(~held).tolist()
