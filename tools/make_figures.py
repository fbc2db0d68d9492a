"""Measures the curves in docs/data, draws them, and prints the manual's tables.

Each curve resumes from its file, so only missing points are simulated. Counts from an earlier
revision of a decoder are dropped and measured again. The arguments name the parts to make.
"""

import json
import math
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

import bmpgmdd
from bmpgmdd import BerPoint
from bmpgmdd._algorithms import AUTO, DECODERS
from bmpgmdd._apps.ber import plot
from bmpgmdd._results import drawing, summary
from bmpgmdd._results.drawing import MARKERS
from bmpgmdd._simulation import results_file
from bmpgmdd._simulation.point import is_of_this_revision

DOCS = Path(__file__).parents[1] / "docs"
CODE = "256,239"
TARGET = 1e-6
AT_THE_STAIRCASES_RATE = "241,224"


def drop_other_revisions() -> None:
    for path in (DOCS / "data").glob("*.csv"):
        if points := list(filter(is_of_this_revision, results_file.read(path))):
            path.write_text(results_file.as_text(points))
        else:
            path.unlink()


def curve(
    name: str,
    code: str,
    algorithm: str,
    max_frames: int,
    until: float = TARGET,
    frame_errors: int = 30,
    **options: Any,
) -> list[BerPoint]:
    """Follows the waterfall down to a target BER, in steps of about a factor of six in BER."""
    path = DOCS / "data" / f"{name}.csv"
    points = (
        [p for p in results_file.read(path) if p.algorithm == algorithm] if path.exists() else []
    )
    limits: dict[str, Any] = {"frame_errors": frame_errors, "max_frames": max_frames}
    if points:
        levels = [point.ebn0_db for point in points]
        points = bmpgmdd.ber(code, algorithm, levels, output=path, **limits, **options)
    while not points or points[-1].ber > until:
        if not points:
            level = bmpgmdd.threshold(code, algorithm, 0.8, frame_errors=20, **options)
        elif len(points) == 1:
            level = points[0].ebn0_db + 0.05
        else:
            before, last = points[-2:]
            span = last.ebn0_db - before.ebn0_db
            slope = max(1e-3, math.log10(before.ber / last.ber)) / span
            decades = min(0.8, math.log10(last.ber / until) + 0.15)
            widest = (
                0.05
                if bmpgmdd.ProductCode(code).n > 10_000 and slope < 30 and last.ber > 1e-5
                else 0.25
            )
            level = last.ebn0_db + max(0.01, min(decades / slope, 2 * span, widest))
        points += bmpgmdd.ber(code, algorithm, round(level, 2), output=path, **limits, **options)
    return points


def print_crossing(label: str, points: list[BerPoint]) -> None:
    level = summary.crossing(points, TARGET)
    index = next(i for i, point in enumerate(points) if point.ber <= TARGET)
    counts = "; ".join(
        f"{p.frame_errors} in {p.frames:,} at {p.ebn0_db:.2f}"
        for p in points[index - 1 : index + 1]
    )
    shown = f"{level:.2f}" if level else f"below {points[index].ebn0_db:.2f}"
    print(f"| {label} | {shown} | {counts} |", flush=True)


def papers_curves() -> dict[str, list[BerPoint]]:
    return {
        name: curve("paper", CODE, name, 40_000 if name == "tpd" else 200_000, frame_errors=100)
        for name in DECODERS
    }


def paper() -> None:
    curves = papers_curves()
    for name, points in curves.items():
        print_crossing(name, points)
    plot.plot(DOCS / "images/paper.png", curves)


def automatic() -> None:
    print_crossing(AUTO, curve(AUTO, CODE, AUTO, 200_000, frame_errors=100))


def tail() -> None:
    curves = {
        "with the tail": curve("tail", CODE, "bmp-gmdd", 2_000_000, 1e-8),
        "without": curve("no-tail", CODE, "bmp-gmdd", 2_000_000, 1e-8, tail=0),
    }
    plot.plot(DOCS / "images/tail.png", curves)


def test_bits() -> None:
    for bits in (3, 8):
        print_crossing(
            f"{bits} test bits",
            curve(f"chase-{bits}-bits", CODE, "bmp-chase", 40_000, test_bits=bits),
        )


