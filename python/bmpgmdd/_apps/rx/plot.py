"""The plot of `rx --plot`."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from ..common import figures
from .monitor import Frame, Seen


def plot(path: Path, seen: Seen, offset_hz: float) -> None:
    figure = Figure(figsize=(10, 7), dpi=100, layout="constrained")
    axes = figure.subplot_mosaic("SSC;EEE;OOO", height_ratios=[3, 2, 2])
    figure.suptitle(str(seen.settings))

    spectrum, half = seen.spectrum, seen.settings.width_hz / 2
    centre = seen.settings.audio_hz or offset_hz
    axes["S"].plot(spectrum.frequencies_hz, spectrum.powers_db, linewidth=0.8)
    axes["S"].axvspan(centre - half, centre + half, color="C2", alpha=0.12, label="expected band")
    axes["S"].set(xlabel="offset from the centre frequency", ylabel="power density (dB)")
    if seen.settings.audio_hz:
        axes["S"].set(xlabel="frequency", xlim=(0, min(3 * centre, seen.settings.sample_rate / 2)))
    axes["S"].xaxis.set_major_formatter(EngFormatter("Hz"))
    axes["S"].legend(loc="upper right")

    axes["C"].plot(seen.symbols.real, seen.symbols.imag, ".", markersize=2, alpha=0.5)
    axes["C"].set(xlim=(-2, 2), ylim=(-2, 2), aspect="equal", xlabel="symbols of the last frames")

    _draw_frames(axes["E"], seen, lambda frame: frame.level_db)
    _draw_frames(axes["O"], seen, lambda frame: frame.offset_hz + offset_hz)
    axes["E"].set_ylabel("$E_b/N_0$ (dB)")
    axes["E"].legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    axes["O"].set(xlabel="time (s)", ylabel="carrier offset (Hz)")
    axes["O"].sharex(axes["E"])
    for panel in axes.values():
        panel.grid(alpha=0.3)
    figures.save(figure, path)


def _draw_frames(axes: Axes, seen: Seen, value: Callable[[Frame], float]) -> None:
    good, lost = seen.frames[True], seen.frames[False]
    for frames, style, label in ((good, ".C0", "good"), (lost, "xC3", "lost")):
        axes.plot([each.seconds for each in frames], list(map(value, frames)), style, label=label)
    in_order = sorted(good + lost, key=lambda each: each.seconds)
    times = np.array([each.seconds for each in in_order])
    lengths = np.array([each.duration for each in in_order])
    # A long reception keeps only some frames, and the regular steps between them are not gaps.
    usual = np.maximum(lengths[:-1], np.median(np.diff(times)) if len(times) > 1 else 0)
    gaps = np.flatnonzero(np.diff(times) > 1.7 * usual)[:200]
    for index in gaps:
        axes.axvspan(
            times[index] + lengths[index] / 2,
            times[index + 1] - lengths[index] / 2,
            color="C3",
            alpha=0.12,
            label="no frames" if index == gaps[0] else None,
        )
    axes.ticklabel_format(axis="y", useOffset=False)
