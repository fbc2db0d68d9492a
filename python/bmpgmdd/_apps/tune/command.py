"""Find the weights for a code and an algorithm."""

import argparse
from pathlib import Path

from bmpgmdd import _output_files, _weights_file
from bmpgmdd._algorithms import ALGORITHMS, DEFAULT_ALGORITHM
from bmpgmdd._codes import as_code
from bmpgmdd._simulation.point import BerPoint

from ..common import arguments, display, files
from .run import METHODS, tune


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_code(parser)
    weighted = [name for name, kind in ALGORITHMS.items() if kind.has_weights]
    parser.add_argument(
        "--algorithm",
        type=str.lower,
        choices=weighted,
        default=DEFAULT_ALGORITHM,
        help="one that has weights (default: %(default)s)",
    )
    parser.add_argument(
        "--method",
        choices=METHODS,
        help="how to find the weights (default: density-evolution for ibdd-sr, the only one it "
        "applies to)",
    )
    parser.add_argument(
        "--ebn0", type=float, metavar="DB", help="where to tune (default: in the waterfall)"
    )
    parser.add_argument("--frames", type=arguments.count, help="for each trial (default: 300 Mb)")
    parser.add_argument(
        "-o", "--output", type=Path, help="a JSON file for --weights, weights= and GRC, or -"
    )
    arguments.add_options(parser, ["iterations", "tail", "passes"])
    arguments.add_jobs(parser)
    arguments.add_seed(parser)


def run(args: argparse.Namespace) -> int:
    code = as_code(args.code)
    to_stdout = args.output == files.STANDARD_STREAM
    if args.output and not to_stdout:
        _output_files.check_writable(args.output)
    with display.progress_bar() as bar:
        task = bar.add_task("finding the waterfall", total=None)
        found = tune(
            code,
            args.algorithm,
            method=args.method,
            ebn0_db=args.ebn0,
            frames=args.frames,
            seed=args.seed,
            jobs=args.jobs,
            progress=lambda best: bar.update(task, description=_describe(best)),
            **arguments.decoder_options(args),
        )

    with files.open_output(args.output) as file:
        if file is not None:
            file.write(_weights_file.as_text(found.as_dict()).encode())
    lines = {
        "code": f"{code}, decoded by {args.algorithm}, tuned by {found.method}",
        "checked on": f"{found.tuned.frames:,} other frames at {found.tuned.ebn0_db:g} dB",
        "default": _describe(found.default),
        "tuned": _describe(found.tuned),
    }
    if found.threshold_db is not None:
        lines["threshold"] = (
            f"{found.threshold_db:.2f} dB by density evolution, for infinite length and no tail"
        )
    display.report(args.json, found.as_dict(), display.fields(lines), stderr=to_stdout)
    if found.default.frame_errors == 0:
        display.warn("tune", "no frame failed, so the weights cannot be compared; lower --ebn0")
    return 0


def _describe(point: BerPoint) -> str:
    weights = ",".join(f"{weight:g}" for weight in point.weights)
    return f"{weights}: BER {point.ber:.2e}, {point.frame_errors:,} frames lost"