def codes() -> None:
    for code, frames in (
        ("32,26", 500_000),
        ("64,57", 200_000),
        ("128,113", 100_000),
        ("512,493", 10_000),
    ):
        for name in ("bmp-gmdd", "bmp-chase", "tpd"):
            print_crossing(f"{code} {name}", curve(code.replace(",", "-"), code, name, frames))


def benchmark_codes() -> None:
    """Measures the benchmark's codes, except (241,224), which the part `staircase` measures."""
    for code, frames in (("256,231", 20_000), ("512,475", 6000)):
        print_crossing(code, curve(code.replace(",", "-"), code, "bmp-gmdd", frames))


def floor() -> None:
    path = DOCS / "data/chase-floor.csv"
    for point in bmpgmdd.ber(CODE, ["bmp-chase", AUTO], 4.0, max_frames=1_000_000, output=path):
        print(
            f"{point.algorithm}: {point.frame_errors} frame errors in {point.frames:,}", flush=True
        )


def staircase() -> None:
    chain, data = f"{CODE}:staircase=64", DOCS / "data"
    runs: dict[str, tuple[list[float], int]] = {
        "ibdd": ([4.82, 4.86, 4.9, 4.93, 4.95], 5000),
        "ibdd-sr": ([4.62, 4.66, 4.69, 4.72, 4.74], 3000),
        "bmp-gmdd": ([4.18, 4.21, 4.23, 4.25, 4.27], 3000),
        "igmdd-sr": ([4.13, 4.16, 4.18, 4.19, 4.2], 2000),
        "bmp-chase": ([3.38, 3.4, 3.42, 3.44, 3.45, 3.46], 3000),
    }
    curves, products = {}, papers_curves()
    for name, (levels, frames) in runs.items():
        curves[f"{name}, product"] = products[name]
        same_rate = curve("241-224", AT_THE_STAIRCASES_RATE, name, 200_000, frame_errors=100)
        print_crossing(f"{AT_THE_STAIRCASES_RATE} {name}", same_rate)
        curves[f"{name}, staircase"] = bmpgmdd.ber(
            chain, name, levels, frame_errors=20, max_frames=frames, output=data / "staircase.csv"
        )
    best: dict[str, Any] = {"test_bits": 6, "iterations": 24, "passes": 3, "frame_errors": 20}
    curves["bmp-chase with more effort, staircase"] = bmpgmdd.ber(
        chain,
        "bmp-chase",
        [3.3, 3.33, 3.35, 3.36, 3.37],
        max_frames=15_000,
        output=data / "staircase-best.csv",
        **best,
    )
    floors = bmpgmdd.ber(
        chain, "bmp-gmdd", 4.33, max_frames=40_000, output=data / "staircase-floor.csv"
    )
    for label, points in (curves | {"floor": floors}).items():
        if "product" not in label:
            counts = (
                f"{p.frame_errors} in {p.frames:,} at {p.ebn0_db} ({p.ber:.1e})" for p in points
            )
            print(label, summary.crossing(points, TARGET), "; ".join(counts), flush=True)
    plot.plot(DOCS / "images/staircase.png", curves, [f"C{i // 2}" for i in range(len(curves))])


def ofec() -> None:
    code, data = "ofec:continuous", DOCS / "data"
    limits: dict[str, Any] = {"frame_errors": 2000, "max_frames": 1_000_000}
    runs: list[tuple[str, int, list[float]]] = [
        ("ibdd", 10, [4.8, 4.85, 4.9, 4.93, 4.95, 4.97, 5.0]),
        ("ibdd-sr", 10, [4.58, 4.64, 4.68, 4.7, 4.72, 4.74]),
        ("bmp-gmdd", 10, [4.22, 4.27, 4.3, 4.32, 4.34, 4.36]),
        ("igmdd-sr", 10, [4.18, 4.22, 4.25, 4.27, 4.29]),
        ("bmp-chase", 3, [3.55, 3.65, 3.75, 3.8, 3.86, 3.9]),
        ("auto", 3, [3.5, 3.6, 3.7, 3.75, 3.8, 3.86]),
        ("bmp-chase", 10, [3.47, 3.51, 3.53, 3.55, 3.56, 3.57]),
        ("auto", 10, [3.44, 3.47, 3.49, 3.5, 3.51, 3.52, 3.53]),
    ]
    curves = {}
    for name, iterations, levels in runs:
        output = data / f"ofec-{iterations}-iterations.csv"
        points = bmpgmdd.ber(code, name, levels, iterations=iterations, output=output, **limits)
        curves[name if iterations == 10 else f"{name}, {iterations} iterations"] = points
    figure = Figure(figsize=(10, 5), dpi=100, layout="constrained")
    axes = figure.subplots()
    drawing.draw(axes, curves, axis="channel-ber")
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    figure.savefig(DOCS / "images/ofec.png")
    for label, points in curves.items():
        print_crossing(label, points)
        print(f"at a channel BER of {summary.crossing(points, TARGET, summary.channel_ber_of):.3e}")
    # These are 1e11 information bits, at a channel BER just above the standard's 2.0e-2.
    (deep,) = bmpgmdd.ber(code, AUTO, 3.859, max_frames=28_200_000, output=data / "ofec-deep.csv")
    print(f"{deep.bit_errors} errors in {deep.frames:,} blocks at {deep.channel_ber:.4e}")


