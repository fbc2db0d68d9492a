"""Measure the speed of the decoders and blocks on this machine.

The command reports each case in Mb/s of information, and as a ratio to another case of the same
run, such as GNU Radio's fec.cc_decoder. It checks the output of every case. With --code,
--algorithm or --ebn0, it measures a single decoder in place of the standard cases.
"""

import argparse

from bmpgmdd import _checks, _core
from bmpgmdd._codes import as_code

from ..common import arguments, display, installation
from .checks import WrongOutputError

EXAMPLE = "bmpgmdd bench --code 64,57 --algorithm auto --ebn0 4"

_COST_LABELS = {
    "microseconds_a_frame": "microseconds per frame",
    "milliseconds_to_build": "milliseconds to build a decoder",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--rounds",
        type=arguments.count,
        default=3,
        metavar="N",
        help="the number of times that each case is measured (default: 3)",
    )
    parser.add_argument(
        "--megabytes",
        type=arguments.positive,
        default=96,
        metavar="MB",
        help="the amount of input for each measurement, in megabytes (default: 96)",
    )
    parser.add_argument(
        "--case",
        action="append",
        metavar="TEXT",
        help="a text that selects the cases whose names contain it, and the cases that they are "
        "compared with. The flag can be repeated.",
    )
    parser.add_argument("--code", help="the code of a single case (default: 256,239)")
    parser.add_argument(
        "--algorithm", metavar="NAME", help="the algorithm of a single case (default: bmp-gmdd)"
    )
    parser.add_argument(
        "--ebn0", type=float, metavar="DB", help="the Eb/N0 of a single case, in dB (default: 4.6)"
    )
    arguments.add_seed(parser)


def run(args: argparse.Namespace) -> int:
    if args.megabytes > 4096:
        raise ValueError(f"--megabytes must be at most 4096, not {args.megabytes:g}")
    if args.code is not None:
        as_code(args.code)
    installation.require_gnuradio()
    from .cases import HEADLINE, PEER, Suite, chosen
    from .run import measure

    one = {
        name: value
        for name in ("code", "algorithm", "ebn0")
        if (value := getattr(args, name)) is not None
    }
    suite = Suite(int(args.megabytes * 1e6), _checks.seed(args.seed))
    cases = suite.single(**one) if one else suite.standard()
    cases = chosen(cases, args.case) if args.case else cases
    try:
        with display.counting("measuring") as progress:
            results = measure(cases, args.rounds, progress)
    except WrongOutputError as error:
        display.warn("bench", str(error))
        return 1
    costs = suite.costs(results)
    document = {
        "simd_target": _core.simd_target(),
        "rounds": args.rounds,
        "cases": results,
        **costs,
    }
    rows = [[r["case"], r["against"] or "", _show(r["mbps"]), _show(r["ratio"])] for r in results]
    lines = {
        "SIMD target": document["simd_target"],
        "figures": f"median (minimum to maximum) of {args.rounds} rounds",
        "calls": "gr-fec runs in flowgraphs; bmpgmdd is called directly unless a case says so",
    }
    if headline := next((r["ratio"]["median"] for r in results if r["case"] == HEADLINE), None):
        lines["flowgraph to flowgraph"] = f"{headline:.3g} times {PEER}"
    lines |= {_COST_LABELS[name]: f"{value:.3g}" for name, value in costs.items()}
    headings = ["case", "compared with", "information Mb/s", "ratio"]
    table = display.table(headings, rows, text_columns=2)
    display.report(args.json, document, table, display.fields(lines))
    return 0


def _show(spread: dict[str, float] | None) -> str:
    if spread is None:
        return ""
    median, least, most = (
        f"{value:,.0f}" if value >= 100 else f"{value:.3g}" for value in spread.values()
    )
    return f"{median} ({least} to {most})"
