"""The settings on which both ends of a radio link must agree, and their flags."""

import argparse
import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from bmpgmdd._codes import DEFAULT_CODE, as_code
from bmpgmdd._waveform import BITS_PER_SYMBOL, check_signal, format_for, needed_esn0_db

from . import arguments

DEFAULTS: dict[str, Any] = {
    "code": DEFAULT_CODE,
    "modulation": "bpsk",
    "sample_rate": 1e6,
    "sps": 4,
    "rolloff": 0.35,
}
# These defaults fit a voice channel. The symbol rate stays the same at any sample rate.
AUDIO_DEFAULTS: dict[str, Any] = {"code": "64,57", "sample_rate": 48e3, "symbol_rate": 1200}

# This maps each setting to the attribute in which argparse stores its flag.
_FLAGS = {name: name for name in [*DEFAULTS, "symbol_rate", "air"]}
_FLAGS |= {"sample_rate": "rate", "audio_hz": "audio"}


@dataclass(frozen=True)
class LinkSettings:
    code: str
    modulation: str
    sample_rate: float
    sps: float
    rolloff: float
    audio_hz: float | None = None  # the carrier, if the samples are real
    air: int | None = None  # the frame format, if one is chosen

    @classmethod
    def combine(
        cls, given: Mapping[str, Any], recorded: Mapping[str, Any] | None = None
    ) -> "LinkSettings":
        """Combines the flags and a recording's metadata, which must agree, with the defaults."""
        usual = {**DEFAULTS, **(AUDIO_DEFAULTS if "audio_hz" in given else {})}
        rate = {**usual, **given, **(recorded or {})}["sample_rate"]
        ours, theirs = _normalised(given, rate), _normalised(recorded or {}, rate)
        for name in ours.keys() & theirs.keys():
            a, b = ours[name], theirs[name]
            if not (a == b if isinstance(a, str) else math.isclose(a, b, rel_tol=1e-6)):
                raise ValueError(
                    f"the recording has {name.replace('_', ' ')} {b}, but the flags specify {a}. "
                    f"Leave out {_flag_for(name, given)} to use the recording's value"
                )
        settings = cls(**{**_normalised(usual, rate), **ours, **theirs})
        check_signal(settings.modulation, settings.sps, settings.rolloff)
        format_for(settings.modulation, settings.air)
        if not 1 <= settings.sample_rate <= 1e12:
            name = "--rate" if "sample_rate" in given else "the sample rate"
            raise ValueError(
                f"{name} must be from 1 to 1e12 samples per second, not {settings.sample_rate:g}"
            )
        if settings.audio_hz is not None and settings.audio_margin_hz <= 0:
            raise ValueError(
                f"a signal {settings.width_hz:,.0f} Hz wide around --audio {settings.audio_hz:g} "
                f"does not fit between 0 and {settings.sample_rate / 2:,.0f} Hz, half the sample "
                "rate. Change --audio, or lower --symbol-rate"
            )
        return settings

    @property
    def width_hz(self) -> float:
        return self.symbol_rate * (1 + self.rolloff)

    @property
    def audio_margin_hz(self) -> float:
        """The distance from the signal's edge to the nearer of 0 Hz and half the sample rate."""
        carrier = self.audio_hz or 0
        return min(carrier, self.sample_rate / 2 - carrier) - self.width_hz / 2

    def seconds_of_frame(self, payload: int | None = None) -> float:
        """Returns the air time of a frame with that many payload bytes, or of a full frame."""
        bits, version = BITS_PER_SYMBOL[self.modulation], format_for(self.modulation, self.air)
        return as_code(self.code)._code.link_symbols(bits, version, payload) / self.symbol_rate

    @cached_property
    def frame_seconds(self) -> float:
        return self.seconds_of_frame()

    @property
    def bits_per_second(self) -> float:
        """The payload bit rate when all frames are full."""
        return 8 * as_code(self.code)._code.link_payload() / self.frame_seconds

    def needed_esn0_db(self, decoder: Mapping[str, Any]) -> float:
        return needed_esn0_db(self.code, self.modulation, decoder)

    @property
    def symbol_rate(self) -> float:
        return self.sample_rate / self.sps

    @cached_property
    def info_bits_per_symbol(self) -> float:
        return as_code(self.code).rate * BITS_PER_SYMBOL[self.modulation]

    def ebn0_db(self, esn0_db: Any) -> Any:
        return esn0_db - 10 * math.log10(self.info_bits_per_symbol)

    def as_dict(self) -> dict[str, Any]:
        return {**asdict(self), "symbol_rate": self.symbol_rate}

    def __str__(self) -> str:
        return (
            f"code {self.code}, {self.modulation.upper()}, "
            f"{self.symbol_rate:,.0f} symbols per second, {self.sps:g} samples per symbol"
        ) + ("" if self.audio_hz is None else f", as audio centred on {self.audio_hz:,.0f} Hz")


def _flag_for(name: str, given: Mapping[str, Any]) -> str:
    """Returns the flag with which the user gave a setting. `sps` can come from --symbol-rate."""
    name = name if name in given else "symbol_rate"
    return "--" + _FLAGS[name].replace("_", "-")


def _normalised(settings: Mapping[str, Any], sample_rate: float) -> dict[str, Any]:
    plain = dict(settings)
    if "symbol_rate" in plain:
        plain["sps"] = round(sample_rate / plain.pop("symbol_rate"), 9)
    if "modulation" in plain:
        plain["modulation"] = plain["modulation"].strip().lower()
    if "code" in plain:
        plain["code"] = str(as_code(plain["code"]))
    return plain


def add_flags(parser: argparse.ArgumentParser, air_help: str) -> None:
    link = parser.add_argument_group("link")
    arguments.add_code(link, default=None)
    link.add_argument(
        "--modulation",
        type=str.lower,
        choices=BITS_PER_SYMBOL,
        help="the modulation (default: bpsk). 8psk and 16qam need frame format 3.",
    )
    link.add_argument("--air", type=int, choices=(1, 2, 3), help=air_help)
    link.add_argument(
        "--rate",
        type=arguments.positive,
        help="the sample rate, in samples per second (default: 1M). A HackRF needs 2M or more.",
    )
    speed = link.add_mutually_exclusive_group()
    speed.add_argument(
        "--sps",
        type=arguments.positive,
        help="the number of samples per symbol, at least 2 (default: 4)",
    )
    speed.add_argument(
        "--symbol-rate",
        type=arguments.positive,
        help="the symbol rate, in symbols per second, as an alternative to --sps",
    )
    link.add_argument(
        "--rolloff",
        type=arguments.positive,
        help="the roll-off of the root-raised-cosine pulse, from 0.2 to 1 (default: 0.35)",
    )
    link.add_argument(
        "--audio",
        type=arguments.positive,
        metavar="HZ",
        help="the carrier frequency of an audio signal, in Hz, such as 1500. The samples are then "
        "real, for a sound card or an SSB radio, and the defaults are --code {code}, "
        "--rate {sample_rate:g} and --symbol-rate {symbol_rate}.".format(**AUDIO_DEFAULTS),
    )


def given_in(args: argparse.Namespace) -> dict[str, Any]:
    if args.audio is not None and args.device is not None:
        raise ValueError("--audio needs an audio file or a pipe, not --device: an SDR uses I and Q")
    return {name: value for name, flag in _FLAGS.items() if (value := vars(args)[flag]) is not None}
