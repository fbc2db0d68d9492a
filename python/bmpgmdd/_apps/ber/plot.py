"""The figure of `ber --plot`: the library's curves, with a title and a legend on the right."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from bmpgmdd._codes import ProductCode, as_code, is_plain
from bmpgmdd._results import drawing
from bmpgmdd._simulation.point import BerPoint, has_own_channel, sizes_of

from ..common import figures

_CHANNEL_TITLES = {"awgn": "AWGN", "rayleigh": "Rayleigh fading", "bsc": "hard decisions"}


def plot(
    path: Path, curves: Mapping[str, Sequence[BerPoint]], colours: Sequence[str] = (), **how: Any
) -> None:
    """The arguments after the path are those of `drawing.draw`."""
    figure = Figure(figsize=(8.5, 5), dpi=110, layout="constrained")
    axes = figure.subplots()
    drawing.draw(axes, curves, colours, **how)
    axes.set_title(_title([curve[0] for curve in curves.values()]))
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    figures.save(figure, path)


def _title(samples: Sequence[BerPoint]) -> str:
    """Returns a title that lists the settings which all the curves share."""

    def share(*names: str) -> bool:
        return all(len({getattr(point, name) for point in samples}) == 1 for name in names)

    first, parts = samples[0], []
    if share("code"):
        parts.append(_shape(first.code))
    if share("packet_bytes") and first.packet_bytes:
        parts.append(f"packets of {first.packet_bytes:,} bytes")
    if share("code", "packet_bytes"):
        parts.append(f"rate {sizes_of(first).rate:.4f}")
    if share("modulation") and not has_own_channel(first):
        parts.append(first.modulation if first.constellation else first.modulation.upper())
    if share("channel"):
        parts.append(_CHANNEL_TITLES.get(first.channel, drawing.as_text(first.channel)))
    return ", ".join(parts)


def _shape(name: str) -> str:
    code = as_code(name)
    if not (isinstance(code, ProductCode) and is_plain(code)) or code.depth:
        return name
    return f"({code.rows})²" if code.rows == code.columns else f"({code.rows}) × ({code.columns})"
