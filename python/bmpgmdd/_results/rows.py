"""Points as the rows of a table for people to read."""

from collections.abc import Sequence

from .._simulation.point import BerPoint, has_own_decoder
from .summary import curves_of

# Headings of two lines keep the table within the 80 columns of a terminal.
HEADINGS = [
    "algorithm",
    "Eb/N0\n(dB)",
    "frames",
    "bit\nerrors",
    "frame\nerrors",
    "BER",
    "FER",
    "mean\niter.",
    "channel\nBER",
]


def rows_of(points: Sequence[BerPoint]) -> list[list[str]]:
    return [_row(label, point) for label, curve in curves_of(points).items() for point in curve]


def as_rate(value: float | None) -> str:
    return "-" if value is None else f"{value:.2e}"


def _row(label: str, point: BerPoint) -> list[str]:
    rates = [as_rate(point.ber), as_rate(point.fer)]
    if point.frame_errors == 0:
        rates = [f"<{point.ber_interval[1]:.1e}", f"<{point.fer_interval[1]:.1e}"]
    counts = [f"{count:,}" for count in (point.frames, point.bit_errors, point.frame_errors)]
    iterations = "-" if has_own_decoder(point) else f"{point.mean_iterations:.2f}"
    return [label, f"{point.ebn0_db:g}", *counts, *rates, iterations, as_rate(point.channel_ber)]
