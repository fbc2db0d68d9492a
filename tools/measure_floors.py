"""Measures the tables and the picture of docs/measurements/error-floors.md.

The arguments name the parts to make.

The estimates are kept in docs/data/floors.json and the counts in CSV files, so only missing results
are computed. Delete floors.json after a change to the estimator. After a decoder's revision has
risen, run make_figures.py first, since the waterfalls must be of the same revision.
"""

import json
import math
import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.interpolate import make_interp_spline

import bmpgmdd
from bmpgmdd import BerPoint
from bmpgmdd._algorithms import ALGORITHMS
from bmpgmdd._apps.common import floors
from bmpgmdd._results import summary
from bmpgmdd._simulation import results_file
from bmpgmdd._simulation.modulation import BPSK
from bmpgmdd._simulation.point import is_of_this_revision, new_point

DOCS = Path(__file__).parents[1] / "docs"
ESTIMATES = DOCS / "data/floors.json"
CODE = "256,239"
TARGETS = (1e-12, 1e-15)
HOLLOW: dict[str, Any] = {"mfc": "white", "markersize": 4}
# An extra point makes the extrapolation of a waterfall more reliable. Each entry has the point's
# Eb/N0 and its number of frames.
DEEPER = {
    "igmdd-sr": (4.41, 1_000_000),
    "tpd": (3.8, 1_000_000),
    "bmp-chase": (3.69, 1_000_000),
    "auto": (3.6, 1_000_000),
}

# Each entry has a code, an algorithm, an Eb/N0 on the floor, and whether to post-process.
PROOFS = [
    ("32,26", "ibdd", 7.5, False),
    ("32,21", "ibdd", 5.6, False),
    ("32,21", "anchor", 5.2, False),
    ("64,51", "ibdd-sr", 4.8, False),
    ("32,26", "bmp-gmdd", 5.2, False),
    ("32,26", "bmp-gmdd", 5.2, True),
    ("31,21", "bmp-gmdd", 4.6, False),
    ("64,57", "igmdd-sr", 5.0, False),
    ("16,11", "tpd", 4.0, False),
    ("32,26", "tpd", 3.4, False),
    ("32,26", "bmp-chase", 4.0, False),
    ("dmr", "auto", 5.4, False),
    (CODE, "ibdd", 5.4, False),
]


def estimate(
    code: str, algorithm: str, ebn0_db: float, post_process: bool, effort: float
) -> dict[str, Any]:
    curve = new_point(code, algorithm, 0, "bpsk", 0, False, post_process=post_process)
    key = f"{code} by {label_of(algorithm, post_process)}, revision {curve.revision}, {ebn0_db} dB"
    kept = json.loads(ESTIMATES.read_text()) if ESTIMATES.exists() else {}
    if key not in kept:
        found = floors.as_dict(*floors.estimate(curve, [ebn0_db], None, effort))
        shares = found.pop("patterns")
        kept[key] = found | {
            "effort": effort,
            "planted": sum(share["planted"] for share in shares),
            "failures": sum(share["failures"] for share in shares),
            "largest_share": shares[0]["pattern"],
        }
        lines = (f"{json.dumps(name)}: {json.dumps(kept[name])}" for name in sorted(kept))
        ESTIMATES.write_text("{\n" + ",\n".join(lines) + "\n}\n")
    return dict(kept[key])


def label_of(algorithm: str, post_process: bool) -> str:
    return algorithm + (", post-processed" if post_process else "")


def case_of(point: BerPoint) -> tuple[str, str, float, bool]:
    return point.code, point.algorithm, point.ebn0_db, point.post_process


def proof() -> None:
    path = DOCS / "data/floor-proof.csv"
    points = results_file.read(path) if path.exists() else []
    for code, algorithm, level, post_process in PROOFS:
        case = code, algorithm, level, post_process
        point = next((p for p in points if case == case_of(p) and is_of_this_revision(p)), None)
        if point is None:
            limits: dict[str, Any] = {"frame_errors": 40 if code == CODE else 100}
            limits |= {"max_frames": 10**8, "post_process": post_process}
            points += bmpgmdd.ber(code, algorithm, level, **limits)
            path.write_text(results_file.as_text(points))
            point = points[-1]
        found = estimate(*case, 1)
        print(
            f"| `{code}` | `{algorithm}`{label_of('', post_process)} | {level} | {point.ber:.1e} "
            f"| {point.frame_errors} in {point.frames:,} | {found['ber']:.1e} "
            f"| {found['ber'] / point.ber:.2f} | {found['fer'] / point.fer:.2f} |",
            flush=True,
        )


