"""Waterfall curves."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator

from bmpgmdd._codes import ProductCode, StaircaseCode, as_code, is_plain
from bmpgmdd._simulation.floor.estimate import Floor
from bmpgmdd._simulation.point import BerPoint, has_own_channel

from ..common import figures
from .axis import AXES, Axis
from .summary import link_of, shannon_limits

MARKERS = "o^sDPX*h"

_FLOOR_STYLE: dict[str, Any] = {"linestyle": ":", "marker": "o", "markersize": 4, "mfc": "white"}
_CHANNEL_TITLES = {"awgn": "AWGN", "rayleigh": "Rayleigh fading", "bsc": "hard decisions"}


def plot(
    path: Path,
    curves: Mapping[str, Sequence[BerPoint]],
    colours: Sequence[str] = (),
    *,
    axis: str = "ebn0",
    floors: Mapping[str, Sequence[Floor]] | None = None,
) -> None:
    figure = Figure(figsize=(8.5, 5), dpi=110, layout="constrained")
    axes, across = figure.subplots(), AXES[axis]
    axes.set(xscale="log" if across.is_rate else "linear", yscale="log")
    colours = colours or [f"C{index}" for index in range(len(curves))]
    for index, (label, curve) in enumerate(curves.items()):
        _draw_curve(axes, across, label, curve, MARKERS[index % len(MARKERS)], colours[index])
        _draw_floor(axes, across, (floors or {}).get(label, []), colours[index])
    if floors:
        axes.plot([], [], color="0.3", label="estimated floor", **_FLOOR_STYLE)
    _draw_bounds(axes, across, curves.values(), colours)

    samples = [curve[0] for curve in curves.values()]
    _draw_limits(axes, across, samples, colours)
    _draw_uncoded(axes, across, samples)
    axes.set(title=_title(samples), xlabel=across.label, ylabel="bit error rate")
    if across.is_rate:
        axes.invert_xaxis()  # so that the waterfall falls to the right
        _label_every_tick(axes)
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    figures.save(figure, path)


def _draw_curve(
    axes: Axes, across: Axis, label: str, curve: Sequence[BerPoint], marker: str, colour: str
) -> None:
    measured = [point for point in curve if point.bit_errors]
    axes.plot(
        [across.place(point) for point in measured],
        [point.ber for point in measured],
        marker=marker,
        markersize=4,
        color=colour,
        linestyle="--" if isinstance(as_code(curve[0].code), StaircaseCode) else "-",
        label=_as_text(label),
    )
    for point in measured:
        _draw_interval(axes, across.place(point), point.ber, point.ber_interval, colour)


def _draw_floor(axes: Axes, across: Axis, floors: Sequence[Floor], colour: str) -> None:
    places = [across.place_at(floor.plain, floor.plain.ebn0_db) for floor in floors]
    axes.plot(places, [floor.ber.value for floor in floors], color=colour, **_FLOOR_STYLE)
    for place, floor in zip(places, floors, strict=True):
        _draw_interval(axes, place, floor.ber.value, floor.ber.interval or (0, 0), colour)


def _draw_interval(
    axes: Axes, place: float, ber: float, interval: tuple[float, float], colour: str
) -> None:
    axes.plot([place] * 2, [max(interval[0], ber / 10), interval[1]], color=colour, linewidth=0.7)


def _draw_bounds(
    axes: Axes, across: Axis, curves: Iterable[Sequence[BerPoint]], colours: Sequence[str]
) -> None:
    """Marks in a row would look like a floor, so each is an arrow down to the plot's edge."""
    bounds = [
        (across.place(point), point.ber_interval[1], colour)
        for curve, colour in zip(curves, colours, strict=True)
        for point in curve
        if point.bit_errors == 0
    ]
    if not bounds:
        return
    axes.update_datalim([(place, high / scale) for place, high, _ in bounds for scale in (1, 30)])
    axes.autoscale_view()
    edge = axes.get_ylim()[0]
    for place, high, colour in bounds:
        arrow = {"arrowstyle": "-|>", "color": colour, "alpha": 0.45, "shrinkA": 0}
        axes.annotate("", (place, edge), (place, high), arrowprops=arrow)
    label = "no errors: the rate is\nbelow the arrow's top (95%)"
    axes.plot([], [], " ", marker=r"$\downarrow$", markersize=9, color="0.3", label=label)


def _draw_limits(
    axes: Axes, across: Axis, samples: Sequence[BerPoint], colours: Sequence[str]
) -> None:
    """Both limits of a single link, or else each one's soft limit in its first curve's colour."""
    links: dict[object, tuple[BerPoint, str]] = {}
    for point, colour in zip(samples, colours, strict=True):
        if not has_own_channel(point):
            links.setdefault(link_of(point), (point, colour))
    for point, colour in links.values():
        limits = shannon_limits(*link_of(point))
        places = {kind: across.place_at(point, limit) for kind, limit in limits.items()}
        if len(links) > 1:
            axes.axvline(places["soft"], color=colour, linestyle="--", linewidth=1)
            continue
        for kind, style in {"hard": "-.", "soft": "--"}.items():
            if kind == "hard" or point.channel != "bsc":
                label = f"Shannon limit, {kind}"
                axes.axvline(places[kind], color="0.3", linestyle=style, linewidth=1, label=label)
    if len(links) > 1:
        axes.plot([], [], "--", color="0.3", linewidth=1, label="Shannon limits, soft")


def _draw_uncoded(axes: Axes, across: Axis, samples: Sequence[BerPoint]) -> None:
    """It keeps the ranges that the curves have set, but for room at the top."""
    (lowest, highest), ends = axes.get_ylim(), axes.get_xlim()
    places = np.geomspace(*ends) if across.is_rate else np.linspace(*ends)
    links = {(p.modulation, p.channel): p for p in samples if not has_own_channel(p)}
    shown = list(links.values())[: 1 if across.is_rate else None]
    for index, link in enumerate(shown):
        rates = [across.uncoded_ber(link, place) for place in places]
        label = "uncoded" if len(shown) == 1 else f"uncoded, {link.modulation}, {link.channel}"
        axes.plot(places, rates, color="black", linestyle=(0, (1, 1.5 + 2 * index)), label=label)
        highest = max(highest, 3 * max(rates))
    axes.set(xlim=ends, ylim=(min(lowest, 1e-3), min(1, max(highest, 3e-2))))


def _label_every_tick(axes: Axes) -> None:
    """A waterfall spans so little of a decade that a logarithmic axis would have no labels."""
    high, low = axes.get_xlim()
    if high < 6 * low:
        axes.xaxis.set_major_locator(MaxNLocator(7))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_locator(NullLocator())


def _as_text(name: str) -> str:
    """Matplotlib takes $ for mathematics, and leaves a label that starts with _ out."""
    return re.sub("^_", " _", name.replace("$", r"\$"))


def _title(samples: Sequence[BerPoint]) -> str:
    """What all the curves share."""
    codes, modulations, channels = map(set, zip(*map(link_of, samples), strict=True))
    parts = []
    if len(codes) == 1:
        code = as_code(*codes)
        shape = str(code)
        if isinstance(code, ProductCode) and is_plain(code):
            shape = (
                f"({code.rows})²"
                if code.rows == code.columns
                else f"({code.rows}) × ({code.columns})"
            )
        parts += [shape, f"rate {code.rate:.4f}"]
    if len(modulations) == 1 and not has_own_channel(samples[0]):
        parts.append(samples[0].modulation.upper())
    if len(channels) == 1:
        parts.append(_CHANNEL_TITLES.get(samples[0].channel, _as_text(samples[0].channel)))
    return ", ".join(parts)
