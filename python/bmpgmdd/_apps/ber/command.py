"""Measure error-rate curves."""

import argparse
import math
import time
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from bmpgmdd._algorithms import ALGORITHMS, DECODERS, DEFAULT_ALGORITHM
from bmpgmdd._codes import DEFAULT_CODE, as_code
from bmpgmdd._simulation import results_file, results_row
from bmpgmdd._simulation.modulation import CHANNELS, MODULATIONS
from bmpgmdd._simulation.point import RECORDED_OPTIONS, BerPoint, is_of_this_revision, key_of
from bmpgmdd._simulation.run import MAX_POINTS, ber

from ..common import arguments, display, files, installation
from . import summary

if TYPE_CHECKING:
    from rich.table import Table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "--from",
        dest="inputs",
        type=Path,
        nargs="+",
        action="extend",
        metavar="CSV",
        help="show and plot these results, and simulate nothing",
    )
    source.add_argument(
        "--ebn0",
        nargs="+",
        action="extend",
        metavar="DB",
        help="values, and ranges as FIRST:LAST:STEP; write --ebn0=-1:2:0.5 for a negative start",
    )
    parser.add_argument(
        "--algorithm",
        nargs="+",
        action="extend",
        metavar="NAME",
        help=f"any of {', '.join(ALGORITHMS)}; or all, which leaves out auto "
        f"(default: {DEFAULT_ALGORITHM})",
    )
    parser.add_argument(
        "--code", nargs="+", action="extend", help=f"one or more. {arguments.CODE_HELP}"
    )
    parser.add_argument(
        "--channel",
        type=str.lower,
        choices=CHANNELS,
        default="awgn",
        help="rayleigh fades each symbol on its own, and the receiver knows how (default: awgn)",
    )
    parser.add_argument("--modulation", type=str.lower, choices=MODULATIONS, default="bpsk")
    parser.add_argument(
        "--frame-errors", type=arguments.count, default=100, help="end a point (default: 100)"
    )
    parser.add_argument(
        "--max-frames", type=arguments.count, default=100_000, help="end a point (default: 1e5)"
    )
    parser.add_argument(
        "-o", "--output", type=Path, help="a CSV file, from which the same command resumes, or -"
    )
    parser.add_argument("--overwrite", action="store_true", help="start the CSV file afresh")
    parser.add_argument("--plot", type=Path, help="a .png, .svg or .pdf file")
    parser.add_argument(
        "--target-ber", type=arguments.positive, default=1e-6, help="(default: 1e-6)"
    )
    parser.add_argument("--flowgraph", action="store_true", help="run through the GNU Radio blocks")
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's workers"
    )
    arguments.add_jobs(parser)
    arguments.add_seed(parser)
    arguments.add_options(parser.add_argument_group("decoder"), RECORDED_OPTIONS)


def run(args: argparse.Namespace) -> int:
    if args.target_ber >= 1:
        raise ValueError(f"--target-ber must be below 1, not {args.target_ber:g}")
    files.refuse_same_file(args.output, arguments.weights_path(args))
    files.refuse_same_file(args.plot, args.output, arguments.weights_path(args), *args.inputs or [])
    if args.inputs and args.output is not None:
        raise ValueError("--from only reads results, so it takes no --output")
    if args.plot:
        from ..common import figures
        from . import plot

        figures.check_name(args.plot)
    if args.flowgraph:
        installation.require_gnuradio()

    to_stdout = args.output == files.STANDARD_STREAM
    seen, failure = (
        (_read(args), None) if args.inputs else _measure(args, None if to_stdout else args.output)
    )
    # What a run found in its file from other revisions is only shown.
    points = [point for point in seen if args.inputs or is_of_this_revision(point)]
    if failure is not None and not points:
        raise failure
    if to_stdout:
        print(results_file.as_text(points), end="")
    summaries = summary.summarise(points, args.target_ber)
    if args.plot:
        plot.plot(args.plot, summary.curves_of(points))
    document = {
        "points": [results_row.as_row(point) for point in points],
        "target_ber": args.target_ber,
        "summary": [asdict(entry) for entry in summaries],
    }
    if len(seen) > len(points):
        others = (point for point in seen if not is_of_this_revision(point))
        document["other_revisions"] = list(map(results_row.as_row, others))
    tables = _points_table(seen), _summary(summaries, args.target_ber)
    display.report(args.json, document, *tables, stderr=to_stdout)
    if failure is not None:
        display.warn("ber", f"{failure}. The counts so far are kept.")
    return 0 if failure is None else 1


