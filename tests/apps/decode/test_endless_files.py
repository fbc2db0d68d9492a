"""Files of an endless stream."""

import numpy as np
import pytest

from bmpgmdd import OfecCode
from bmpgmdd._apps.encode import command as encode
from files import SYNC, decoded, encoded, run, with_noise
from helpers import random_bytes

FLAGS = "--code", "ofec:continuous"


def test_a_stream_carries_on_from_piece_to_piece(monkeypatch):
    monkeypatch.setattr(encode, "_PIECE_BITS", 100_000)
    data = random_bytes(300 * 444)
    line = encoded(data, *FLAGS)
    info = np.unpackbits(np.frombuffer(data, np.uint8)).reshape(300, -1)
    assert np.array_equal(line > 0, OfecCode("ofec:continuous").encode(info).ravel())

    out, report = decoded(with_noise(line, 0.4), *FLAGS, status=1)
    assert report["failed_ranges"] == [[0, 19], [290, 299]]
    assert report["causes"]["unchecked"] == 30
    assert len(out) == len(data) and out[20 * 444 : 290 * 444] == data[20 * 444 : 290 * 444]


def test_both_commands_refuse_a_sync_word():
    for command, data in (encoded, b"1"), (decoded, np.ones(5000)):
        with pytest.raises(ValueError, match=r"--sync needs frames .* ofec=256:crc16"):
            command(data, "--code", "ofec:continuous:crc16", "--sync", SYNC)


def test_link_refuses_a_stream_whose_ends_would_spoil_the_file():
    with pytest.raises(ValueError, match="needs frames"):
        run("link", *FLAGS)
