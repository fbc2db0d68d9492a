"""Selects a recording's format: by its contents for reading, and by its name for writing."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Literal

import numpy as np
from numpy.typing import NDArray

from bmpgmdd import _output_files, _system

from ..common import files
from ..common.link_settings import LinkSettings
from . import archives, compression, raw, samples, sigmf, wav
from .recording import Recording

READ_HELP = (
    "the recording to read: a SigMF recording or archive, a WAV file, a raw file, "
    "or - for standard input"
)
WRITE_HELP = (
    "the recording to write, or - for standard output. The suffix selects the format: .sigmf-data "
    "for SigMF; .sigmf, .sigmf.gz, .sigmf.xz or .sigmf.zip for a SigMF archive; .wav for WAV; or "
    ".cf32 and similar for raw samples. With --audio, standard output is a WAV stream."
)
FORMAT_NAMES = (*samples.NAMES, "wav")
START_BYTES = 4096
_SHORT_FORMS = {".tgz": ".tar.gz", ".txz": ".tar.xz", ".tbz2": ".tar.bz2"}
_NOT_WRITTEN = (".zst", ".7z", ".rar", ".lz4", ".lzma", ".flac", ".mp3", ".ogg", ".npy", ".mat")


@dataclass(frozen=True)
class Name:
    """The format that a file's name implies."""

    # "tar" and "zip" are SigMF archives. A .sigmf-data file is raw, with its metadata beside it.
    container: Literal["raw", "wav", "tar", "zip"]
    compression: str | None  # a suffix of `compression.MAGICS`
    sample_format: samples.SampleFormat | None

    @property
    def is_archive(self) -> bool:
        return self.container in ("tar", "zip")


def parse_name(path: Path) -> Name:
    suffix = path.suffix.lower()
    name = Path(path.stem.lower() + _SHORT_FORMS.get(suffix, suffix))
    packing = name.suffix if name.suffix in (*compression.MAGICS, ".zip") else None
    inner = Path(name.stem) if packing else name
    sample_format = samples.by_suffix(inner)
    if packing == ".zip":
        return Name("zip", None, sample_format)
    if inner.suffix == ".wav":
        return Name("wav", packing, None)
    if inner.suffix in (".sigmf", ".tar") or (packing and sample_format is None):
        return Name("tar", packing, None)
    return Name("raw", packing, sample_format)


def open_recording(path: Path, format_name: str | None, is_sound: bool = False) -> Recording:
    if not path.exists() and Path(f"{path}.sigmf-data").exists():
        path = Path(f"{path}.sigmf-data")
    data, meta = sigmf.paths(path)
    if meta is not None and (format_name is None or meta.exists()):
        recording = sigmf.read(meta)
    elif path == files.STANDARD_STREAM:
        recording = _on_standard_input(format_name, is_sound)
    else:
        recording = _by_contents(data, format_name, is_sound)
    found = recording.sample_format
    if found.is_sound and not is_sound:
        raise ValueError(f"{path} is mono audio, not I and Q. Give its carrier, as in --audio 1500")
    if is_sound:
        found = found.as_sound(found.channels)
    if format_name not in (None, "wav") and samples.named(format_name).name != found.name:
        raise ValueError(
            f"{path} has samples of type {found.name}, not {format_name}; leave out --format"
        )
    return replace(recording, sample_format=found)


def check_format(format_name: str | None, is_sound: bool) -> None:
    if format_name not in (None, "wav") and samples.named(format_name).is_sound != is_sound:
        raise ValueError(
            f"--format {format_name} is for I and Q; with --audio, use ri16 or rf32"
            if is_sound
            else f"--format {format_name} is for audio, so it needs --audio HZ"
        )


def _by_contents(path: Path, format_name: str | None, is_sound: bool) -> Recording:
    """Trusts the contents over the name: releases up to 1.1 wrote raw samples under any name."""
    name, start, is_compressed = parse_name(path), b"", False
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
            return archives.read(path)
    opener = archives.open_compressed if is_compressed else files.open_input
    if format_name == "wav" or wav.is_wav(start):
        return wav.read(path, opener)
    sample_format = samples.named(format_name) if format_name else name.sample_format
    return raw.read(path, start, sample_format, opener, is_sound)