def waterfall_of(algorithm: str) -> list[BerPoint]:
    if algorithm in DEEPER:
        level, frames = DEEPER[algorithm]
        bmpgmdd.ber(CODE, algorithm, level, max_frames=frames, output=DOCS / "data/deep.csv")
    paths = (DOCS / f"data/{name}.csv" for name in ("paper", "auto", "tail", "deep"))
    points = [point for path in paths if path.exists() for point in results_file.read(path)]
    own = [point for point in points if point.algorithm == algorithm and point.bit_errors]
    return summary.curves_of(list(filter(is_of_this_revision, own)))[algorithm]


def floor_of(algorithm: str, post_process: bool) -> list[dict[str, Any]]:
    """Estimates the floor from 0.25 dB beyond a BER of 1e-6 until it is below the last target."""
    end = summary.crossing(waterfall_of(algorithm), 1e-6) or 0
    found: list[dict[str, Any]] = []
    for step in (0.25, 0.5, 1, 1.5, 2, 2.5):
        if len(found) >= 2 and found[-1]["ber"] < TARGETS[-1]:
            break
        effort = 1.5 if step <= 0.5 else 0.5
        found.append(estimate(CODE, algorithm, round(end + step, 2), post_process, effort))
    return found


def curves_at(
    levels: NDArray[np.float64], waterfall: list[BerPoint], floor: list[dict[str, Any]]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Extrapolates both curves linearly in log BER. The waterfall is fitted below 1e-4."""
    low = [point for point in waterfall if point.ber < 1e-4]
    weights = [math.sqrt(point.frame_errors) for point in low]
    line = np.polyfit([p.ebn0_db for p in low], np.log([p.ber for p in low]), 1, w=weights)
    through = make_interp_spline(
        [f["ebn0_db"] for f in floor], np.log([f["ber"] for f in floor]), 1
    )
    return np.exp(np.polyval(line, levels)), np.exp(through(levels))


def decoders() -> None:
    figure = Figure(figsize=(8.5, 5.5), dpi=110, layout="constrained")
    axes, rate = figure.subplots(), bmpgmdd.ProductCode(CODE).rate
    cases = [(name, False) for name in ALGORITHMS] + [("ibdd", True), ("bmp-gmdd", True)]
    floor_rows, target_rows = [], []
    for algorithm, post_process in cases:
        waterfall, floor = waterfall_of(algorithm), floor_of(algorithm, post_process)
        levels = np.arange(waterfall[-1].ebn0_db, 7.5, 0.001)
        falling, flat = curves_at(levels, waterfall, floor)
        name = f"`{algorithm}`{label_of('', post_process)}"
        floor_rows.append([name, *map(as_cell, floor[:2]), floor[0]["largest_share"]])
        target_rows.append([name])
        for target in TARGETS:
            at = int(np.argmax(falling + flat < target))
            target_rows[-1] += [
                f"{levels[at]:.2f} {'W' if falling[at] > flat[at] else 'F'}",
                f"{BPSK.uncoded_ber(levels[at], rate):.2e}",
                f"{(BPSK.ebn0_db_for(target) or 0) - levels[at]:.2f}",
            ]
        colour = f"C{list(ALGORITHMS).index(algorithm)}"
        marks = [f["ebn0_db"] for f in floor], [f["ber"] for f in floor]
        axes.plot(*marks, "s" if post_process else "o", color=colour, **HOLLOW)
        axes.plot(levels, falling + flat, ":", color=colour, linewidth=1.2)
        measured = [p.ebn0_db for p in waterfall], [p.ber for p in waterfall]
        axes.plot(*measured, ".-", color=colour, label=None if post_process else algorithm)
    print("\n".join(f"| {' | '.join(row)} |" for row in floor_rows + target_rows))

    axes.plot([], [], "o", color="0.3", label="estimated floor", **HOLLOW)
    axes.plot([], [], "s", color="0.3", label="the same, post-processed", **HOLLOW)
    axes.plot([], [], ":", color="0.3", label="extrapolated")
    axes.set(xlabel="$E_b/N_0$ (dB)", ylabel="bit error rate", yscale="log")
    axes.set(xlim=(3.3, 6.9), ylim=(1e-21, 1e-1), yticks=10.0 ** np.arange(-21, 0, 3))
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    axes.grid(alpha=0.3)
    figure.savefig(DOCS / "images/floors.png")


def as_cell(floor: dict[str, Any]) -> str:
    return "{ber:.0e} at {ebn0_db:.2f} ({ber_low:.0e} to {ber_high:.0e})".format(**floor)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (decoders, proof)}
    for part in sys.argv[1:] or parts:
        parts[part]()
