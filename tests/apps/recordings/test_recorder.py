"""tx writes the format that a file's name implies, and rx reads the file back."""

import bz2
import gzip
import io
import json
import lzma
import re
import struct
import subprocess
import tarfile
import wave
import zipfile
from pathlib import Path

import numpy as np
import pytest
from scipy.io import wavfile

from bmpgmdd._apps.common.link_settings import LinkSettings
from bmpgmdd._apps.recordings import formats, samples, wav
from bmpgmdd._apps.recordings.sigmf import describe
from helpers import ROOT, cli

LINK = LinkSettings.combine({"code": "32,26", "sample_rate": 48_000.5, "sps": 3})
SAMPLES = np.random.default_rng(0).uniform(-0.9, 0.9, 6000).astype("f4").view(np.complex64)
UNPACK = {".gz": gzip, ".tgz": gzip, ".xz": lzma, ".bz2": bz2}


def record(name, format_name=None):
    with formats.Recorder(Path(name), format_name, LINK, None).open() as write:
        write(SAMPLES[:1000])
        write(SAMPLES[1000:])
    data, module = Path(name).read_bytes(), UNPACK.get(Path(name).suffix.lower())
    return module.decompress(data) if module else data


def assert_reads_back(name, given):
    recording = formats.open_recording(Path(name), None)
    with recording.open() as file:
        data = b"".join(iter(lambda: file.read(4096), b""))[: recording.size]
    assert recording.settings(given) == LINK
    assert recording.sample_format.decode(np.frombuffer(data, np.uint8)) == pytest.approx(
        SAMPLES, abs=0.01
    )


@pytest.mark.parametrize(
    "name",
    [
        "a.sigmf",
        "a.sigmf.gz",
        "a.sigmf.xz",
        "a.sigmf.bz2",
        "a.sigmf.zip",
        "a.xz",
        "a.zip",
        "a.tgz",
        "PK.SIGMF",
        "BZh91AY.tar",
    ],
)
def test_an_archive_holds_a_sigmf_recording(name):
    data = io.BytesIO(record(name))
    if name.endswith(".zip"):
        with zipfile.ZipFile(data) as packed:
            meta, held = map(packed.read, packed.namelist())
    else:
        with tarfile.open(fileobj=data, mode="r:") as packed:
            meta, held = (packed.extractfile(member).read() for member in packed)
    assert (json.loads(meta)["global"]["bmpgmdd:code"], held) == ("32,26", SAMPLES.tobytes())
    assert_reads_back(name, {})
    assert [path.name for path in Path().iterdir() if path.is_file()] == [name]


def test_the_extensions_definition_has_every_field_that_is_written():
    written = json.loads(describe(LINK, samples.CF32, None))["global"]
    defined = re.findall(
        r"(?m)^\| `(bmpgmdd:\w+)`", (ROOT / "docs/reference/bmpgmdd.sigmf-ext.md").read_text()
    )
    assert defined == [key for key in written if key.startswith("bmpgmdd:")]


def test_the_sigmf_package_opens_an_archive():
    import sigmf

    record("a.sigmf")
    assert np.array_equal(sigmf.fromfile("a.sigmf").read_samples(), SAMPLES)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("format_name", "kind"), [(None, "i2"), ("cu8", "u1"), ("cf32", "f4")])
def test_a_wav_file_has_i_and_q_and_the_links_settings(format_name, kind):
    record("a.WAV", format_name)
    rate, held = wavfile.read("a.WAV")
    assert (rate, held.shape, held.dtype) == (48_000, (3000, 2), kind)
    assert_reads_back("a.WAV", {})


def test_a_wav_file_that_was_resampled_with_its_comment_has_the_new_rate():
    data = record("a.wav")
    with wave.open("a.wav") as file:
        assert file.getnframes() == 3000
    Path("a.wav").write_bytes(data.replace(struct.pack("<I", 48_000), struct.pack("<I", 96_001)))
    assert formats.open_recording(Path("a.wav"), None).settings({}).sps == pytest.approx(6)


