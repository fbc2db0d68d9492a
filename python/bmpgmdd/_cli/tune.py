"""Find the weights for a code and an algorithm."""

import argparse
from dataclasses import replace
from pathlib import Path

from .. import _output, _weights_file
from .._algorithms import ALGORITHMS, DEFAULT_ALGORITHM
from .._ber.point import BerPoint, new_point
from .._ber.pool import open_pool
from .._codes import ProductCode
from .._tune import monte_carlo
from . import arguments, display, files

BITS_PER_TRIAL = 300_000_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_code(parser)
    weighted = [name for name, kind in ALGORITHMS.items() if kind.has_weights]
    parser.add_argument("--algorithm", type=str.lower, choices=weighted, default=DEFAULT_ALGORITHM)
    parser.add_argument(
        "--method",
        choices=["monte-carlo", "density-evolution"],
        help="(default: density-evolution for ibdd-sr, the only one it applies to)",
    )
    parser.add_argument(
        "--ebn0", type=float, metavar="DB", help="where to tune (default: in the waterfall)"
    )
    parser.add_argument("--frames", type=arguments.count, help="for each trial (default: 300 Mb)")
    parser.add_argument(
        "-o", "--output", type=Path, help="a JSON file for --weights, weights= and GRC, or -"
    )
    arguments.add_schedule(parser)
    arguments.add_jobs(parser)
    arguments.add_seed(parser)


def run(args: argparse.Namespace) -> int:
    code = ProductCode(args.code)
    method = args.method or ("density-evolution" if args.algorithm == "ibdd-sr" else "monte-carlo")
    if method == "density-evolution" and args.algorithm != "ibdd-sr":
        raise ValueError("density evolution applies only to ibdd-sr")
    start = new_point(
        code,
        args.algorithm,
        args.ebn0 or 0,
        "bpsk",
        args.seed,
        False,
        iterations=args.iterations,
        tail=args.tail,
    )
    if not start.weights:
        raise ValueError("every iteration is in the tail, so there are no weights to tune")
    to_stdout = args.output == files.STANDARD_STREAM
    if args.output and not to_stdout:
        _output.check_writable(args.output)
    frames = args.frames or min(100_000, max(400, BITS_PER_TRIAL // code.n))

    with open_pool(args.jobs) as pool, display.progress_bar() as bar:
        task = bar.add_task("finding the waterfall", total=None)
        if args.ebn0 is None:
            start = replace(start, ebn0_db=monte_carlo.find_waterfall(pool, start, frames))
        if method == "monte-carlo":
            tuned = monte_carlo.search(
                pool, start, frames, lambda best: bar.update(task, description=_describe(best))
            ).weights
        else:
            from .._tune import density_evolution

            count = len(start.weights)
            level = (
                density_evolution.threshold_db(code, count) if args.ebn0 is None else start.ebn0_db
            )
            tuned = density_evolution.evolve(code, level, count)[0]
        # On other frames, since the search has favoured its own.
        fresh = replace(start, seed=start.seed ^ 1)
        before, after = (
            monte_carlo.measure(pool, replace(fresh, weights=w), frames)
            for w in (start.weights, tuned)
        )

    document = {
        "code": str(code),
        "algorithm": args.algorithm,
        "iterations": start.iterations,
        "tail": start.tail,
        "weights": list(tuned),
        "method": method,
        "ebn0_db": start.ebn0_db,
        "frames": frames,
        "seed": args.seed,
        "bit_errors": {"default": before.bit_errors, "tuned": after.bit_errors},
        "frame_errors": {"default": before.frame_errors, "tuned": after.frame_errors},
    }
    with files.open_output(args.output) as output:
        if output is not None:
            output.write(_weights_file.as_text(document).encode())
    lines = {
        "code": f"{code}, decoded by {args.algorithm}, tuned by {method}",
        "checked on": f"{frames:,} other frames at {start.ebn0_db:g} dB",
        "default": _describe(before),
        "tuned": _describe(after),
    }
    display.report(args.json, document, display.fields(lines), stderr=to_stdout)
    if before.frame_errors == 0:
        display.warn("tune", "no frame failed, so the weights cannot be compared; lower --ebn0")
    return 0


def _describe(point: BerPoint) -> str:
    weights = ",".join(f"{weight:g}" for weight in point.weights)
    return f"{weights}: BER {point.ber:.2e}, {point.frame_errors:,} frames lost"
