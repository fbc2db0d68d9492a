"""Waterfall curves, with their confidence intervals, Shannon limits and the uncoded curve."""

import re
from collections.abc import Mapping, Sequence
from typing import Any
from weakref import WeakKeyDictionary, WeakSet

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.mathtext import MathTextParser
from matplotlib.ticker import MaxNLocator, NullLocator

from .._codes import ZipperCode, as_code
from .._fonts import use_truetype_fonts
from .._simulation.floor.estimate import Floor
from .._simulation.point import BerPoint, has_own_channel
from .axis import AXES, Axis
from .summary import link_of, shannon_limits

MARKERS = "o^sDPX*h"
RATES = {"ber": "bit error rate", "fer": "frame error rate"}

_FLOOR_STYLE: dict[str, Any] = {"linestyle": ":", "marker": "o", "markersize": 4, "mfc": "white"}
_BOUND_STYLE: dict[str, Any] = {"linestyle": "none", "marker": 7, "alpha": 0.6}  # a caret
# A Shannon limit may widen the axis by at most this fraction of the range of the curves.
_MOST_WIDENING = 0.35

# These record the lines that have been drawn, so that a later call on the same axes can allow for
# them. Each curve maps to one of its points and to its `y`. A guide is a line that shows no
# measurement, such as a Shannon limit or an entry of the legend.
_CURVES: WeakKeyDictionary[Line2D, tuple[BerPoint, str]] = WeakKeyDictionary()
_GUIDES: WeakSet[Line2D] = WeakSet()


def draw(
    axes: Axes,
    curves: Mapping[str, Sequence[BerPoint]],
    colours: Sequence[str] = (),
    *,
    y: str = "ber",
    axis: str = "ebn0",
    floors: Mapping[str, Sequence[Floor]] | None = None,
) -> None:
    """Draws the curves. Without `colours`, they take the next colours of the axes' cycle."""
    if any(line in _CURVES and _CURVES[line][1] != y for line in axes.lines):
        raise ValueError(
            f"ax shows another error rate already, so it cannot show y={y!r}. Pass other axes as ax"
        )
    use_truetype_fonts()
    across = AXES[axis]
    axes.set_yscale("log")
    if across.is_rate:
        axes.set_xscale("log")
    for line in [line for line in axes.lines if line in _GUIDES]:
        line.remove()
    for index, (label, curve) in enumerate(curves.items()):
        colour = _draw_curve(axes, across, y, label, curve, colours[index] if colours else None)
        _draw_floor(axes, across, (floors or {}).get(label, []), colour)
        _draw_bound(axes, across, y, curve, colour)
    if floors:
        _draw_guide(axes, [], [], color="0.3", label="estimated floor", **_FLOOR_STYLE)
    if any(line.get_marker() == _BOUND_STYLE["marker"] for line in axes.lines):
        _draw_guide(axes, [], [], color="0.3", label="no errors: 95% bound", **_BOUND_STYLE)

    drawn = [(_CURVES[line][0], line.get_color()) for line in axes.lines if line in _CURVES]
    samples = [(point, colour) for point, colour in drawn if not has_own_channel(point)]
    _draw_limits(axes, across, samples)
    if y == "ber":
        _draw_uncoded(axes, across, [point for point, _ in samples])
    axes.set(xlabel=axes.get_xlabel() or across.label, ylabel=axes.get_ylabel() or RATES[y])
    if across.is_rate:
        axes.invert_xaxis()  # so that the waterfall falls to the right
        _label_every_tick(axes)
    axes.grid(visible=True, alpha=0.3)
    axes.legend(fontsize="small")


def as_text(name: str) -> str:
    """Returns the name as a label that Matplotlib can show.

    Matplotlib raises an exception on invalid mathtext, and hides a label that starts with _.
    """
    try:
        if "$" in name:
            MathTextParser("path").parse(name)
    except ValueError:
        name = name.replace("$", r"\$")
    return re.sub("^_", " _", name)


def _draw_curve(
    axes: Axes, across: Axis, y: str, label: str, curve: Sequence[BerPoint], colour: str | None
) -> Any:
    """Draws the points that have errors, and returns the colour of the curve."""
    measured = [point for point in curve if point.bit_errors]
    earlier = sum(line in _CURVES for line in axes.lines)
    (line,) = axes.plot(
        [across.place(point) for point in measured],
        [getattr(point, y) for point in measured],
        marker=MARKERS[earlier % len(MARKERS)],
        markersize=4,
        color=colour,
        linestyle="--" if isinstance(as_code(curve[0].code), ZipperCode) else "-",
        label=as_text(label),
    )
    _CURVES[line] = curve[0], y
    for point in measured:
        interval = getattr(point, f"{y}_interval")
        _draw_interval(axes, across.place(point), getattr(point, y), interval, line.get_color())
    return line.get_color()


