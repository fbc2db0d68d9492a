"""Estimate the error floor of a product code, for BPSK in AWGN.

The command uses importance sampling: it inserts small error patterns into noisy frames, and weights
the frame errors that result. It reaches error rates far below those that bmpgmdd ber can measure,
and shows how much each pattern contributes.
"""

import argparse
import textwrap
from typing import TYPE_CHECKING

from bmpgmdd._algorithms import ALGORITHMS, DEFAULT_ALGORITHM
from bmpgmdd._simulation.floor.estimate import Floor, Rate
from bmpgmdd._simulation.floor.run import check_link
from bmpgmdd._simulation.levels import levels_of
from bmpgmdd._simulation.point import RECORDED_OPTIONS, expected_channel_ber, new_point, options_of

from ..common import arguments, display, floors, levels

if TYPE_CHECKING:
    from rich.console import RenderableType

EXAMPLE = "bmpgmdd floor --code 64,57 --algorithm ibdd --ebn0 7"

MOST_EFFORT = 1000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_code(parser)
    parser.add_argument(
        "--algorithm",
        type=str.lower,
        choices=ALGORITHMS,
        default=DEFAULT_ALGORITHM,
        metavar="NAME",
        help=f"the decoding algorithm: {', '.join(ALGORITHMS)} (default: {DEFAULT_ALGORITHM})",
    )
    points = parser.add_argument_group(
        "points", "By default, the command picks three values of Eb/N0 above the waterfall."
    )
    levels.add_arguments(points.add_mutually_exclusive_group())
    parser.add_argument(
        "--effort",
        type=arguments.positive,
        default=1,
        metavar="FACTOR",
        help="the factor by which to multiply the number of simulated frames. The frames are "
        "divided among the points. (default: 1)",
    )
    arguments.add_jobs(parser)
    arguments.add_seed(parser)
    options = (name for name in RECORDED_OPTIONS if name != "passes")
    arguments.add_options(parser.add_argument_group("decoder"), options)


def run(args: argparse.Namespace) -> int:
    if args.effort > MOST_EFFORT:
        raise ValueError(f"--effort must be at most {MOST_EFFORT}, not {args.effort:g}")
    options = arguments.decoder_options(args)
    check_link(args.code, "bpsk", "awgn", None)
    curve = new_point(args.code, args.algorithm, 0, "bpsk", args.seed, False, **options)
    chosen = levels_of(curve, levels.given(args)) if args.ebn0 or args.channel_ber else None
    found = floors.estimate(curve, chosen, args.jobs, args.effort)

    left_out = _left_out(found)
    document = {
        "code": curve.code,
        "algorithm": curve.algorithm,
        "decoder_revision": curve.revision,
        **options_of(curve),
        "seed": curve.seed,
        "effort": args.effort,
        "points": [floors.as_dict(floor) for floor in found],
        "left_out": left_out,
    }
    notes = [textwrap.fill(f"- {note}", 79, subsequent_indent="  ") for note in left_out]
    closing = "\n".join(["This is an estimate, not an upper bound. It leaves out:", *notes])
    display.report(args.json, document, *(part for f in found for part in _shown(f)), closing)
    return 0


def _shown(floor: Floor) -> list["RenderableType"]:
    def interval(rate: Rate) -> str:
        return "{:.1e} to {:.1e}".format(*rate.interval) if rate.interval else "-"

    plain = floor.plain
    heading = {
        "point": f"{plain.code} by {plain.algorithm} at {plain.ebn0_db:g} dB, "
        f"where the channel's BER is {expected_channel_ber(plain):.2e}",
        "BER": f"{floor.ber.value:.1e} (95%: {interval(floor.ber)})",
        "FER": f"{floor.fer.value:.1e} (95%: {interval(floor.fer)})",
        "no pattern": f"{plain.frame_errors} frame errors in {plain.frames:,} ordinary frames",
    }
    rows = [
        [
            share.pattern,
            f"{share.planted:,}",
            f"{share.failures:,}",
            f"{share.ber.value / floor.ber.value:.0%}" if share.failures else "-",
            f"{share.ber.value:.1e}" if share.failures else "-",
            interval(share.ber),
        ]
        for share in floor.shares
    ]
    headings = ["pattern", "frames", "frame\nerrors", "fraction\nof BER", "BER", "95% interval"]
    return [display.fields(heading), display.table(headings, rows)]


def _left_out(found: list[Floor]) -> list[str]:
    notes = [
        "the waterfall, whose frame errors contain no small pattern. `bmpgmdd ber` measures it",
        "failures that need more rows or columns than these patterns have",
        "failures too rare to have occurred in the simulated frames. The intervals cannot allow "
        "for them, and a higher --effort may find them",
    ]
    if not found[0].has_codewords:
        notes.append(
            "the nearest codewords, since no component codeword of minimum weight was found"
        )
    return notes
