"""A burst that is built from docs/reference/waveform.md alone is the transmitter's."""

from pathlib import Path

import numpy as np
import pytest

import frames
import waveform
from flowgraphs import pdu, post, wait_until
from gnuradio import blocks, bmpgmdd, gr
from helpers import ROOT, cli
from radio import receive, transmit

# Each component's m, t and k.
CODES = {"32,26": (5, 1, 26), "64,51": (6, 2, 51), "128,113": (7, 2, 113), "256,239": (8, 2, 239)}
TEXT = b"The quick brown fox jumps over the lazy dog. "


def from_the_page(infos, code="32,26", modulation="bpsk", sps=2, rolloff=0.35, version=2):
    matrices = [waveform.encode(info, *CODES[code][:2]) for info in infos]
    sent = [waveform.interleave(each) if version == 2 else each.ravel() for each in matrices]
    symbols = waveform.burst_symbols(sent, waveform.BITS[modulation], version)
    return waveform.burst_samples(symbols, sps, rolloff)


def assert_same_signal(samples, expected):
    """The transmitter's table of the pulse is good to 0.3%. One wrong bit would differ by 0.7."""
    assert len(samples) == len(expected)
    assert np.abs(samples - expected).max() < 0.01
    assert np.linalg.norm(samples - expected) < 0.003 * np.linalg.norm(expected)


@pytest.mark.parametrize("version", [2, 1])
@pytest.mark.parametrize(
    ("code", "modulation", "sps", "rolloff", "size"),
    [
        ("32,26", "bpsk", 4, 0.35, 100),
        ("32,26", "qpsk", 2.7, 1, 2 * 69),
        ("64,51", "qpsk", 5, 0.2, 0),
        ("128,113", "qpsk", 2, 0.5, 2000),
        ("256,239", "bpsk", 2, 0.35, 1000),
    ],
)
def test_a_stream(code, modulation, sps, rolloff, size, version):
    data, k = (TEXT * 50)[:size], CODES[code][2] ** 2
    infos = frames.stream_2(0x123456, data, k=k) if version == 2 else frames.stream_1(data, k)
    expected = from_the_page(infos, code, modulation, sps, rolloff, version)
    identity = 0x123456 if version == 2 else None
    sent = transmit(data, code, modulation, sps, version, rolloff=rolloff, identity=identity)
    assert_same_signal(sent, expected)
    assert receive(expected, code, modulation, sps, rolloff=rolloff)[0] == data


@pytest.mark.parametrize(
    ("code", "modulation", "size"),
    [
        ("32,26", "bpsk", 100),
        ("32,26", "8psk", 69),
        ("64,51", "16qam", 400),
        ("128,113", "qpsk", 2000),
        ("256,239", "bpsk", 50),
    ],
)
def test_a_stream_in_format_3(code, modulation, size):
    data, (m, t, k) = (TEXT * 50)[:size], CODES[code]
    parts = [
        waveform.signalled_frame(frame, m, t, waveform.BITS[modulation])
        for frame in frames.stream_3(0x123456, data, k * k)
    ]
    expected = waveform.burst_samples(waveform.burst_around(parts, 1, 3), 2, 0.35)
    assert_same_signal(transmit(data, code, modulation, 2, 3, identity=0x123456), expected)
    assert receive(expected, "64,57", "bpsk", 2)[0] == data


def test_a_file_that_is_sent_twice():
    Path("file").write_bytes(data := 2 * TEXT)
    cli("tx", "file", "--to", "sent.cf32", "--code", "32,26", "--sps", 2, "--repeat", 2)
    infos = 2 * frames.stored(data)
    assert_same_signal(np.fromfile("sent.cf32", np.complex64), from_the_page(infos))


def sent_by(transmitter, count):
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    graph.connect(transmitter, sink)
    graph.start()
    try:
        wait_until(lambda: len(sink.data()) >= count)
    finally:
        graph.stop()
        graph.wait()
    return np.array(sink.data())


def test_a_test_pattern():
    payload = np.packbits(waveform.prbs(4096, 8 * frames.CAPACITY)).tobytes()
    infos = [
        frames.frame_2(0, n, n * frames.CAPACITY, payload, frames.TEST_PATTERN | flags)
        for n, flags in enumerate([frames.FIRST, 0, frames.LAST])
    ]
    expected = from_the_page(infos)
    transmitter = bmpgmdd.transmitter("32,26", sps=2, source="test_pattern", test_frames=3)
    assert_same_signal(sent_by(transmitter, len(expected)), expected)


def test_two_packets_that_share_a_frame_and_one_that_needs_two():
    transmitter = bmpgmdd.transmitter("32,26", sps=2, source="pdus", identity=7)
    for packet in (b"one", b"three", 2 * TEXT):
        post(transmitter._framer, "pdus", pdu(packet))
    first, last, packet = frames.FIRST, frames.LAST, frames.PACKET
    shared = [frames.frame_2(7, 0, 0, b"\0\3one\0\5three", first | last | packet | 16)]
    long = [
        frames.frame_2(7, 1, 2, (2 * TEXT)[:69], first | packet),
        frames.frame_2(7, 2, 2, (2 * TEXT)[69:], last | packet),
    ]
    expected = np.r_[from_the_page(shared), from_the_page(long)]
    assert_same_signal(sent_by(transmitter, len(expected)), expected)


def test_the_values_that_the_page_gives_for_checking():
    page = (ROOT / "docs/reference/waveform.md").read_text()
    (info,) = frames.stream_2(0x123456, b"Hello")
    sent = waveform.interleave(waveform.encode(info, 5, 1))
    fields = waveform.header_fields(3, 20, 2 * [(32, 26, 1, 0x25)])[:104]
    for bits in (waveform.prbs(0, 64), info[:136], info[640:672], sent[:64], fields):
        assert np.packbits(bits).tobytes().hex(" ") in page
