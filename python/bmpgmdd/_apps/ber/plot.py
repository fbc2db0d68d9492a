"""Waterfall curves."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bmpgmdd._codes import ProductCode, StaircaseCode, as_code
from bmpgmdd._simulation.modulation import MODULATIONS
from bmpgmdd._simulation.point import BerPoint

from ..common import figures
from .summary import link_of, shannon_limits

MARKERS = "o^sDPX*h"


def plot(path: Path, curves: Mapping[str, Sequence[BerPoint]], colours: Sequence[str] = ()) -> None:
    figure = Figure(figsize=(8.5, 5), dpi=110, layout="constrained")
    axes = figure.subplots()
    for index, (label, curve) in enumerate(curves.items()):
        _draw_curve(axes, label, curve, index, colours[index] if colours else f"C{index}")

    samples = [curve[0] for curve in curves.values()]
    _draw_limits(axes, samples)
    levels, lowest = np.linspace(*axes.get_xlim()), axes.get_ylim()[0]
    paths = dict.fromkeys((point.modulation, point.channel) for point in samples)
    uncoded = []
    for index, (modulation, channel) in enumerate(paths):
        rates = [MODULATIONS[modulation].uncoded_ber(level, 1, channel) for level in levels]
        label = "uncoded" if len(paths) == 1 else f"uncoded, {modulation}, {channel}"
        axes.plot(levels, rates, color="black", linestyle=(0, (1, 1.5 + 2 * index)), label=label)
        uncoded += rates

    axes.set_title(_title(samples))
    axes.set(xlabel="$E_b/N_0$ (dB)", ylabel="bit error rate", xlim=(levels[0], levels[-1]))
    axes.set_ylim(min(lowest, 1e-3), min(1, 3 * max(*uncoded, axes.get_ylim()[1] / 3, 1e-2)))
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    figures.save(figure, path)


def _draw_limits(axes: Axes, samples: Sequence[BerPoint]) -> None:
    """Both limits of a single link, or else each one's soft limit in its first curve's colour."""
    links = [link_of(point) for point in samples]
    if len(set(links)) == 1:
        for (kind, limit), style in zip(
            shannon_limits(*links[0]).items(), ("-.", "--"), strict=True
        ):
            axes.axvline(
                limit, color="0.3", linestyle=style, linewidth=1, label=f"Shannon limit, {kind}"
            )
        return
    for link in dict.fromkeys(links):
        axes.axvline(
            shannon_limits(*link)["soft"],
            color=f"C{links.index(link)}",
            linestyle="--",
            linewidth=1,
        )
    axes.plot([], [], "--", color="0.3", linewidth=1, label="Shannon limits, soft")


def _title(samples: Sequence[BerPoint]) -> str:
    """What all the curves share."""
    codes, modulations, channels = map(set, zip(*map(link_of, samples), strict=True))
    parts = []
    if len(codes) == 1:
        code = as_code(*codes)
        shape = str(code)
        if isinstance(code, ProductCode) and code._code.product.is_plain:
            shape = (
                f"({code.rows})²"
                if code.rows == code.columns
                else f"({code.rows}) × ({code.columns})"
            )
        parts += [shape, f"rate {code.rate:.4f}"]
    if len(modulations) == 1:
        parts.append(samples[0].modulation.upper())
    if len(channels) == 1:
        parts.append({"awgn": "AWGN", "rayleigh": "Rayleigh fading"}[samples[0].channel])
    return ", ".join(parts)


def _draw_curve(axes: Axes, label: str, curve: Sequence[BerPoint], index: int, colour: str) -> None:
    measured = [point for point in curve if point.bit_errors]
    levels = [point.ebn0_db for point in measured]
    axes.set_yscale("log")
    marker = MARKERS[index % len(MARKERS)]
    axes.plot(
        levels,
        [point.ber for point in measured],
        marker=marker,
        markersize=4,
        color=colour,
        linestyle="--" if isinstance(as_code(curve[0].code), StaircaseCode) else "-",
        label=label,
    )
    for point in curve:
        low, high = point.ber_interval
        if point.bit_errors:
            axes.plot(
                [point.ebn0_db] * 2, [max(low, point.ber / 10), high], color=colour, linewidth=0.7
            )
        else:
            axes.plot(point.ebn0_db, high, marker=r"$\downarrow$", markersize=9, color=colour)
