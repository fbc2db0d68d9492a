"""What both ends of a radio link must agree on."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from bmpgmdd._air import BITS_PER_SYMBOL, check_signal
from bmpgmdd._codes import (
    DEFAULT_CODE,
    as_code,
)

DEFAULTS: dict[str, Any] = {
    "code": DEFAULT_CODE,
    "modulation": "bpsk",
    "sample_rate": 1e6,
    "sps": 4,
    "rolloff": 0.35,
}


@dataclass(frozen=True)
class LinkSettings:
    code: str
    modulation: str
    sample_rate: float
    sps: float
    rolloff: float

    @classmethod
    def combine(
        cls, given: Mapping[str, Any], recorded: Mapping[str, Any] | None = None
    ) -> "LinkSettings":
        """From the user's flags and a recording's metadata, which must agree, and the defaults."""
        rate = {**DEFAULTS, **given, **(recorded or {})}["sample_rate"]
        ours, theirs = _normalised(given, rate), _normalised(recorded or {}, rate)
        for name in ours.keys() & theirs.keys():
            a, b = ours[name], theirs[name]
            if not (a == b if isinstance(a, str) else math.isclose(a, b, rel_tol=1e-6)):
                raise ValueError(
                    f"the recording has {name.replace('_', ' ')} {b}, but the flags give {a}"
                )
        settings = cls(**{**DEFAULTS, **ours, **theirs})
        check_signal(settings.modulation, settings.sps, settings.rolloff)
        if not 1 <= settings.sample_rate <= 1e12:
            raise ValueError(
                f"the sample rate must be from 1 to 1e12, not {settings.sample_rate:g}"
            )
        return settings

    @classmethod
    def of_recording(
        cls, name: object, given: Mapping[str, Any], recorded: Mapping[str, Any] | None = None
    ) -> "LinkSettings":
        """As `combine`, but with no default for the samples a symbol."""
        known = {**given, **(recorded or {})}
        if "sps" not in known and not {"sample_rate", "symbol_rate"} <= known.keys():
            rates = "--symbol-rate" if "sample_rate" in known else "--rate and --symbol-rate"
            raise ValueError(f"{name} does not say its samples a symbol. Give --sps, or {rates}.")
        return cls.combine(given, recorded)

    @property
    def frame_seconds(self) -> float:
        """With about the pilots and the sync word."""
        symbols = as_code(self.code).n / BITS_PER_SYMBOL[self.modulation]
        return (1.03 * symbols + 128) / self.symbol_rate

    @property
    def symbol_rate(self) -> float:
        return self.sample_rate / self.sps

    @property
    def message_bits_per_symbol(self) -> float:
        return as_code(self.code).rate * BITS_PER_SYMBOL[self.modulation]

    def ebn0_db(self, esn0_db: Any) -> Any:
        return esn0_db - 10 * math.log10(self.message_bits_per_symbol)

    def as_dict(self) -> dict[str, Any]:
        return {**asdict(self), "symbol_rate": self.symbol_rate}

    def __str__(self) -> str:
        return (
            f"code {self.code}, {self.modulation.upper()}, "
            f"{self.symbol_rate:,.0f} symbols a second, {self.sps:g} samples a symbol"
        )


def _normalised(settings: Mapping[str, Any], sample_rate: float) -> dict[str, Any]:
    plain = dict(settings)
    if "symbol_rate" in plain:
        plain["sps"] = round(sample_rate / plain.pop("symbol_rate"), 9)
    if "modulation" in plain:
        plain["modulation"] = plain["modulation"].strip().lower()
    if "code" in plain:
        plain["code"] = str(as_code(plain["code"]))
    return plain
