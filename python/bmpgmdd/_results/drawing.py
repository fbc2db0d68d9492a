"""Waterfall curves, with their confidence intervals, Shannon limits and the uncoded curve."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, NullLocator

from .._codes import StaircaseCode, as_code
from .._fonts import use_truetype_fonts
from .._simulation.floor.estimate import Floor
from .._simulation.point import BerPoint, has_own_channel
from .axis import AXES, Axis
from .summary import link_of, shannon_limits

MARKERS = "o^sDPX*h"
RATES = {"ber": "bit error rate", "fer": "frame error rate"}

_FLOOR_STYLE: dict[str, Any] = {"linestyle": ":", "marker": "o", "markersize": 4, "mfc": "white"}
# A Shannon limit widens the axis by at most this share of the curves' own width.
_MOST_WIDENING = 0.35
# These mark the lines, so that a second call on the same axes can find them.
_CURVE, _GUIDE = "bmpgmdd-curve", "bmpgmdd-guide"


def draw(
    axes: Axes,
    curves: Mapping[str, Sequence[BerPoint]],
    colours: Sequence[str] = (),
    *,
    y: str = "ber",
    axis: str = "ebn0",
    floors: Mapping[str, Sequence[Floor]] | None = None,
) -> None:
    """Without `colours`, the curves take the next ones of the axes' cycle."""
    use_truetype_fonts()
    across = AXES[axis]
    axes.set_yscale("log")
    if across.is_rate:
        axes.set_xscale("log")
    drawn = []
    for index, (label, curve) in enumerate(curves.items()):
        colour = _draw_curve(axes, across, y, label, curve, colours[index] if colours else None)
        _draw_floor(axes, across, (floors or {}).get(label, []), colour)
        drawn.append((curve, colour))
    if floors:
        _draw_guide(axes, [], [], color="0.3", label="estimated floor", **_FLOOR_STYLE)
    for curve, colour in drawn:
        _draw_bound(axes, across, y, curve, colour)

    samples = [(curve[0], colour) for curve, colour in drawn if not has_own_channel(curve[0])]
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
    """Matplotlib takes $ for mathematics, and leaves a label that starts with _ out."""
    return re.sub("^_", " _", name.replace("$", r"\$"))


def _draw_curve(
    axes: Axes, across: Axis, y: str, label: str, curve: Sequence[BerPoint], colour: str | None
) -> Any:
    """Returns its colour."""
    measured = [point for point in curve if point.bit_errors]
    earlier = sum(str(line.get_gid()).startswith(_CURVE) for line in axes.lines)
    (line,) = axes.plot(
        [across.place(point) for point in measured],
        [getattr(point, y) for point in measured],
        marker=MARKERS[earlier % len(MARKERS)],
        markersize=4,
        color=colour,
        linestyle="--" if isinstance(as_code(curve[0].code), StaircaseCode) else "-",
        label=as_text(label),
        gid=f"{_CURVE}-{earlier}",
    )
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
    axes.vlines(place, max(interval[0], rate / 10), interval[1], color=colour, linewidth=0.7)


def _draw_bound(axes: Axes, across: Axis, y: str, curve: Sequence[BerPoint], colour: Any) -> None:
    """For the first point after the last one with errors. Later ones would look like a floor."""
    first = max((index + 1 for index, point in enumerate(curve) if point.bit_errors), default=0)
    for point in [each for each in curve[first:] if each.frames][:1]:
        place, bound = across.place(point), getattr(point, f"{y}_interval")[1]
        style: dict[str, Any] = {"marker": "v", "mfc": "none", "linestyle": "none"}
        axes.plot([place], [bound], color=colour, **style)
        _draw_guide(axes, [], [], color="0.3", label="no errors: upper bound (95%)", **style)


def _draw_limits(axes: Axes, across: Axis, samples: Sequence[tuple[BerPoint, Any]]) -> None:
    """Both limits of a single link, or else each one's soft limit in its first curve's colour."""
    links = {link_of(point): (point, colour) for point, colour in reversed(samples)}
    scaled = np.log if across.is_rate else np.asarray
    low, high = np.sort(scaled(axes.dataLim.intervalx))
    room = _MOST_WIDENING * (high - low)
    for point, colour in links.values():
        styles = {"soft": "--"}
        if len(links) == 1:
            styles = {"hard": "-."} | ({} if point.channel == "bsc" else styles)
        for kind, style in styles.items():
            limit_db = shannon_limits(point)[kind]
            place = across.place_at(point, limit_db)
            is_near = low - room <= scaled(place) <= high + room
            _draw_guide(
                axes,
                *([[place] * 2, [0, 1]] if is_near else [[], []]),
                transform=axes.get_xaxis_transform(),
                color="0.3" if len(links) == 1 else colour,
                linestyle=style,
                linewidth=1,
                label=f"Shannon limit, {kind}: {limit_db:.2f} dB",
            )
            if is_near:
                axes.update_datalim([(place, 1)], updatey=False)
    axes.autoscale_view()


def _draw_uncoded(axes: Axes, across: Axis, samples: Sequence[BerPoint]) -> None:
    """It spans the range that the curves have set, and makes room for itself at the top."""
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


def _draw_guide(axes: Axes, *data: Any, label: str, **style: Any) -> None:
    """A line that leaves the axes' ranges alone, and replaces an earlier one with its label."""
    for line in list(axes.lines):
        if str(line.get_gid()).startswith(_GUIDE) and line.get_label() == label:
            line.remove()
    axes.add_artist(Line2D(*data, label=label, gid=f"{_GUIDE}-{label}", **style))


def _label_every_tick(axes: Axes) -> None:
    """A waterfall spans so little of a decade that a logarithmic axis would have no labels."""
    high, low = axes.get_xlim()
    if high < 6 * low:
        axes.xaxis.set_major_locator(MaxNLocator(7))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_locator(NullLocator())