@pytest.mark.parametrize("name", ["a.wav", "a.wav.gz"])
def test_a_wav_file_has_the_plain_header_of_44_bytes(name):
    data, size = record(name), 4 * len(SAMPLES)
    fields = (
        b"RIFF",
        len(data) - 8,
        b"WAVE",
        b"fmt ",
        16,
        1,
        2,
        48_000,
        192_000,
        4,
        16,
        b"data",
        size,
    )
    assert struct.unpack_from("<4sI4s4sIHHIIHH4sI", data) == fields
    assert np.frombuffer(data, "<i2", 10, 44) / 32767 == pytest.approx(
        SAMPLES[:5].view("f4"), abs=1e-4
    )


def test_a_wav_file_over_four_gigabytes_is_rf64():
    size, comment = 5 * 10**9, describe(LINK, samples.CF32, None)
    with Path("a.wav").open("wb") as file, wav.writing(file, samples.CF32, 1e6, comment):
        file.seek(size - 8, io.SEEK_CUR)  # The hole takes no disk space.
        file.write(SAMPLES[:1].tobytes())
    recording = formats.open_recording(Path("a.wav"), None)
    with recording.open() as file:
        assert file.tell() + recording.size == 44 + size and recording.size % 8 == 0
        file.seek(recording.size - 8, io.SEEK_CUR)
        assert file.read(8) == SAMPLES[:1].tobytes()
    assert recording.stated["code"] == "32,26"


@pytest.mark.parametrize(
    "line",
    [
        "tx --to a.wav; cat a.wav | rx --from - --format wav",
        "tx --to a.wav; rx --from - --format wav < a.wav",
        "tx --to a.wav; gzip a.wav; rx --from a.wav.gz",
        "tx --audio 1500 --to - | rx --audio 1500 --from -",
        "tx --audio 1500 --to - >> a.wav; rx --audio 1500 --from a.wav",
    ],
)
def test_the_links_settings_in_a_wav_file_arrive_by_any_way(line):
    Path("in").write_bytes(b"hello")
    line = line.replace("tx", "bmpgmdd tx in --code 32,26").replace("rx", "bmpgmdd rx -o out")
    subprocess.run(["bash", "-ec", line], check=True, capture_output=True)
    assert Path("out").read_bytes() == b"hello"


@pytest.mark.parametrize(
    ("name", "size"), [("a", 8), ("a.bin", 8), ("a.cu8", 2), ("a.cf32.gz", 8), ("a.cs16.xz", 4)]
)
def test_a_raw_file_needs_only_the_links_flags(name, size):
    assert len(record(name)) == size * len(SAMPLES)
    assert_reads_back(name, {"code": "32,26", "sample_rate": 48_000.5, "sps": 3})


def test_a_compressed_wav_file_is_one():
    assert record("a.wav.gz").startswith(b"RIFF")
    assert_reads_back("a.wav.gz", {})


@pytest.mark.parametrize("name", ["a.wav", "a.sigmf.gz", "a.zip"])
def test_raw_samples_under_another_name_still_open(name):
    """Releases up to 1.1 wrote raw samples under any name."""
    SAMPLES.tofile(name)
    assert_reads_back(name, {"code": "32,26", "sample_rate": 48_000.5, "sps": 3})


@pytest.mark.parametrize("kind", ["u1", "i1", "<i2", "<f8", ">f4"])
@pytest.mark.parametrize("size", [3, 100])
def test_only_floats_are_taken_for_floats(kind, size):
    values = np.random.default_rng(0).normal(0, size, 4096).clip(-127, 127) + 128 * (kind == "u1")
    assert not samples.look_like_floats(values.astype(kind).tobytes()[:4096])


@pytest.mark.parametrize("name", ["air.wav", "air.sigmf.xz"])
def test_the_commands_need_no_flag_between_them(name):
    cli("tx", "-", "--to", name, "--code", "32,26", "--modulation", "qpsk", input=b"hello")
    assert cli("rx", "--from", name, "-o", "-").stdout == b"hello"


@pytest.mark.parametrize(
    ("name", "format_name", "cause"),
    [("a.wav", "ci8", "cannot hold ci8"), ("a.sigmf.zst", None, "does not write .zst")],
)
def test_what_cannot_be_written_as_named_is_refused(name, format_name, cause):
    with pytest.raises(ValueError, match=cause):
        record(name, format_name)
