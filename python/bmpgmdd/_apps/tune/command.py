"""Optimise a decoder's weights for a code.

The algorithms with scaled reliability have one weight per iteration. The command searches for the
weights with the fewest bit errors, compares them with the default weights on new frames, and can
save them in a file for --weights.
"""

import argparse
from pathlib import Path

from bmpgmdd import _output_files, _weights_file
from bmpgmdd._algorithms import ALGORITHMS, DEFAULT_ALGORITHM
from bmpgmdd._codes import as_code
from bmpgmdd._simulation.point import BerPoint

from ..common import arguments, display, files
from .run import METHODS, tune

EXAMPLE = "bmpgmdd tune --code 64,51 -o weights.json"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_code(parser)
    weighted = [name for name, kind in ALGORITHMS.items() if kind.has_weights]
    parser.add_argument(
        "--algorithm",
        type=str.lower,
        choices=weighted,
        default=DEFAULT_ALGORITHM,
        help="the algorithm whose weights are optimised (default: %(default)s)",
    )
    parser.add_argument(
        "--method",
        choices=METHODS,
        help="the method of optimisation. Density evolution applies only to ibdd-sr on a product "
        "code, and is the default there. Otherwise the default is monte-carlo.",
    )
    parser.add_argument(
        "--ebn0",
        type=float,
        metavar="DB",
        help="the Eb/N0 in dB at which the weights are optimised (default: in the waterfall)",
    )
    parser.add_argument(
        "--frames",
        type=arguments.count,
        metavar="N",
        help="the number of frames on which each set of weights is tried (default: about 300 "
        "million code bits, and at most 100,000 frames)",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="JSON",
        help="the JSON file for the weights, or - for standard output. The flag --weights, the "
        "Python argument weights and the GRC blocks accept this file.",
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
        "checked on": f"{found.tuned.frames:,} new frames at {found.tuned.ebn0_db:g} dB",
        "default": _describe(found.default),
        "tuned": _describe(found.tuned),
    }
    if found.threshold_db is not None:
        lines["threshold"] = (
            f"{found.threshold_db:.2f} dB by density evolution, for infinite length and no tail"
        )
    display.report(args.json, found.as_dict(), display.fields(lines), stderr=to_stdout)
    if found.default.frame_errors == 0:
        display.warn("tune", "there were no frame errors to compare the weights by. Lower --ebn0")
    return 0


def _describe(point: BerPoint) -> str:
    weights = ",".join(f"{weight:g}" for weight in point.weights)
    return f"{weights}: BER {point.ber:.2e}, {point.frame_errors:,} frame errors"
