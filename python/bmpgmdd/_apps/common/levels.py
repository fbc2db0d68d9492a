"""The flags --ebn0 and --channel-ber, which select the points of a curve."""

import argparse
import math
from typing import Any

from bmpgmdd._simulation.levels import MAX_POINTS, ChannelBer, as_list


def add_arguments(exclusive_group: Any) -> None:
    exclusive_group.add_argument(
        "--ebn0",
        nargs="+",
        action="extend",
        metavar="DB",
        help="the Eb/N0 of each point, in dB, as values or as ranges FIRST:LAST:STEP. "
        "Write a negative start with an equals sign, as in --ebn0=-1:2:0.5.",
    )
    exclusive_group.add_argument(
        "--channel-ber",
        nargs="+",
        action="extend",
        metavar="P",
        help="the BER before decoding at each point, as values or as ranges FIRST:LAST:STEP. "
        "Each code is simulated at the Eb/N0 that causes this BER.",
    )


def given(args: argparse.Namespace) -> list[float | ChannelBer]:
    if args.channel_ber is None:
        return as_list(_values("--ebn0", args.ebn0, "4.2:4.6:0.05"))
    rates = _values("--channel-ber", args.channel_ber, "0.01:0.02:0.002")
    for rate in rates:
        if not 0 < rate < 0.5:
            raise ValueError(f"--channel-ber must be above 0 and below 0.5, not {rate:g}")
    return as_list(map(ChannelBer, rates))


def _values(flag: str, texts: list[str], example: str) -> list[float]:
    parts = (part for text in texts for part in text.split(","))
    return [value for part in parts for value in _range(flag, part, example)]


def _range(flag: str, text: str, example: str) -> list[float]:
    try:
        numbers = [float(part) for part in text.split(":")]
    except ValueError:
        numbers = []
    if len(numbers) == 1:
        return numbers
    if len(numbers) != 3 or not all(map(math.isfinite, numbers)):
        raise ValueError(
            f"cannot read {flag} {text}: give a number, or FIRST:LAST:STEP as in {example}"
        )
    first, last, step = numbers
    if step <= 0 or last < first:
        raise ValueError(
            f"{flag} {text} is empty: FIRST:LAST:STEP needs FIRST <= LAST and STEP > 0"
        )
    if (last - first) / step >= MAX_POINTS:
        raise ValueError(f"{flag} {text} has more than {MAX_POINTS} values; use a larger step")
    return [first + i * step for i in range(int((last - first) / step + 1e-6) + 1)]
