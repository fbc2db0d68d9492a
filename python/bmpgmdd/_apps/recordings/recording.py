"""The location of a file's samples, and its link settings. Each format's `read` returns these."""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

from ..common import files
from ..common.link_settings import LinkSettings
from .samples import SampleFormat

Opener = Callable[[Path], contextlib.AbstractContextManager[BinaryIO]]


@dataclass(frozen=True)
class Recording:
    path: Path
    sample_format: SampleFormat
    stated: Mapping[str, Any] = field(default_factory=dict)  # settings that flags must agree with
    suggested: Mapping[str, Any] = field(default_factory=dict)  # settings that flags override
    header_bytes: int = 0
    size: int | None = None  # of the samples, in bytes; None reads to the end
    start: bytes = b""  # the bytes that have already been read from a pipe
    metadata: Path | None = None  # if the metadata is a separate file
    opener: Opener = files.open_input

    @contextlib.contextmanager
    def open(self) -> Iterator[BinaryIO]:
        """Yields the file, positioned at the first sample or after `start`."""
        with self.opener(self.path) as file:
            files.skip(file, self.header_bytes)
            yield file

    def settings(self, given: Mapping[str, Any]) -> LinkSettings:
        """Returns the recording's settings, combined with the user's flags."""
        name, given = self.metadata or self.path, {**self.suggested, **given}
        require_sps(name, {**given, **self.stated})
        try:
            return LinkSettings.combine(given, self.stated)
        except ValueError as error:
            raise ValueError(f"{name}: {error}" if self.stated else error) from None


def require_sps(name: Path, known: Mapping[str, Any]) -> None:
    """Raises ValueError if the samples per symbol are unknown. An I/Q recording has no default."""
    if (
        not {"sps", "audio_hz"} & known.keys()
        and not {"sample_rate", "symbol_rate"} <= known.keys()
    ):
        rates = "--symbol-rate" if "sample_rate" in known else "--rate and --symbol-rate"
        advice = f"Give --sps, or {rates}. For audio, give --audio HZ."
        if name == files.STANDARD_STREAM and "sample_rate" not in known:
            advice += " For a WAV file, give --format wav."
        raise ValueError(
            f"the number of samples per symbol in {files.name_of(name)} is unknown. {advice}"
        )