def study() -> None:
    """Runs the study with the script that the manual's page contains."""
    blocks = re.findall(
        r"```python\n(.*?)```", (DOCS / "guides/research.md").read_text(), re.DOTALL
    )
    save = f"axes.figure.savefig({str(DOCS / 'images/study.png')!r}, dpi=110)"
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-c", "\n".join([*blocks, save])], cwd=folder, check=True)


# Each decoder is timed in the benchmark case that is about 0.2 dB above its BER of 1e-6.
TIMED_AS = {
    "ibdd": "ibdd, 5.25 dB",
    "anchor": "anchor, 5.1 dB",
    "ibdd-sr": "ibdd-sr, 5.0 dB",
    "bmp-gmdd": "bmp-gmdd",
    "igmdd-sr": "igmdd-sr, 4.6 dB",
    "tpd": "tpd, 4.0 dB",
    "bmp-chase": "bmp-chase, 3.85 dB",
}


def choice() -> None:
    cases = json.loads((DOCS / "data/bench.json").read_text())["cases"]
    levels = {
        name: summary.crossing(points, TARGET) or 0 for name, points in papers_curves().items()
    }
    figure = Figure(figsize=(9, 4), dpi=110, layout="constrained")
    by_speed, by_flow = figure.subplots(1, 2, sharey=True)
    for index, (name, kind) in enumerate(DECODERS.items()):
        gain = levels["ibdd"] - levels[name]
        speeds = [case["ratio"]["median"] for case in cases if case["case"] == TIMED_AS.get(name)]
        for axes, values in (
            (by_speed, speeds),
            (by_flow, [1 + kind.extra_data_flow(bmpgmdd.ProductCode(CODE))]),
        ):
            axes.plot(values, [gain] * len(values), MARKERS[index], color=f"C{index}", label=name)
    by_speed.set(
        xlabel="speed, in multiples of fec.cc_decoder", ylabel="gain over iBDD at BER 1e-6 (dB)"
    )
    by_flow.set(xlabel="data flow, in multiples of iBDD's")
    by_flow.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    by_speed.grid(alpha=0.3)
    by_flow.grid(alpha=0.3)
    figure.savefig(DOCS / "images/choice.png")


def peers() -> None:
    """Uses data/peers.json, which was measured with other decoders built outside this project."""
    measured = json.loads((DOCS / "data/peers.json").read_text())
    figure = Figure(figsize=(7.5, 4), dpi=110, layout="constrained")
    axes = figure.subplots()
    for index, (name, points) in enumerate(measured["decoders"].items()):
        good = [point for point in points if point.get("frames_lost", 0) <= point["frames"] / 100]
        axes.plot(
            [point["ebn0_db"] for point in good],
            [point["mbps"] for point in good],
            "-" if name.split(",")[0] in (AUTO, *DECODERS) else "--",
            marker=MARKERS[index],
            label=name,
        )
    axes.axhline(
        measured["cc_decoder_mbps"], color="grey", ls=":", label="fec.cc_decoder, rate 1/2"
    )
    axes.set(xlabel="Eb/N0 (dB)", ylabel="information Mb/s on one core", ylim=0)
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    axes.grid(alpha=0.3)
    figure.savefig(DOCS / "images/speed.png")


if __name__ == "__main__":
    parts = {
        part.__name__: part
        for part in (
            paper,
            automatic,
            tail,
            test_bits,
            codes,
            benchmark_codes,
            floor,
            staircase,
            ofec,
            study,
            choice,
            peers,
        )
    }
    drop_other_revisions()
    for part in sys.argv[1:] or parts:
        parts[part]()
