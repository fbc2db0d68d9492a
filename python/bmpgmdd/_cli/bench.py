"""Measure speed beside GNU Radio's own decoders, in one run."""

import argparse
import statistics
from typing import Any

from .. import _checks, _core
from .._codes import ProductCode
from . import arguments, display, installation


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--rounds", type=arguments.count, default=7, help="of every case (default: 7)"
    )
    parser.add_argument(
        "--megabytes", type=arguments.positive, default=96, help="of frames a case (default: 96)"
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
        ProductCode(args.code)
    installation.require_gnuradio()
    from . import bench_cases

    one = {
        name: value
        for name in ("code", "algorithm", "ebn0")
        if (value := getattr(args, name)) is not None
    }
    suite = bench_cases.Suite(int(args.megabytes * 1e6), _checks.seed(args.seed))
    cases = suite.single(**one) if one else suite.standard()
    rates: dict[str, list[float]] = {case.name: [] for case in cases}
    with display.progress_bar() as bar:
        # Interleaved, so that a slow moment of the machine falls on every case alike.
        for case in bar.track(cases * args.rounds, description="measuring"):
            rates[case.name].append(case.measure() / 1e6)

    results: list[dict[str, Any]] = []
    for case in cases:
        ratios = [
            ours / theirs
            for ours, theirs in zip(rates[case.name], rates[case.against or case.name], strict=True)
        ]
        results.append(
            {
                "case": case.name,
                "mbps": _spread(rates[case.name]),
                "against": case.against,
                "ratio": _spread(ratios) if case.against else None,
            }
        )
    costs = {} if one else suite.costs(statistics.median(rates[bench_cases.CACHED]))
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
    }
    lines |= {name.replace("_", " "): f"{value:.3g}" for name, value in costs.items()}
    table = display.table(["case", "against", "message Mb/s", "ratio"], rows, text_columns=2)
    display.report(args.json, document, table, display.fields(lines))
    return 0


def _spread(values: list[float]) -> dict[str, float]:
    return {"median": statistics.median(values), "least": min(values), "most": max(values)}


def _show(spread: dict[str, float] | None) -> str:
    if spread is None:
        return ""
    median, least, most = (
        f"{value:,.0f}" if value >= 100 else f"{value:.3g}" for value in spread.values()
    )
    return f"{median} ({least} to {most})"
