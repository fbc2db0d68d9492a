"""What `ber` prints."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from bmpgmdd._results.rows import HEADINGS, as_rate, rows_of
from bmpgmdd._results.summary import Summary
from bmpgmdd._simulation.floor.estimate import Floor
from bmpgmdd._simulation.point import BerPoint

from ..common import display

if TYPE_CHECKING:
    from rich.table import Table


def of_points(points: Sequence[BerPoint]) -> "Table":
    return display.table(HEADINGS, rows_of(points))


def of_summaries(summaries: Sequence[Summary], target_ber: float) -> "Table | str":
    if all(entry.ebn0_db is None for entry in summaries):
        return (
            f"There is no summary at BER {target_ber:g}, which needs a point with errors on "
            "each side.\n"
            "For a summary, change --target-ber, extend --ebn0, or raise --max-frames."
        )
    rows = [
        [
            e.curve,
            _decibels(e.ebn0_db),
            _decibels(e.gain_over_ibdd_db),
            _decibels(e.gap_to_capacity_db) + (f" ({e.capacity})" if e.capacity else ""),
            as_rate(e.threshold_channel_ber),
            _decibels(e.net_coding_gain_db),
        ]
        for e in summaries
    ]
    headings = ["algorithm", f"Eb/N0 at\nBER {target_ber:g}", "gain over\niBDD", "gap to\ncapacity"]
    return display.table([*headings, "channel BER\nthreshold", "net coding\ngain"], rows)


def of_floors(estimates: Mapping[str, Sequence[Floor]]) -> "Table":
    rows = [
        [label, f"{floor.plain.ebn0_db:g}", f"{floor.ber.value:.1e}", f"{floor.fer.value:.1e}"]
        for label, found in estimates.items()
        for floor in found
    ]
    return display.table(["estimated floor", "Eb/N0 (dB)", "BER", "FER"], rows)


def _decibels(value: float | None) -> str:
    return "-" if value is None else f"{value:.2f} dB"
