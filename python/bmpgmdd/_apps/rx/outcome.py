"""The result of a reception, and the warnings that describe it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .assembly import Gap
from .modes import ModeResult
from .monitor import Seen

SHOWN_GAPS = 10
# The crystal oscillators of two radios differ by less than this.
NOTABLE_RATE_ERROR_PPM = 300


@dataclass(frozen=True)
class Status:
    locked: bool
    code: str | None
    modulation: str | None
    snr_db: float | None
    ebn0_db: float | None
    margin_db: float | None
    frequency_offset_hz: float | None
    sample_rate_error_ppm: float | None
    channel_ber: float | None
    frames_good: int
    frames_lost: int
    headers_lost: int
    bytes: int
    packets: int
    packets_lost: int
    pattern_bits: int
    pattern_errors: int
    ber: float | None
    overflows: int


@dataclass(frozen=True)
class Outcome(ABC):
    status: Status
    whole: bool
    is_success: bool  # A sweep can succeed although it lost frames.
    failure: str | None  # of the device, the recording or the disk
    is_interrupted: bool  # This is False for a device, where Ctrl-C is the normal way to stop.
    seen: Seen
    modes: list[ModeResult]  # from the slowest to the fastest
    diagnosis: str | None  # if frames were lost

    @abstractmethod
    def details(self) -> dict[str, Any]:
        """Returns the entries that this kind of outcome adds to the JSON."""

    @abstractmethod
    def _loss(self) -> str:
        """Returns a message about the missing data."""

    def _notes(self) -> list[str]:
        return []

    def warnings(self) -> list[str]:
        said = [self.failure] if self.failure else []
        if self.is_interrupted and not self.whole:
            said.append("interrupted")
        if abs(ppm := self.status.sample_rate_error_ppm or 0) > NOTABLE_RATE_ERROR_PPM:
            said.append(
                f"the sample rate is {abs(ppm) / 1e6:.2%} {'higher' if ppm > 0 else 'lower'} than "
                "stated, measured against the transmitter's clock; the receiver corrected the error"
            )
        said += self._notes()
        if self.status.overflows and not self.is_success:
            said.append("the device dropped samples that were not read in time; try a lower --rate")
        # If the device failed before any frame arrived, a diagnosis of the signal would mislead.
        if not self.is_success and not (self.failure and self.status.snr_db is None):
            said += filter(None, [self.diagnosis, self._loss()])
        return said


@dataclass(frozen=True)
class PacketOutcome(Outcome):
    dropped: int  # packets that were received but could not be forwarded
    cause_of_drops: str

    def details(self) -> dict[str, Any]:
        return {"packets_dropped": self.dropped}

    def _notes(self) -> list[str]:
        note = f"{self.dropped:,} packets could not be forwarded: {self.cause_of_drops}"
        return [note] if self.dropped else []

    def _loss(self) -> str:
        status = self.status
        if status.frames_lost or status.packets_lost:
            counted = f" and at least {status.packets_lost:,} packets" * bool(status.packets_lost)
            return f"{status.frames_lost:,} frames{counted} were lost"
        if status.frames_good and not status.packets:
            return (
                "no packet was received: the frames carried a file, a stream or a test pattern. "
                "To receive a file or a stream, use --output"
            )
        return ""


@dataclass(frozen=True)
class StreamOutcome(Outcome):
    gaps: list[Gap]
    is_mixed: bool  # whether the received parts belong to different files
    partial_file: Path | None
    saw_another_transmission: bool
    refused_size: int  # the largest file size over --max-size that a frame implied, or 0
    restarts: int  # the streams that --follow added to the first
    cut_off: int  # the streams that had not ended when the next began

    def details(self) -> dict[str, Any]:
        return {"missing": self.gaps, "restarts": self.restarts}

    def _notes(self) -> list[str]:
        said = []
        if self.saw_another_transmission:
            said.append("a second transmission was detected and ignored")
        if self.refused_size:
            said.append(
                f"frames of a file of at least {self.refused_size:,} bytes were discarded, since "
                "the file exceeds the size limit; raise the limit with --max-size"
            )
        if self.cut_off:
            said.append(
                f"{self.cut_off:,} of {self.restarts + 1:,} streams had not ended when the next "
                "began, so their last bytes may be missing"
            )
        return said

    def _loss(self) -> str:
        kept = f"; the received data is in {self.partial_file}" if self.partial_file else ""
        return self._what_is_missing() + kept

    def _what_is_missing(self) -> str:
        status = self.status
        if self.is_mixed:
            return (
                "the file is corrupt: its parts do not match its hash or each other. Either the "
                "file changed while it was sent, or two streams had the same stream ID"
            )
        if status.pattern_bits and not status.bytes:
            return (
                f"{status.frames_lost:,} frames of a test pattern were lost, and there is no file"
            )
        if status.frames_good == 0:
            return "" if status.snr_db is None else "no frame could be decoded"
        if status.bytes == 0:
            return "no frame carried usable file data"
        if not self.gaps:
            return "the output may be incomplete, since a stream or its end may have been lost"
        parts = [
            f"{first:,} to " + ("the end" if end is None else f"{end - 1:,}")
            for first, end in self.gaps
        ]
        more = f" and {len(parts) - SHOWN_GAPS:,} more parts" if len(parts) > SHOWN_GAPS else ""
        return f"the file is incomplete: missing bytes {', '.join(parts[:SHOWN_GAPS])}{more}"
