"""WAV files, SigMF archives and Gqrx's names, intact and damaged."""

import contextlib
import gzip
import io
import json
import struct
import tarfile
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import wavfile

from bmpgmdd._apps.recordings import formats
from helpers import ROOT, cli, cli_json, random_bytes
from radio import impair, transmit

PARTS = np.random.default_rng(0).uniform(-0.9, 0.9, 400)
META = json.dumps(
    {
        "global": {"core:datatype": "cf32_le", "core:sample_rate": 48000},
        "captures": [{"core:frequency": 433920000}, {"core:frequency": 433920000.0}],
    }
)
MEMBERS = {
    "a/a.sigmf-data": PARTS.astype("<f4").tobytes(),
    "a/._a.sigmf-meta": b"",
    "a/a.sigmf-meta": META.encode(),
}


def read(name, format_name=None):
    recording = formats.open_recording(Path(name), format_name)
    room = np.zeros(10_000, np.uint8)
    with recording.open() as file:
        count = file.readinto(room[: recording.size])
    whole = count - count % recording.sample_format.size
    rate = recording.settings({"sps": 4}).sample_rate
    return rate, recording.sample_format.decode(room[:whole]).view("f4")


def wav(bits, *, length=None, kind=b"RIFF", after=b"", channels=2):
    """Returns a WAV file in the extensible format, with a chunk of odd size before the samples."""
    values = np.rint(PARTS * 2 ** (bits - 1) + 128 * (bits == 8)).astype("<i8")
    data = values.view(np.uint8).reshape(-1, 8)[:, : bits // 8].tobytes()
    size = len(data) if length is None else length
    layout = struct.pack(
        "<HHIIHHHHIH14x", 0xFFFE, channels, 48000, 0, channels * bits // 8, bits, 22, bits, 3, 1
    )
    chunks = [(b"fmt ", layout), (b"auxi", b"odd")]
    if kind == b"RF64":
        chunks, size = [(b"ds64", struct.pack("<QQQI", 0, size, 0, 0)), *chunks], 0xFFFFFFFF
    head = b"".join(
        struct.pack("<4sI", name, len(body)) + body + bytes(len(body) % 2) for name, body in chunks
    )
    return kind + bytes(4) + b"WAVE" + head + struct.pack("<4sI", b"data", size) + data + after


def archive(suffix, members=MEMBERS):
    held = io.BytesIO()
    if suffix == ".zip":
        with zipfile.ZipFile(held, "w", zipfile.ZIP_DEFLATED) as packed:
            for name, data in members.items():
                packed.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    else:
        with tarfile.open(fileobj=held, mode="w:" + suffix[1:]) as packed:
            for name, data in members.items():
                member = tarfile.TarInfo(name)
                member.size = len(data)
                packed.addfile(member, io.BytesIO(data))
    return held.getvalue()


@pytest.mark.parametrize("bits", [8, 16, 24, 32])
@pytest.mark.parametrize("kind", [b"RIFF", b"RF64"])
@pytest.mark.parametrize(
    "oddity",
    [{"after": b"LIST\3\0\0\0abc"}, {"length": 0}, {"length": 96}, {"length": 2**32 - 1}],
    ids=str,
)
def test_a_wav_file_gives_all_its_samples_and_no_more(bits, kind, oddity):
    Path("a.wav").write_bytes(wav(bits, kind=kind, **oddity))
    assert read("a.wav") == (48000, pytest.approx(PARTS, abs=0.012 if bits == 8 else 1e-4))


@pytest.mark.parametrize(
    ("kind", "values"),
    [
        # The decoders' outputs in the tables of ITU-T G.711, scaled to 16 bits.
        (7, {0xFF: 0, 0xFE: 8, 0xEF: 132, 0xCE: 988, 0x80: 32124, 0x00: -32124}),
        (6, {0xD5: 8, 0x55: -8, 0xC5: 264, 0xF5: 528, 0xAA: 32256, 0x2A: -32256}),
    ],
    ids=["mu-law", "A-law"],
)
def test_a_companded_wav_file_is_expanded(kind, values):
    layout = struct.pack("<4sIHHIIHHH", b"fmt ", 18, kind, 2, 8000, 16000, 2, 8, 0)
    Path("a.wav").write_bytes(b"RIFF\0\0\0\0WAVE" + layout + b"data\6\0\0\0" + bytes(values))
    assert read("a.wav") == (8000, pytest.approx(np.array([*values.values()]) / 32767))


@pytest.mark.parametrize("suffix", ["", ".gz", ".xz", ".zip"])
def test_an_archive_is_read_in_place(suffix):
    Path(f"a.sigmf{suffix}").write_bytes(archive(suffix))
    assert read(f"a.sigmf{suffix}") == (48000, pytest.approx(PARTS))
    assert [path.name for path in Path().glob("a*")] == [f"a.sigmf{suffix}"]


def test_a_gqrx_name_gives_the_rate_and_the_format():
    name = "gqrx_20240102_030405_433920000_1800000_fc.raw"
    PARTS.astype("f4").tofile(name)
    assert read(name) == (1.8e6, pytest.approx(PARTS))


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        ((ROOT / "docs/images/link.png").read_bytes(), "a picture"),
        (b"time,value\r\n0,1\r\n", "text"),
        (archive(".gz"), "an archive"),
        (wav(16, channels=1), "--audio"),
        (wav(16)[:30], "ends within"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_samples_is_named_as_such(contents, cause):
    Path("a.cf32").write_bytes(contents)
    with pytest.raises(ValueError, match=cause):
        read("a.cf32")


WHOLE = {"a.wav": wav(24, kind=b"RF64"), "b.wav": wav(16)} | {
    f"a.sigmf{suffix}": archive(suffix) for suffix in ("", ".gz", ".xz", ".zip")
}


@settings(max_examples=600)
@given(
    name=st.sampled_from(list(WHOLE)),
    edits=st.lists(
        st.tuples(st.integers(-200, 200) | st.integers(0, 4000), st.binary(min_size=1, max_size=4)),
        max_size=3,
    ),
    end=st.none() | st.integers(0, 4000),
)
def test_a_damaged_recording_is_read_or_refused_with_a_value_error(name, edits, end):
    data = bytearray(WHOLE[name])
    for place, put in edits:
        data[place % len(data) : place % len(data) + len(put)] = put
    Path(name).write_bytes(data[:end])
    with contextlib.suppress(ValueError):
        assert read(name)[0] > 0


def test_rx_takes_a_signal_from_beside_a_stronger_one_in_a_piped_wav():
    data = random_bytes(3000)
    ours, theirs = (transmit(part, "64,57", "qpsk", 10) for part in (data, bytes(3000)))
    received = impair(ours, "64,57", "qpsk", 8, sps=10, offset=-3.1)
    received += impair(theirs, "64,57", "qpsk", 60, sps=10, offset=-1.6, gain=10) + 2
    wavfile.write("a.wav", 1_000_000, (received.view("f4").reshape(-1, 2) * 2000).astype("i2"))
    link = ["--code", "64,57", "--modulation", "qpsk", "--symbol-rate", "100k", "--offset=-300k"]
    result = cli_json(
        "rx", "--from", "-", "--format", "wav", "-o", "out", *link, input=Path("a.wav").read_bytes()
    )
    assert Path("out").read_bytes() == data
    assert result["frequency_offset_hz"] == pytest.approx(-310e3, abs=100)


@pytest.mark.parametrize("name", ["a.sigmf", "a.sigmf.gz"])
def test_rx_reads_what_the_sigmf_package_archives(name):
    import sigmf

    cli("tx", "-", "--to", "air.sigmf-data", "--code", "64,57", input=b"archived")
    sigmf.fromfile("air.sigmf-meta").archive("a.sigmf")
    if name.endswith(".gz"):
        Path(name).write_bytes(gzip.compress(Path("a.sigmf").read_bytes()))
    assert cli("rx", "--from", name, "-o", "-").stdout == b"archived"


@pytest.mark.parametrize("how", [{}, {"create_archive": True}, {"create_ncd": True}], ids=str)
def test_two_real_channels_are_i_and_q_as_the_sigmf_package_converts_a_wav_file(how):
    from sigmf.convert.wav import wav_to_sigmf

    wavfile.write("a.wav", 48000, (PARTS * 32767).astype("i2").reshape(-1, 2))
    wav_to_sigmf("a.wav", "b", **how)
    name = "b.sigmf" if "create_archive" in how else "b.sigmf-meta"
    assert read(name) == (48000, pytest.approx(PARTS, abs=1e-4))


@pytest.mark.parametrize("first", ["PKTS", "PK\3\4", "BZh91AY"])
def test_a_tar_file_is_one_whatever_its_first_name_looks_like(first):
    Path("a.sigmf").write_bytes(archive("", {first: b"", **MEMBERS}))
    assert read("a.sigmf") == (48000, pytest.approx(PARTS))


@pytest.mark.parametrize("key", ["core:datatype", "core:dataset", "bmpgmdd:code", "bmpgmdd:@"])
def test_text_from_metadata_reaches_the_terminal_escaped(key):
    hostile = "\x1b]0;title\a\x9b2J\r\n\u202e"
    top = {"core:datatype": "cf32_le", key.replace("@", hostile): hostile}
    Path("a.sigmf-meta").write_text(json.dumps({"global": top}))
    said = cli("rx", "--from", "a.sigmf-meta", "--sps", 4, status=2).errors
    assert said[:-1].isprintable() and "]0;title" in said