def parse_levels(text: str) -> list[float]:
    try:
        numbers = [float(part) for part in text.split(":")]
    except ValueError:
        numbers = []
    if len(numbers) == 1:
        return numbers
    if len(numbers) != 3 or not all(map(math.isfinite, numbers)):
        raise ValueError(
            f"cannot read --ebn0 {text}: give a number, or FIRST:LAST:STEP as in 4.2:4.6:0.05"
        )
    first, last, step = numbers
    if step <= 0 or last < first:
        raise ValueError(f"--ebn0 {text} is empty: it needs FIRST:LAST:STEP, rising")
    if (last - first) / step >= MAX_POINTS:
        raise ValueError(f"--ebn0 {text} has more than {MAX_POINTS} values")
    return [first + i * step for i in range(int((last - first) / step + 1e-6) + 1)]


def _algorithms(args: argparse.Namespace) -> list[str]:
    names = [
        name for given in args.algorithm or [DEFAULT_ALGORITHM] for name in given.lower().split(",")
    ]
    if "all" not in names:
        return names
    codes = [as_code(code) for code in args.code or [DEFAULT_CODE]]
    return [
        name
        for name, kind in DECODERS.items()
        if not (args.flowgraph and kind.needs_sent) and all(map(kind.decodes, codes))
    ]


def _read(args: argparse.Namespace) -> list[BerPoint]:
    """The points of the files, or those of the codes and algorithms that are named."""
    points = [point for path in args.inputs for point in results_file.read(path)]
    if args.algorithm:
        names = _algorithms(args)
        points = [point for point in points if point.algorithm in names]
    if args.code:
        codes = {str(as_code(code)) for code in args.code}
        points = [point for point in points if point.code in codes]
    if not points:
        raise ValueError(f"there are no such results in {', '.join(map(str, args.inputs))}")
    return points


def _measure(
    args: argparse.Namespace, output: Path | None
) -> tuple[list[BerPoint], ConnectionError | None]:
    """The points, and the failure of a cluster that cut them short."""
    from rich.console import Group

    codes, names = args.code or [DEFAULT_CODE], _algorithms(args)
    levels = [
        level for given in args.ebn0 for part in given.split(",") for level in parse_levels(part)
    ]
    seen: dict[object, BerPoint] = {}
    bar = display.progress_bar()
    task = bar.add_task("measuring", total=len(codes) * len(names) * len(levels))
    shown_at = 0.0

    def show(point: BerPoint) -> None:
        nonlocal shown_at
        seen[key_of(point)] = point
        if screen.console.is_terminal and time.monotonic() - shown_at > 0.2:
            shown_at = time.monotonic()
            share = max(point.frame_errors / args.frame_errors, point.frames / args.max_frames)
            begun = sum(map(is_of_this_revision, seen.values()))
            bar.update(task, completed=begun - 1 + min(1, share))
            latest = list(seen.values())[-max(1, screen.console.height - 6) :]
            screen.update(Group(_points_table(latest), bar.get_renderable()), refresh=True)

    with display.live() as screen:
        try:
            ber(
                codes,
                names,
                levels,
                frame_errors=args.frame_errors,
                max_frames=args.max_frames,
                modulation=args.modulation,
                channel=args.channel,
                seed=args.seed,
                jobs=args.jobs,
                scheduler=args.scheduler,
                flowgraph=args.flowgraph,
                output=output,
                overwrite=args.overwrite,
                progress=show,
                **arguments.decoder_options(args),
            )
        except ConnectionError as failure:
            return [point for point in seen.values() if point.frames], failure
    return list(seen.values()), None


def _points_table(points: Sequence[BerPoint]) -> "Table":
    def row(label: str, point: BerPoint) -> list[str]:
        rates = [f"{point.ber:.2e}", f"{point.fer:.2e}"]
        if point.frame_errors == 0:
            rates = [f"<{point.ber_interval[1]:.1e}", f"<{point.fer_interval[1]:.1e}"]
        counts = [f"{count:,}" for count in (point.frames, point.bit_errors, point.frame_errors)]
        return [label, f"{point.ebn0_db:g}", *counts, *rates, f"{point.mean_iterations:.2f}"]

    headings = ["algorithm", "Eb/N0", "frames", "bit errors", "lost", "BER", "FER", "iter."]
    curves = summary.curves_of(points)
    return display.table(
        headings, [row(label, point) for label in curves for point in curves[label]]
    )


def _summary(summaries: Sequence[summary.Summary], target_ber: float) -> "Table | str":
    if all(entry.ebn0_db is None for entry in summaries):
        return f"No curve has points with errors on both sides of BER {target_ber:g}."

    def decibels(value: float | None) -> str:
        return "-" if value is None else f"{value:.2f} dB"

    rows = [
        [
            e.curve,
            decibels(e.ebn0_db),
            decibels(e.gain_over_ibdd_db),
            f"{decibels(e.gap_to_capacity_db)} ({e.capacity})",
        ]
        for e in summaries
    ]
    return display.table(
        ["algorithm", f"Eb/N0 at BER {target_ber:g}", "gain over iBDD", "gap to capacity"], rows
    )
