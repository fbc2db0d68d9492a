"""Writes samples as the name of their file says."""

import contextlib
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import numpy as np
from numpy.typing import NDArray

from ..common import files, output
from . import archives, compression, names, samples, sigmf, wav
from .settings import LinkSettings

_NOT_WRITTEN = (".zst", ".7z", ".rar", ".lz4", ".lzma", ".flac", ".mp3", ".ogg", ".npy", ".mat")


@dataclass(frozen=True)
class Recorder:
    path: Path
    sample_format: samples.SampleFormat
    settings: LinkSettings
    frequency: float | None = None

    @contextlib.contextmanager
    def open(self) -> Iterator[Callable[[NDArray[np.complex64]], None]]:
        """Gives the function that writes. After an error, no file has its final name."""
        name, (data, meta) = names.parse(self.path), sigmf.paths(self.path)
        described = sigmf.describe(self.settings, self.sample_format, self.frequency)
        with contextlib.ExitStack() as stack:
            if meta is not None:
                stack.enter_context(output.replacing(meta)).write_text(described)
            outer = stack.enter_context(files.open_output(data))
            assert outer is not None
            file: IO[bytes] = outer
            if name.compression:
                file = stack.enter_context(compression.compressing(file, name.compression))
            if name.container == "wav":
                can_go_back = not name.compression and file.seekable()
                header = (self.sample_format, self.settings.sample_rate, described)
                stack.enter_context(wav.writing(file, *header, can_go_back))
            elif name.is_archive:
                file = stack.enter_context(self._archived(file, name, described))

            def write(values: NDArray[np.complex64]) -> None:
                file.write(self.sample_format.encode(values))
                outer.flush()

            yield write

    @contextlib.contextmanager
    def _archived(self, file: IO[bytes], name: names.Name, described: str) -> Iterator[IO[bytes]]:
        """The samples wait on the disk, since a tar file gives a size before its data."""
        folder = None if output.is_stream(self.path) else self.path.resolve().parent
        with tempfile.TemporaryFile(dir=folder) as spool:
            yield spool
            stem = self.path.name.strip("._").partition(".")[0]
            archives.write(file, name.container == "zip", stem, described.encode(), spool)


def new_recorder(
    path: Path, format_name: str | None, settings: LinkSettings, frequency: float | None
) -> Recorder:
    if path.suffix.lower() in _NOT_WRITTEN:
        raise ValueError(
            f"tx does not write {path.suffix} files; name a .sigmf, .sigmf.xz, .wav or .cf32"
        )
    name = names.parse(path)
    default = samples.named("ci16") if name.container == "wav" else samples.CF32
    sample_format = samples.named(format_name) if format_name else name.sample_format or default
    if name.container == "wav":
        wav.check_writable(sample_format, settings.sample_rate)
    return Recorder(path, sample_format, settings, frequency)
