"""What a recording holds, from its contents, its name and the user's flags."""

import contextlib
import re
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any, BinaryIO

from bmpgmdd import _text_files

from ..common import files
from . import archives, samples, sigmf, wav
from .settings import LinkSettings

FORMAT_NAMES = (*samples.NAMES, "wav")
_GQRX_NAME = re.compile(r"gqrx_\d{8}_\d{6}_\d+_([1-9]\d{0,11})_fc\b")
_OTHER_FILES = {
    rb"\x89PNG\r\n|\xff\xd8\xff[\xe0\xe1]..(JFIF|Exif)|GIF8[79]a": "a picture",
    rb"%PDF-": "a PDF document",
    rb"\x7fELF[\x01\x02]": "a program",
    rb"PK\x03\x04|\x1f\x8b\x08[\x00\x08]|\xfd7zXZ|BZh\d1AY|\x28\xb5\x2f\xfd|.{257}ustar": (
        "an archive; rx reads those that are named NAME.sigmf, .sigmf.gz, .sigmf.xz or .sigmf.zip"
    ),
    rb"fLaC|OggS\x00|ID3[\x02-\x04]\x00|....ftyp": "compressed sound or video",
    rb"(\xef\xbb\xbf)?[\t\r\n -~]+\Z": "text",
}


@dataclass(frozen=True)
class Recording:
    path: Path
    sample_format: samples.SampleFormat
    settings: LinkSettings
    header_bytes: int = 0
    size: int | None = None  # of the samples; None reads to the end
    member: str | None = None  # of an archive

    @contextlib.contextmanager
    def open(self) -> Iterator[BinaryIO]:
        """At the first sample."""
        with (
            archives.open_member(self.path, self.member)
            if self.member
            else files.open_input(self.path) as file
        ):
            left = self.header_bytes
            while left > 0 and (skipped := len(file.read(min(left, 1 << 20)))):
                left -= skipped
            yield file


def open_recording(name: Path, format_name: str | None, given: Mapping[str, Any]) -> Recording:
    if not name.exists() and Path(f"{name}.sigmf-data").exists():
        name = Path(f"{name}.sigmf-data")
    if archives.is_named_so(name):
        recording = _in_archive(name, given)
    else:
        data, meta = sigmf.paths(name)
        if meta is not None and (format_name is None or meta.exists()):
            recording = _beside_metadata(data, meta, given)
        else:
            recording = _alone(data, format_name, given)
    if format_name not in (None, "wav") and samples.named(format_name) != recording.sample_format:
        raise ValueError(
            f"{name} has samples of type {recording.sample_format.name}, not {format_name}"
        )
    return recording


def _beside_metadata(data: Path, meta: Path, given: Mapping[str, Any]) -> Recording:
    found = sigmf.read(_text_files.read_text(meta), meta, given)
    data = meta.with_name(found.dataset or data.name)
    size = found.sample_bytes(data.stat().st_size) if data.is_file() else None
    return Recording(data, found.sample_format, found.settings, found.header_bytes, size)


def _in_archive(path: Path, given: Mapping[str, Any]) -> Recording:
    name, text, sizes = archives.read_metadata(path)
    found = sigmf.read(text.decode("utf-8-sig", errors="replace"), path, given)
    member = name.removesuffix("meta") + "data"
    if member not in sizes and found.dataset:
        member = name.removesuffix(PurePosixPath(name).name) + found.dataset
    if member not in sizes:
        raise ValueError(f"{path} lacks its samples, {member}")
    return Recording(
        path,
        found.sample_format,
        found.settings,
        found.header_bytes,
        found.sample_bytes(sizes[member]),
        member,
    )


def _alone(path: Path, format_name: str | None, given: Mapping[str, Any]) -> Recording:
    start = b""
    if path != files.STANDARD_STREAM and path.stat() and path.is_file():
        with path.open("rb") as file:
            start = file.read(4096)
    if format_name == "wav" or (start[:4] in wav.MAGICS and start[8:12] == b"WAVE"):
        return _in_wav(path, given)
    for pattern, kind in _OTHER_FILES.items():
        if re.match(pattern, start, re.DOTALL):
            raise ValueError(f"{path} holds no radio samples: it is {kind}")

    sample_format = samples.named(format_name) if format_name else samples.by_suffix(path)
    if gqrx := _GQRX_NAME.match(path.name):
        sample_format, given = (
            sample_format or samples.CF32,
            {"sample_rate": float(gqrx[1]), **given},
        )
    if sample_format is None:
        raise ValueError(
            f"{path} does not say how it holds its samples. Give --format: cu8 for rtl_sdr, "
            "ci8 for hackrf_transfer, cf32 for GNU Radio's file sink."
        )
    return Recording(path, sample_format, LinkSettings.of_recording(path, given))


def _in_wav(path: Path, given: Mapping[str, Any]) -> Recording:
    """A header's rate is only a default, since some recorders write a wrong one."""
    try:
        if path == files.STANDARD_STREAM:
            with open(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as pipe:
                header, skipped, size = wav.read_header(pipe), 0, None
        elif not path.is_file():
            raise ValueError("a WAV stream must come on standard input")
        else:
            with path.open("rb") as file:
                header, whole = wav.read_header(file), path.stat().st_size
                skipped, size = (
                    header.size,
                    whole - header.size - wav.trailing_bytes(file, header, whole),
                )
    except ValueError as error:
        raise ValueError(f"cannot read {path}: {error}") from None
    settings = LinkSettings.of_recording(path, {"sample_rate": header.sample_rate, **given})
    return Recording(path, header.sample_format, settings, skipped, size)
