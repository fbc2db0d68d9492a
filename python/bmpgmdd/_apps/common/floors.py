"""Estimates of error floors, as `floor` and `ber --floor` make and print them."""

from collections.abc import Sequence
from typing import Any

from bmpgmdd._simulation.floor.estimate import Floor, Rate
from bmpgmdd._simulation.floor.run import floors
from bmpgmdd._simulation.point import BerPoint, expected_channel_ber

from . import display


def estimate(
    curve: BerPoint, levels: Sequence[float] | None, jobs: int | None, effort: float = 1
) -> list[Floor]:
    with display.counting(f"estimating the floor of {curve.algorithm}") as count:
        return floors(
            curve, levels, effort=effort, jobs=jobs, progress=lambda x: count(int(1000 * x), 1000)
        )


def as_dict(floor: Floor) -> dict[str, Any]:
    patterns = [
        {
            "pattern": share.pattern,
            "chance": share.chance,
            "share": share.ber.value / floor.ber.value,
            "planted": share.planted,
            "failures": share.failures,
            **_rates(share.ber, share.fer),
        }
        for share in floor.shares
    ]
    return {
        "ebn0_db": floor.plain.ebn0_db,
        "channel_ber": expected_channel_ber(floor.plain),
        **_rates(floor.ber, floor.fer),
        "plain_frames": floor.plain.frames,
        "plain_failures": floor.plain.frame_errors,
        "patterns": patterns,
    }


def _rates(ber: Rate, fer: Rate) -> dict[str, float | None]:
    cells: dict[str, float | None] = {}
    for name, rate in {"ber": ber, "fer": fer}.items():
        low, high = rate.interval or (0, None)
        cells |= {name: rate.value, f"{name}_low": low, f"{name}_high": high}
    return cells
