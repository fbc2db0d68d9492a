import argparse

import numpy as np
import pytest

from bmpgmdd import ProductCode
from bmpgmdd._apps.bit_files import reader
from bmpgmdd._apps.bit_files.scramblers import parse_scrambler
from files import SYNC, decoded, encoded, with_noise
from helpers import random_bytes

CCSDS = "additive:1,3,5,8:0xff"
G3RUH = "self-sync:12,17"
DATA = random_bytes(1200)


def bit_by_bit(bits, delays):
    """The textbook's self-synchronising scrambler."""
    line = [0] * max(delays)
    for bit in bits:
        line.append((bit + sum(line[-delay] for delay in delays)) % 2)
    return np.array(line[max(delays) :])


@pytest.mark.parametrize(
    ("kind", "published"),
    [(CCSDS, "ff480ec09a0d70bc"), ("additive:14,15:0x03f6", "03f6083430b8a393")],
)
def test_the_sequences_of_ccsds_and_dvb_are_the_published_ones(kind, published):
    assert np.packbits(parse_scrambler(kind).sequence(64)).tobytes().hex() == published


def test_an_additive_scrambler_starts_again_after_each_sync_word():
    flags = "--code", "dmr", "--sync", SYNC
    changes = encoded(DATA, *flags, "--scrambler", CCSDS) != encoded(DATA, *flags)
    assert (changes.reshape(100, -1) == np.r_[[0] * 32, parse_scrambler(CCSDS).sequence(196)]).all()


def test_a_self_synchronising_scrambler_runs_over_the_whole_line_or_all_the_data():
    flags = "--code", "dmr", "--sync", SYNC
    expected = bit_by_bit(encoded(DATA, *flags) > 0, (12, 17))
    assert np.array_equal(encoded(DATA, *flags, "--scrambler", G3RUH) > 0, expected)
    info = bit_by_bit(np.unpackbits(np.frombuffer(DATA, np.uint8)), (12, 17)).reshape(100, -1)
    line = encoded(DATA, "--code", "dmr", "--data-scrambler", G3RUH) > 0
    assert np.array_equal(line, ProductCode("dmr").encode(info).ravel())


@pytest.mark.parametrize("framing", [("--sync", "0b1110xx010010", "--gap", 3), ("--invert",)])
@pytest.mark.parametrize("line", [CCSDS, G3RUH, "self-sync:43"])
@pytest.mark.parametrize("data", [CCSDS, G3RUH])
def test_decode_undoes_what_encode_does(data, line, framing, monkeypatch):
    monkeypatch.setattr(reader, "_MOST_JUDGED_BYTES", 1025)  # The first read then splits a float.
    flags = "--code", "dmr", "--scrambler", line, "--data-scrambler", data, *framing
    assert decoded(with_noise(encoded(DATA, *flags), 0.4), *flags)[0] == DATA


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ccsds", "write additive:14,15"),
        ("self-sync:0,3", "from 1 to 1024"),
        ("self-sync:3,3", "different numbers"),
        ("additive:14,15:0xff", "first 15 bits"),
        ("additive:1,3:0x0", "not all of them 0"),
        ("additive:3,5,7,8:0xff480e", "which gives 1,3,5,8"),
    ],
)
def test_a_wrong_scrambler_is_refused_with_the_cause(text, cause):
    with pytest.raises(argparse.ArgumentTypeError, match=cause):
        parse_scrambler(text)
