"""Measure speed beside GNU Radio's own decoders, in one run."""

import argparse

from bmpgmdd import _checks, _core
from bmpgmdd._codes import as_code

from ..common import arguments, display, installation
from .checks import WrongOutputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--rounds", type=arguments.count, default=3, help="of every case (default: 3)"
    )
    parser.add_argument(
        "--megabytes", type=arguments.positive, default=96, help="of frames a case (default: 96)"
    )
    parser.add_argument(
        "--case",
        action="append",
        metavar="TEXT",
        help="measure only the cases with this in their names, and their peers; can be repeated",
    )
    parser.add_argument("--code", help="measure only this code, beside fec.cc_decoder")
    parser.add_argument("--algorithm", help="measure only this algorithm, beside fec.cc_decoder")
    parser.add_argument(
        "--ebn0", type=float, metavar="DB", help="measure only this Eb/N0, beside fec.cc_decoder"
    )
    arguments.add_seed(parser)


def run(args: argparse.Namespace) -> int:
    if args.megabytes > 4096:
        raise ValueError("--megabytes is at most 4096")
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
        "figures": f"median (least to most) of {args.rounds} rounds",
        "calls": "the peers run in flowgraphs; a decoder of ours is a bare call unless stated",
    }
    if headline := next((r["ratio"]["median"] for r in results if r["case"] == HEADLINE), None):
        lines["flowgraph to flowgraph"] = f"{headline:.3g} times {PEER}"
    lines |= {name.replace("_", " "): f"{value:.3g}" for name, value in costs.items()}
    table = display.table(["case", "against", "information Mb/s", "ratio"], rows, text_columns=2)
    display.report(args.json, document, table, display.fields(lines))
    return 0


def _show(spread: dict[str, float] | None) -> str:
    if spread is None:
        return ""
    median, least, most = (
        f"{value:,.0f}" if value >= 100 else f"{value:.3g}" for value in spread.values()
    )
    return f"{median} ({least} to {most})"
