"""What a reception came to, and what to tell the user of it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .assembly import Gap
from .modes import ModeResult
from .monitor import Seen

SHOWN_GAPS = 10
# Two crystals differ by less.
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
    is_success: bool  # which a sweep can be without being whole
    failure: str | None  # of the device, the recording or the disk
    is_interrupted: bool  # in a recording; for a device, Ctrl-C is the usual end
    seen: Seen
    modes: list[ModeResult]  # from the slowest to the fastest
    diagnosis: str | None  # if frames were lost

    @abstractmethod
    def details(self) -> dict[str, Any]:
        """Returns the entries that this kind of outcome adds to the JSON."""

    @abstractmethod
    def _loss(self) -> str:
        """Says what did not arrive."""

    def _notes(self) -> list[str]:
        return []

    def warnings(self) -> list[str]:
        said = [self.failure] if self.failure else []
        if self.is_interrupted and not self.whole:
            said.append("interrupted")
        if abs(ppm := self.status.sample_rate_error_ppm or 0) > NOTABLE_RATE_ERROR_PPM:
            said.append(
                f"the sample rate is {abs(ppm) / 1e6:.2%} {'higher' if ppm > 0 else 'lower'} than "
                "stated, by the transmitter's clock; the receiver corrected for that"
            )
        said += self._notes()
        if self.status.overflows and not self.is_success:
            said.append("the device dropped samples that were not read in time; try a lower --rate")
        # With a dead device and nothing heard, the settings are not to blame.
        if not self.is_success and not (self.failure and self.status.snr_db is None):
            said += filter(None, [self.diagnosis, self._loss()])
        return said


@dataclass(frozen=True)
class PacketOutcome(Outcome):
    dropped: int  # packets that arrived, and that no program was given
    cause_of_drops: str

    def details(self) -> dict[str, Any]:
        return {"packets_dropped": self.dropped}

    def _notes(self) -> list[str]:
        note = f"{self.dropped:,} packets could not be passed on: {self.cause_of_drops}"
        return [note] if self.dropped else []

    def _loss(self) -> str:
        status = self.status
        if status.frames_lost or status.packets_lost:
            counted = f", with {status.packets_lost:,} packets or more" * bool(status.packets_lost)
            return f"{status.frames_lost:,} frames were lost{counted}"
        if status.frames_good and not status.packets:
            return "no packet came: the frames held a file, a stream or a test pattern"
        return ""


@dataclass(frozen=True)
class StreamOutcome(Outcome):
    gaps: list[Gap]
    is_mixed: bool  # its parts are not all of one file
    partial_file: Path | None
    saw_another_transmission: bool
    refused_size: int  # the largest that a frame claimed beyond the limit, or 0
    restarts: int  # the streams that --follow added to the first
    cut_off: int  # the streams that had not ended when the next began

    def details(self) -> dict[str, Any]:
        return {"missing": self.gaps, "restarts": self.restarts}

    def _notes(self) -> list[str]:
        said = []
        if self.saw_another_transmission:
            said.append("a second transmission was heard, and was left out")
        if self.refused_size:
            said.append(
                f"frames of a file of {self.refused_size:,} bytes or more were left out, since "
                "that is over the limit; --max-size raises it"
            )
        if self.cut_off:
            said.append(
                f"{self.cut_off:,} of {self.restarts + 1:,} streams had not ended when the next "
                "began, so their last bytes may be missing"
            )
        return said

    def _loss(self) -> str:
        kept = f"; what arrived is in {self.partial_file}" if self.partial_file else ""
        return self._what_is_missing() + kept

    def _what_is_missing(self) -> str:
        status = self.status
        if self.is_mixed:
            return (
                "the file is not whole: its parts do not fit its hash or each other. It changed "
                "while it was sent, or two streams had one stream ID"
            )
        if status.pattern_bits and not status.bytes:
            return (
                f"{status.frames_lost:,} frames of a test pattern were lost, and there is no file"
            )
        if status.frames_good == 0:
            return "" if status.snr_db is None else "no frame could be decoded"
        if status.bytes == 0:
            return "no frame held a part of a file that could be kept"
        if not self.gaps:
            return "the output may not be whole, since a whole stream or the end of one may be lost"
        parts = [
            f"{first:,} to " + ("the end" if end is None else f"{end - 1:,}")
            for first, end in self.gaps
        ]
        more = f" and {len(parts) - SHOWN_GAPS:,} more parts" if len(parts) > SHOWN_GAPS else ""
        return f"the file is not whole: missing bytes {', '.join(parts[:SHOWN_GAPS])}{more}"