def _draw_floor(axes: Axes, across: Axis, floors: Sequence[Floor], colour: Any) -> None:
    if not floors:
        return
    places = [across.place_at(floor.plain, floor.plain.ebn0_db) for floor in floors]
    axes.plot(places, [floor.ber.value for floor in floors], color=colour, **_FLOOR_STYLE)
    for place, floor in zip(places, floors, strict=True):
        _draw_interval(axes, place, floor.ber.value, floor.ber.interval or (0, 0), colour)


def _draw_interval(
    axes: Axes, place: float, rate: float, interval: tuple[float, float], colour: Any
) -> None:
    axes.plot([place] * 2, [max(interval[0], rate / 10), interval[1]], color=colour, linewidth=0.7)


def _draw_bound(axes: Axes, across: Axis, y: str, curve: Sequence[BerPoint], colour: Any) -> None:
    """Draws the upper bound of the first error-free point after the last point with errors.

    The bounds of further points would look like an error floor.
    """
    measured = [point for point in curve if point.bit_errors]
    end = measured[-1].ebn0_db if measured else -np.inf
    clean = next((point for point in curve if point.frames and point.ebn0_db > end), None)
    if clean is None:
        return
    bound = getattr(clean, f"{y}_interval")[1]
    if not measured or bound < getattr(measured[-1], y):
        axes.plot([across.place(clean)], [bound], color=colour, **_BOUND_STYLE)


def _draw_limits(axes: Axes, across: Axis, samples: Sequence[tuple[BerPoint, Any]]) -> None:
    """Draws the Shannon limits.

    If all curves share one link (see `link_of`), both its hard-decision limit and its soft-decision
    limit are drawn. Otherwise each link gets its soft-decision limit, in the colour of its first
    curve. A limit that lies far from the curves appears only in the legend.
    """
    links: dict[object, tuple[BerPoint, Any]] = {}
    for point, colour in samples:
        links.setdefault(link_of(point), (point, colour))
    scaled = np.log if across.is_rate else np.asarray
    low, high = np.sort(scaled(axes.dataLim.intervalx))
    room = _MOST_WIDENING * (high - low)
    shown = scaled(axes.get_xlim())
    low, high = min(low - room, *shown), max(high + room, *shown)
    for point, colour in links.values():
        styles = {"soft": "--"}
        if len(links) == 1:
            styles = {"hard": "-."} | ({} if point.channel == "bsc" else styles)
        for kind, style in styles.items():
            limit_db = shannon_limits(point)[kind]
            place = across.place_at(point, limit_db)
            is_near = low <= scaled(place) <= high
            _draw_guide(
                axes,
                *([[place] * 2, [0, 1]] if is_near else [[], []]),
                transform=axes.get_xaxis_transform(),
                color="0.3" if len(links) == 1 else colour,
                linestyle=style,
                linewidth=1,
                label=f"Shannon limit, {kind}: {limit_db:.2f} dB"
                + ("" if is_near else " (outside)"),
            )
            if is_near:
                axes.update_datalim([(place, 1)], updatey=False)
    axes.autoscale_view()


def _draw_uncoded(axes: Axes, across: Axis, samples: Sequence[BerPoint]) -> None:
    """Draws the uncoded BER over the range of the curves, and extends the y axis to include it."""
    ends = axes.get_xlim()
    places = np.geomspace(*ends) if across.is_rate else np.linspace(*ends)
    links = {(point.modulation, point.channel): point for point in samples}
    shown = list(links.values())[: 1 if across.is_rate else None]
    for index, link in enumerate(shown):
        rates = [across.uncoded_ber(link, place) for place in places]
        label = "uncoded" if len(shown) == 1 else f"uncoded, {link.modulation}, {link.channel}"
        style = (0, (1, 1.5 + 2 * index))
        _draw_guide(axes, places, rates, color="black", linestyle=style, label=label)
        axes.update_datalim([(places[0], max(*rates, 1e-300))], updatex=False)
    axes.autoscale_view()


def _draw_guide(axes: Axes, *data: Any, **style: Any) -> None:
    """Draws a line without changing the ranges of the axes, which `Axes.plot` would do."""
    line = Line2D(*data, **style)
    axes.add_artist(line)
    _GUIDES.add(line)


def _label_every_tick(axes: Axes) -> None:
    """Uses linear ticks if the axis spans too little of a decade to have logarithmic labels."""
    high, low = axes.get_xlim()
    if high < 6 * low:
        axes.xaxis.set_major_locator(MaxNLocator(7))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_locator(NullLocator())
