import pytest
from hypothesis import given
from hypothesis import strategies as st

from bmpgmdd._apps.sockets import kiss

# These bytes are FEND, FESC, and the two that follow FESC.
PACKETS = st.lists(st.sampled_from(b"\xc0\xdb\xdc\xdd\0a"), max_size=8).map(bytes)


def test_a_frame_has_the_escapes_of_the_protocol():
    assert kiss.encode(b"a\xc0\xdb\xdc") == b"\xc0\x00a\xdb\xdc\xdb\xdd\xdc\xc0"


@given(st.lists(PACKETS), st.integers(1, 9))
def test_packets_come_back_however_the_stream_is_cut(packets, size):
    stream, parser = b"".join(map(kiss.encode, packets)), kiss.Parser()
    pieces = (stream[first : first + size] for first in range(0, len(stream), size))
    assert [packet for piece in pieces for packet in parser.feed(piece)] == packets
    assert parser.finish() == []


@pytest.mark.parametrize(
    "frame",
    [b"\xc0\0a\xdbb", b"\xc0\0a\xdb", b"\0no start", b"\xc0\x10port 1", b"\xc0\0" + bytes(300_000)],
    ids=["a wrong escape", "half an escape", "no FEND", "another port", "too long"],
)
def test_a_malformed_frame_is_reported_and_the_next_one_arrives(frame):
    parser = kiss.Parser()
    assert parser.feed(frame) + parser.feed(kiss.encode(b"next")) == [None, b"next"]


def test_commands_are_no_packets_and_an_unfinished_frame_is_malformed():
    parser = kiss.Parser()
    assert parser.feed(b"\xc0\x01\x32\xc0\xc0\xff\xc0\0cut") == []
    assert parser.finish() == [None]
