"""Measure bit and frame error rates by simulation.

The command simulates each combination of code and algorithm at each Eb/N0, and prints the error
rates and a summary at --target-ber. It can save the counts in a CSV file from which a later run
resumes, and it can plot the curves.
"""

import argparse
import time
from dataclasses import asdict
from pathlib import Path

from bmpgmdd._algorithms import ALGORITHMS, DECODERS, DEFAULT_ALGORITHM, find, suggest_auto
from bmpgmdd._ber_run import ber
from bmpgmdd._codes import DEFAULT_CODE, as_code
from bmpgmdd._options import DEFAULTS
from bmpgmdd._results import summary
from bmpgmdd._results.axis import AXES
from bmpgmdd._simulation import results_file, results_row
from bmpgmdd._simulation.curves import SWEPT_OPTIONS
from bmpgmdd._simulation.floor.run import check_link
from bmpgmdd._simulation.link import MODULATIONS
from bmpgmdd._simulation.modulation import CHANNELS
from bmpgmdd._simulation.point import (
    RECORDED_OPTIONS,
    BerPoint,
    algorithm_of,
    is_of_this_revision,
    key_of,
)

from ..common import arguments, display, files, floors, installation, levels
from . import floor, tables

EXAMPLE = "bmpgmdd ber --code 64,57 --ebn0 3:5:0.5"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "--from",
        dest="inputs",
        type=Path,
        nargs="+",
        action="extend",
        metavar="CSV",
        help="the results files to show and plot, in place of a simulation. --code and "
        "--algorithm then select curves from the files.",
    )
    levels.add_arguments(source)
    parser.add_argument(
        "--algorithm",
        nargs="+",
        action="extend",
        metavar="NAME",
        help="the decoding algorithms, each of which has its own curve: any of "
        f"{', '.join(ALGORITHMS)}. The name all selects every applicable algorithm except auto. "
        f"(default: {DEFAULT_ALGORITHM})",
    )
    parser.add_argument(
        "--code",
        nargs="+",
        action="extend",
        help=f"{arguments.CODE_HELP} With several codes, each code has its own curves.",
    )
    parser.add_argument(
        "--channel",
        type=str.lower,
        choices=CHANNELS,
        default="awgn",
        help="the channel model. With rayleigh, each symbol fades independently, and the "
        "receiver knows the gains. With bsc, the decoder receives hard decisions on BPSK. "
        "(default: awgn)",
    )
    parser.add_argument(
        "--modulation",
        type=str.lower,
        choices=MODULATIONS,
        default="bpsk",
        help="the modulation, with Gray labelling (default: bpsk)",
    )
    parser.add_argument(
        "--packet-bytes",
        type=arguments.count,
        metavar="BYTES",
        help="the size of a packet in bytes, to send packets in place of complete frames. Each "
        "packet then counts as one frame.",
    )
    parser.add_argument(
        "--frame-errors",
        type=arguments.count,
        default=100,
        metavar="N",
        help="the number of frame errors at which a point ends (default: 100)",
    )
    parser.add_argument(
        "--max-frames",
        type=arguments.count,
        default=100_000,
        metavar="N",
        help="the number of frames at which a point ends, even if it has fewer frame errors "
        "(default: 1e5)",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="CSV",
        help="the CSV file for the results, or - for standard output. If the file exists, the "
        "simulation resumes from its counts.",
    )
    parser.add_argument(
        "--overwrite",
        action="store_true",
        help="discard the contents of the --output file, and start from zero",
    )
    parser.add_argument(
        "--plot",
        type=Path,
        metavar="FILE",
        help="the .png, .svg or .pdf file in which to plot the curves",
    )
    parser.add_argument(
        "--axis",
        type=str.lower,
        choices=AXES,
        help="the quantity on the plot's horizontal axis (default: ebn0, or channel-ber with "
        "--channel-ber)",
    )
    parser.add_argument(
        "--floor",
        action="store_true",
        help="also estimate each curve's error floor as `bmpgmdd floor` does, and add it to the "
        "plot",
    )
    parser.add_argument(
        "--target-ber",
        type=arguments.positive,
        default=1e-6,
        metavar="BER",
        help="the BER at which the summary compares the curves (default: 1e-6)",
    )
    parser.add_argument(
        "--flowgraph", action="store_true", help="run the frames through the GNU Radio blocks"
    )
    parser.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="the address of a Dask scheduler whose workers run the simulation",
    )
    arguments.add_jobs(parser)
    arguments.add_seed(parser)
    arguments.add_options(parser.add_argument_group("decoder"), RECORDED_OPTIONS, SWEPT_OPTIONS)


