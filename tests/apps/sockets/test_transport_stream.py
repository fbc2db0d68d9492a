"""The manual's recipe for an MPEG transport stream, with a pipe in place of the radios."""

import re
import shlex
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from helpers import ROOT, command
from sockets import listening


def from_the_manual(start):
    """Returns the arguments of the recipe's command, without the device's flags."""
    recipe = (ROOT / "docs/guides/link-tests.md").read_text().split("### An MPEG")[1]
    return shlex.split(re.search(rf"{start} (.*?)( --device.*)?\n", recipe)[1])


def ffmpeg(*arguments):
    return subprocess.check_output(["ffmpeg", "-v", "error", "-nostdin", *arguments], text=True)


def pictures_in(name):
    return re.findall(r"\w{32}$", ffmpeg("-i", name, "-f", "framemd5", "-"), re.MULTILINE)


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="./run installs ffmpeg only on Debian")
def test_every_picture_arrives(udp):
    ffmpeg("-f", "lavfi", "-i", "testsrc=duration=1:size=320x240:rate=25", "video.mp4")
    *encoding, url = from_the_manual("\nffmpeg")
    ffmpeg(*encoding[1:], "sent.ts")  # This leaves out -re, which only keeps the pace.
    sending = [each.replace("5000", "0") for each in from_the_manual("bmpgmdd tx")]
    port = str(udp.getsockname()[1])
    receiving = [each.replace("5001", port) for each in from_the_manual("bmpgmdd rx")]
    with (
        listening("tx", *sending, "--to", "-") as (tx, address),
        subprocess.Popen(command("rx", *receiving, "--from", "-", "--sps", 4), stdin=tx.stdout),
    ):
        try:
            ffmpeg(*encoding, url.replace("5000", str(address[1])))
            received = b""
            while len(received) < Path("sent.ts").stat().st_size:
                received += udp.recv(1316)
        finally:
            tx.send_signal(signal.SIGINT)
    Path("received.ts").write_bytes(received)
    assert len(pictures := pictures_in("received.ts")) == 25 and pictures == pictures_in("sent.ts")
