"""Where a file's samples lie, and what it says of the link. Each format's `read` gives this."""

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
    suggested: Mapping[str, Any] = field(default_factory=dict)  # and those that flags overrule
    header_bytes: int = 0
    size: int | None = None  # of the samples; None reads to the end
    start: bytes = b""  # what has been taken from a pipe already
    metadata: Path | None = None  # if that is a file of its own
    opener: Opener = files.open_input

    @contextlib.contextmanager
    def open(self) -> Iterator[BinaryIO]:
        """At the first sample, or after `start`."""
        with self.opener(self.path) as file:
            files.skip(file, self.header_bytes)
            yield file

    def settings(self, given: Mapping[str, Any]) -> LinkSettings:
        """With the user's flags."""
        name, given = self.metadata or self.path, {**self.suggested, **given}
        require_sps(name, {**given, **self.stated})
        try:
            return LinkSettings.combine(given, self.stated)
        except ValueError as error:
            raise ValueError(f"{name}: {error}" if self.stated else error) from None


def require_sps(name: Path, known: Mapping[str, Any]) -> None:
    """A recording of I and Q gets no default for it."""
    if (
        not {"sps", "audio_hz"} & known.keys()
        and not {"sample_rate", "symbol_rate"} <= known.keys()
    ):
        rates = "--symbol-rate" if "sample_rate" in known else "--rate and --symbol-rate"
        advice = f"Give --sps, or {rates}. If it is sound, give --audio HZ."
        if name == files.STANDARD_STREAM and "sample_rate" not in known:
            advice += " If it is a WAV file, give --format wav."
        raise ValueError(f"{name} does not say its samples a symbol. {advice}")
