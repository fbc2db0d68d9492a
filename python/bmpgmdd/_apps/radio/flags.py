"""The flags that tx and rx share."""

import argparse
import math
from typing import Any

from bmpgmdd._air import BITS_PER_SYMBOL

from ..common import arguments
from .devices import Device
from .settings import LinkSettings


def add_link(parser: argparse.ArgumentParser, default_gain: str) -> None:
    link = parser.add_argument_group("link")
    arguments.add_code(link, default=None)
    link.add_argument(
        "--modulation", type=str.lower, choices=BITS_PER_SYMBOL, help="(default: bpsk)"
    )
    link.add_argument(
        "--rate",
        type=arguments.positive,
        help="samples a second; a HackRF needs 2M or more (default: 1M)",
    )
    speed = link.add_mutually_exclusive_group()
    speed.add_argument(
        "--sps", type=arguments.positive, help="samples a symbol, from 2 up (default: 4)"
    )
    speed.add_argument("--symbol-rate", type=arguments.positive, help="symbols a second")
    link.add_argument("--rolloff", type=arguments.positive, help="of the pulse (default: 0.35)")

    radio = parser.add_argument_group("with --device")
    radio.add_argument("--freq", type=arguments.positive, help="the carrier in Hz, such as 433.92M")
    radio.add_argument(
        "--gain", type=float, help=f"in dB, on the driver's scale (default: {default_gain})"
    )
    radio.add_argument("--antenna", help="(default: the driver's choice)")


def given_settings(args: argparse.Namespace) -> dict[str, Any]:
    names = {
        "code": "code",
        "modulation": "modulation",
        "sample_rate": "rate",
        "sps": "sps",
        "symbol_rate": "symbol_rate",
        "rolloff": "rolloff",
    }
    return {key: value for key, name in names.items() if (value := getattr(args, name)) is not None}


def device(args: argparse.Namespace, settings: LinkSettings) -> Device | None:
    if args.device is None:
        if args.gain is not None or args.antenna is not None:
            raise ValueError("--gain and --antenna need --device")
        return None
    if not args.device.strip():
        raise ValueError("--device is empty; name one, as in driver=hackrf")
    if args.freq is None:
        raise ValueError("--device needs --freq: there is no default frequency")
    if args.gain is not None and not math.isfinite(args.gain):
        raise ValueError(f"--gain must be a number of dB, not {args.gain}")
    return Device(args.device, args.freq, settings.sample_rate, args.gain, args.antenna)
