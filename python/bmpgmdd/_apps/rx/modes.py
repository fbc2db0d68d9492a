"""The result of a link test: the counts of each mode, and the fastest reliable mode."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bmpgmdd._waveform import SIGNALLING_FORMAT

from ..common import display
from .monitor import ModeTally

SPARE_DB = 2


@dataclass(frozen=True)
class ModeResult:
    code: str
    modulation: str
    air: int | None
    frames_good: int
    frames_lost: int
    pattern_bits: int
    pattern_errors: int
    bits_per_second: float  # of payload, in full frames
    snr_db: float
    margin_db: float

    @classmethod
    def of(cls, tally: ModeTally, decoder: Mapping[str, Any]) -> "ModeResult":
        settings = tally.settings
        return cls(
            settings.code,
            settings.modulation,
            settings.air,
            tally.frames_good,
            tally.frames_lost,
            tally.pattern_bits,
            tally.pattern_errors,
            settings.bits_per_second,
            tally.mean_snr_db,
            tally.mean_snr_db - settings.needed_esn0_db(decoder),
        )


def are_several(modes: list[ModeResult]) -> bool:
    """Returns whether the transmitter changed its mode, which only format 3 allows."""
    return sum(mode.air == SIGNALLING_FORMAT for mode in modes) > 1


def fastest(modes: list[ModeResult]) -> ModeResult | None:
    """Returns the fastest mode with a margin of SPARE_DB and no lost frame.

    The margin alone is not enough, since it assumes that the only impairment is Gaussian noise.
    """
    reliable = [mode for mode in modes if mode.margin_db >= SPARE_DB and not mode.frames_lost]
    return max(reliable, key=lambda mode: mode.bits_per_second, default=None)


def describe(modes: list[ModeResult]) -> list[Any]:
    headings = ["code", "modulation", "good frames", "lost", "bit errors", "kb/s", "margin (dB)"]
    rows = [
        [
            mode.code,
            mode.modulation,
            f"{mode.frames_good:,}",
            f"{mode.frames_lost:,}",
            f"{mode.pattern_errors:,}" if mode.pattern_bits else "-",
            f"{mode.bits_per_second / 1e3:,.1f}",
            f"{mode.margin_db:+.1f}",
        ]
        for mode in modes
    ]
    recommendation = f"No mode has {SPARE_DB} dB to spare without a lost frame."
    if best := fastest(modes):
        recommendation = (
            f"The fastest mode with {SPARE_DB} dB to spare and no lost frame is "
            f"--air 3 --code {best.code} --modulation {best.modulation}."
        )
    return [display.table(headings, rows, text_columns=2), recommendation]
