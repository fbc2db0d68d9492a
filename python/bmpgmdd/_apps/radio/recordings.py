"""What a recording holds, from its contents, its name and the user's flags."""

import contextlib
import os
import re
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any, BinaryIO

from bmpgmdd import _text_files

from ..common import files
from . import archives, names, samples, sigmf, wav
from .settings import LinkSettings

START_BYTES = 4096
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
    is_compressed: bool = False
    start: bytes = b""  # what has been taken from a pipe already

    @contextlib.contextmanager
    def open(self) -> Iterator[BinaryIO]:
        """At the first sample, or after `start`."""
        open_whole = archives.open_compressed if self.is_compressed else files.open_input
        with (
            archives.open_member(self.path, self.member) if self.member else open_whole(self.path)
        ) as file:
            left = self.header_bytes
            while left > 0 and (skipped := len(file.read(min(left, 1 << 20)))):
                left -= skipped
            yield file


def open_recording(name: Path, format_name: str | None, given: Mapping[str, Any]) -> Recording:
    if not name.exists() and Path(f"{name}.sigmf-data").exists():
        name = Path(f"{name}.sigmf-data")
    data, meta = sigmf.paths(name)
    if meta is not None and (format_name is None or meta.exists()):
        recording = _beside_metadata(data, meta, given)
    elif name == files.STANDARD_STREAM:
        recording = _on_standard_input(format_name, given)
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
    """The contents decide before the name: releases up to 1.1 wrote raw samples under any."""
    name, start, is_compressed = names.parse(path), b"", False
    if path.stat() and path.is_file():
        with path.open("rb") as file:
            start = file.read(START_BYTES)
    elif name.is_archive and format_name is None:
        raise ValueError(f"cannot read {path}: an archive must be a regular file")
    if name.is_archive or name.compression:
        if is_compressed := archives.compression_of(start) is not None:
            start = archives.start_of_contents(path, START_BYTES)
        is_raw = is_compressed or format_name or samples.look_like_floats(start)
        if archives.is_tar(start) or archives.is_zip(start) or not is_raw:
            return _in_archive(path, given)
    if format_name == "wav" or (start[:4] in wav.MAGICS and start[8:12] == b"WAVE"):
        return _in_wav(path, is_compressed, given)
    for pattern, kind in _OTHER_FILES.items():
        if re.match(pattern, start, re.DOTALL):
            raise ValueError(f"{path} holds no radio samples: it is {kind}")

    sample_format = samples.named(format_name) if format_name else name.sample_format
    if gqrx := _GQRX_NAME.match(path.name):
        sample_format, given = (
            sample_format or samples.CF32,
            {"sample_rate": float(gqrx[1]), **given},
        )
    sample_format = sample_format or _evident_format(path, start)
    settings = LinkSettings.of_recording(path, given)
    return Recording(path, sample_format, settings, is_compressed=is_compressed)


def _on_standard_input(format_name: str | None, given: Mapping[str, Any]) -> Recording:
    path, start = files.STANDARD_STREAM, b""
    if format_name == "wav":
        return _in_wav(path, False, given)
    settings = LinkSettings.of_recording(path, given)
    if format_name is not None:
        return Recording(path, samples.named(format_name), settings)
    while not sys.stdin.isatty() and (
        more := os.read(sys.stdin.fileno(), START_BYTES - len(start))
    ):
        start += more
    return Recording(path, _evident_format(path, start), settings, start=start)


def _evident_format(path: Path, start: bytes) -> samples.SampleFormat:
    if not samples.look_like_floats(start):
        raise ValueError(
            f"{path} does not say how it holds its samples. Give --format: cu8 for rtl_sdr, "
            "ci8 for hackrf_transfer, cf32 for GNU Radio's file sink."
        )
    return samples.CF32


def _in_wav(path: Path, is_compressed: bool, given: Mapping[str, Any]) -> Recording:
    """A header's rate is only a default, since some recorders write a wrong one."""
    try:
        if path == files.STANDARD_STREAM:
            with open(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as pipe:
                header, skipped, size = wav.read_header(pipe), 0, None
        elif not path.is_file():
            raise ValueError("a WAV stream must come on standard input")
        elif is_compressed:
            with archives.open_compressed(path) as file:
                header = wav.read_header(file)
            skipped, size = header.size, None
        else:
            with path.open("rb") as file:
                header, whole = wav.read_header(file), path.stat().st_size
                skipped, size = (
                    header.size,
                    whole - header.size - wav.trailing_bytes(file, header, whole),
                )
        link = sigmf.link_in_comment(header.comment)
    except ValueError as error:
        raise ValueError(f"cannot read {path}: {error}") from None
    # The comment has the rate's fraction too, unless an editor has resampled the file since.
    exact = link.pop("sample_rate", header.sample_rate)
    rate = exact if abs(exact - header.sample_rate) < 1 else header.sample_rate
    settings = LinkSettings.of_recording(path, {"sample_rate": rate, **given}, link)
    return Recording(path, header.sample_format, settings, skipped, size, None, is_compressed)