def _on_standard_input(format_name: str | None, is_sound: bool) -> Recording:
    path = files.STANDARD_STREAM
    if format_name == "wav":
        return wav.read(path, files.open_input)
    if format_name is not None:
        return Recording(path, samples.named(format_name))
    if wav.is_wav(start := _from_standard_input(wav.MAGIC_BYTES)):
        return wav.read(path, files.open_input, start)
    start += _from_standard_input(START_BYTES - len(start))
    return Recording(path, raw.evident_format(path, start, is_sound), start=start)


def _from_standard_input(count: int) -> bytes:
    data = b""
    while not sys.stdin.isatty() and (more := os.read(sys.stdin.fileno(), count - len(data))):
        data += more
    return data


def _usual_format(path: Path, name: Name, is_sound: bool) -> samples.SampleFormat:
    if name.sample_format is None:
        return samples.named("ri16" if is_sound else "ci16" if name.container == "wav" else "cf32")
    if name.sample_format.is_sound != is_sound:
        raise ValueError(
            f"the suffix of {path} is for I and Q; with --audio, give --to a .wav file"
            if is_sound
            else f"the suffix of {path} is for audio, so it needs --audio HZ"
        )
    return name.sample_format


class Recorder:
    """Writes samples in the format that the file's name implies."""

    def __init__(
        self, path: Path, format_name: str | None, settings: LinkSettings, frequency: float | None
    ) -> None:
        if path.suffix.lower() in _NOT_WRITTEN:
            raise ValueError(
                f"tx does not write {path.suffix} files; give --to a name that ends in .sigmf, "
                ".sigmf.xz, .wav or .cf32"
            )
        self.path, self.metadata = sigmf.paths(path)
        name, is_sound = parse_name(path), settings.audio_hz is not None
        check_format(format_name, is_sound)
        if is_sound and format_name is None and not files.is_on_disk(path):
            name = Name("wav", None, None)  # The header tells a player the sample rate.
        self._name = name
        self._format = (
            samples.named(format_name) if format_name else _usual_format(path, name, is_sound)
        )
        self._rate = settings.sample_rate
        if name.container == "wav":
            wav.check_writable(self._format, self._rate)
        self._described = sigmf.describe(settings, self._format, frequency)
        self.is_misnamed = name.container == "raw" and name.sample_format not in (
            None,
            self._format,
        )
        self.fills_the_disk = name.is_archive or files.is_on_disk(self.path)

    @contextlib.contextmanager
    def open(self) -> Iterator[Callable[[NDArray[np.complex64]], None]]:
        """Yields a function that writes samples. After an error, no file has its final name."""
        name, described = self._name, self._described
        with contextlib.ExitStack() as stack:
            if self.metadata is not None:
                stack.enter_context(_output_files.replacing(self.metadata)).write_text(described)
            outer = stack.enter_context(files.open_output(self.path))
            assert outer is not None
            file: IO[bytes] = outer
            if name.compression:
                file = stack.enter_context(compression.compressing(file, name.compression))
            if name.container == "wav":
                file = self._begin_wav(file, stack)
            elif name.is_archive:
                as_zip = name.container == "zip"
                file = stack.enter_context(archives.writing(file, self.path, as_zip, described))

            def write(values: NDArray[np.complex64]) -> None:
                file.write(self._format.encode(values))
                outer.flush()

            yield write

    def _begin_wav(self, file: IO[bytes], stack: contextlib.ExitStack) -> IO[bytes]:
        """Starts a WAV file, and returns the file to which the samples are written."""
        contents = self._format, self._rate, self._described
        if self._name.compression and files.is_on_disk(self.path):
            # The header contains the length, so the file is compressed only when it is complete.
            file = stack.enter_context(files.spooling(file, self.path))
        elif self._name.compression or not file.seekable() or _system.only_appends(file):
            file.write(wav.stream_header(*contents))
            return file
        stack.enter_context(wav.writing(file, *contents))
        return file
