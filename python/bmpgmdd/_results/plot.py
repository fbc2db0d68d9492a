"""The public function that plots error rates. Matplotlib is imported only when it is called."""

import os
import reprlib
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._simulation import results_file
from .._simulation.point import BerPoint
from .summary import curves_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot(
    points: Iterable[BerPoint] | str | os.PathLike[str], ax: "Axes | None" = None, y: str = "ber"
) -> "Axes":
    """Draws error-rate curves against Eb/N0, with confidence intervals and Shannon limits.

    The function also sets Matplotlib's `pdf.fonttype` and `ps.fonttype` to 42, so that saved
    figures have TrueType fonts. Many publishers refuse the default Type 3 fonts.

    Args:
        points: the list that `ber` returned, several such lists joined into one, or the path of a
            results file that `ber` wrote.
        ax: the Matplotlib axes to draw into. Curves that the axes already have are kept. By
            default, the function creates a new pyplot figure.
        y: the error rate to draw: "ber" for the bit error rate, or "fer" for the frame error rate.

    Returns:
        The Matplotlib axes.
    """
    from matplotlib.axes import Axes

    from . import drawing

    if not isinstance(y, str) or y.lower() not in drawing.RATES:
        raise ValueError(f"y must be 'ber' or 'fer', not {y!r}")
    if not (ax is None or isinstance(ax, Axes)):
        raise TypeError(f"ax must be one Matplotlib Axes, not {reprlib.repr(ax)}")
    curves = curves_of(_as_points(points))
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(layout="constrained").subplots()
    drawing.draw(ax, curves, y=y.lower())
    return ax


def _as_points(given: Any) -> list[BerPoint]:
    if isinstance(given, str | os.PathLike):
        given = results_file.read(Path(given))
    points = list(given) if isinstance(given, Iterable) else [given]
    for point in points:
        if not isinstance(point, BerPoint):
            raise TypeError(f"points must be the results of ber, not {reprlib.repr(point)}")
    if not any(point.frames for point in points):
        raise ValueError("points has no results to plot")
    return points