def run(args: argparse.Namespace) -> int:
    if args.target_ber >= 1:
        raise ValueError(f"--target-ber must be below 1, not {args.target_ber:g}")
    files.refuse_same_file(args.output, arguments.weights_path(args))
    files.refuse_same_file(args.plot, args.output, arguments.weights_path(args), *args.inputs or [])
    if args.inputs and args.output is not None:
        raise ValueError("--from only reads results, so it cannot be combined with --output")
    if args.axis and not args.plot:
        raise ValueError("--axis sets the axis of a plot, so it needs --plot")
    if args.floor and not args.inputs:
        for code in args.code or [DEFAULT_CODE]:
            check_link(code, args.modulation, args.channel, args.packet_bytes)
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
    # Counts from other revisions in the output file are shown, but not summarised or plotted.
    points = [point for point in seen if args.inputs or is_of_this_revision(point)]
    if failure is not None and not points:
        raise failure
    if to_stdout:
        print(results_file.as_text(points), end="")
    summaries, curves = summary.summarise(points, args.target_ber), summary.curves_of(points)
    estimates = floor.of_curves(curves, args.jobs) if args.floor else {}
    if args.plot:
        axis = args.axis or ("channel-ber" if args.channel_ber else "ebn0")
        plot.plot(args.plot, curves, axis=axis, floors=estimates)
    document = {
        "points": [results_row.as_row(point) for point in points],
        "target_ber": args.target_ber,
        "summary": [asdict(entry) for entry in summaries],
    }
    shown = [tables.of_points(seen), tables.of_summaries(summaries, args.target_ber)]
    if len(seen) > len(points):
        others = (point for point in seen if not is_of_this_revision(point))
        document["other_revisions"] = list(map(results_row.as_row, others))
    if estimates:
        document["floors"] = [
            {"curve": label, "points": list(map(floors.as_dict, found))}
            for label, found in estimates.items()
        ]
        shown.append(tables.of_floors(estimates))
    display.report(args.json, document, *shown, stderr=to_stdout)
    has_failed_frames = not args.inputs and any(point.frame_errors for point in points)
    if has_failed_frames and not arguments.chooses_decoder(args):
        display.warn("ber", suggest_auto("--algorithm auto"))
    if failure is not None:
        display.warn("ber", f"{failure}. The counts so far are kept.")
        return 1
    return 2 if args.floor and not estimates else 0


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
    """Returns the points of the --from files, filtered by any --code and --algorithm."""
    for name in [*RECORDED_OPTIONS, "packet_bytes"]:
        if getattr(args, name) not in (DEFAULTS.get(name), [DEFAULTS.get(name)]):
            display.warn("ber", f"--{name.replace('_', '-')} has no effect: --from decodes nothing")
    points = [point for path in args.inputs for point in results_file.read(path)]
    if args.algorithm:
        names = [*_algorithms(args), *map(str.lower, args.algorithm)]  # A label can contain commas.
        points = [
            point for point in points if {point.algorithm.lower(), algorithm_of(point)} & {*names}
        ]
    if args.code:
        codes = {str(as_code(code)) for code in args.code}
        points = [point for point in points if point.code in codes]
    if not points:
        files_read = ", ".join(map(str, args.inputs))
        advice = ". Check --code and --algorithm" if args.code or args.algorithm else ""
        raise ValueError(f"there are no such results in {files_read}{advice}")
    return points


def _measure(
    args: argparse.Namespace, output: Path | None
) -> tuple[list[BerPoint], ConnectionError | None]:
    """Returns the points, and the cluster's failure if one ended the simulation early."""
    from rich.console import Group

    codes, names = args.code or [DEFAULT_CODE], _algorithms(args)
    given = levels.given(args)
    seen: dict[object, BerPoint] = {}
    searching = sum(find(name).has_test_bits for name in names)
    settings = len(args.iterations) * (len(names) + searching * (len(args.test_bits) - 1))
    bar = display.progress_bar()
    task = bar.add_task("measuring", total=len(codes) * settings * len(given))
    shown_at = 0.0

    def show(point: BerPoint) -> None:
        nonlocal shown_at
        seen[key_of(point)] = point
        if time.monotonic() - shown_at < 0.2:
            return
        shown_at = time.monotonic()
        status(
            f"{point.algorithm} at {point.ebn0_db:g} dB: {point.frame_errors:,} frame errors in "
            f"{point.frames:,} frames"
        )
        if not screen.console.quiet:
            done = max(point.frame_errors / args.frame_errors, point.frames / args.max_frames)
            begun = sum(map(is_of_this_revision, seen.values()))
            bar.update(task, completed=begun - 1 + min(1, done))
            latest = list(seen.values())[-max(1, screen.console.height - 7) :]
            screen.update(Group(tables.of_points(latest), bar.get_renderable()), refresh=True)

    with display.live() as screen, display.status_line() as status:
        try:
            ber(
                codes,
                names,
                given,
                frame_errors=args.frame_errors,
                max_frames=args.max_frames,
                modulation=args.modulation,
                channel=args.channel,
                packet_bytes=args.packet_bytes,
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
