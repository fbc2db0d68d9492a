"""Rank the codes and decoders for a job, by the Eb/N0 that they need."""

import argparse
from dataclasses import asdict
from typing import Any

from bmpgmdd import _checks, _core
from bmpgmdd._algorithms import AUTO

from ..common import arguments, display
from .entrant import Entrant
from .ranking import Job, rank

LOWEST_TARGET = 1e-15


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--bytes", type=arguments.count, metavar="N", help="of each packet (default: a stream)"
    )
    parser.add_argument(
        "--min-rate",
        type=arguments.positive,
        default=Job.min_rate,
        metavar="RATE",
        help="the least share of the sent bits that is information (default: any)",
    )
    parser.add_argument(
        "--target-fer",
        type=arguments.positive,
        default=Job.target_fer,
        metavar="FER",
        help="the share of packets or frames that may be lost (default: %(default)g)",
    )
    parser.add_argument(
        "--mbps",
        type=arguments.positive,
        help="the link's megabits of information a second, which one core must decode",
    )
    parser.add_argument(
        "--max-latency",
        type=arguments.positive,
        metavar="SECONDS",
        help="to receive a frame or a packet at --mbps, and decode it",
    )
    parser.add_argument(
        "--link",
        action="store_true",
        help="for tx and rx: allow for the link's headers, pilots and synchronisation limit",
    )
    arguments.add_seed(parser)


def run(args: argparse.Namespace) -> int:
    job = _parse(args)
    with display.counting("simulating") as progress:
        ranked = rank(job, progress)
    choices, unmet = [_describe(job, each) for each in ranked], list(job.shortfalls(ranked[0]))
    document = {**asdict(job), "choices": choices, "unmet": unmet, "paste": _paste(job, choices[0])}
    display.report(args.json, document, *_shown(job, choices), display.fields(document["paste"]))
    if unmet:
        display.warn("choose", _apology(job, choices[0], unmet))
    return 0


def _parse(args: argparse.Namespace) -> Job:
    if args.bytes is not None:
        _checks.integer("--bytes", args.bytes, 1, _core.max_packet_bytes)
    if args.min_rate > 1:
        raise ValueError(f"--min-rate is a code's rate, from 0 to 1, not {args.min_rate:g}")
    if not LOWEST_TARGET <= args.target_fer <= 0.5:
        raise ValueError(
            f"--target-fer must be from {LOWEST_TARGET:g} to 0.5, not {args.target_fer:g}"
        )
    if args.max_latency and not args.mbps:
        raise ValueError("--max-latency needs --mbps, which sets how long a frame takes to arrive")
    seed = _checks.seed(args.seed)
    return Job(
        args.bytes, args.min_rate, args.target_fer, args.mbps, args.max_latency, seed, args.link
    )


def _describe(job: Job, entrant: Entrant) -> dict[str, Any]:
    return {
        **asdict(entrant.candidate),
        "algorithm": entrant.algorithm,
        "rate": entrant.candidate.rate,
        "ebn0_db": entrant.ebn0_db,
        "extrapolated": entrant.is_extrapolated,
        "at_synchronisers_limit": entrant.is_at_synchronisers_limit,
        "mbps": entrant.mbps,
        "latency": job.latency(entrant),
        "counted": "packets" if entrant.is_by_packets else "frames",
        "counts": [
            {name: getattr(count, name) for name in ("ebn0_db", "frames", "lost")}
            for count in entrant.counts
        ],
    }


def _shown(job: Job, choices: list[dict[str, Any]]) -> list[Any]:
    headings = ["code", "algorithm", "rate", "bits sent", "Eb/N0 (dB)", "Mb/s", "lost"]
    rows = []
    for choice in choices:
        marks = "*" * choice["at_synchronisers_limit"] + "~" * choice["extrapolated"]
        rows.append(
            [
                choice["code"],
                choice["algorithm"],
                f"{choice['rate']:.3f}",
                f"{choice['sent_bits']:,}",
                f"{marks}{choice['ebn0_db']:.2f}",
                f"{choice['mbps']:,.0f}",
                _evidence(choice["counts"], choice["ebn0_db"]),
                *([f"{1e3 * choice['latency']:.3g}"] if job.mbps else []),
            ]
        )
    unit = f"packets of {job.packet_bytes:,} bytes" if job.packet_bytes else "frames"
    where = "the radio link with BPSK" if job.link else "BPSK or QPSK"
    shown = [
        f"To lose {job.target_fer:g} of the {unit}, on {where} in Gaussian noise:",
        display.table(headings + ["latency (ms)"] * bool(job.mbps), rows, text_columns=2),
    ]
    if any(choice["extrapolated"] for choice in choices):
        shown.append("~ is extrapolated, and may hide an error floor: see `bmpgmdd floor`.")
    if any(choice["at_synchronisers_limit"] for choice in choices):
        shown.append("* is the synchroniser's limit. The code alone would need less.")
    return shown


def _evidence(counts: list[dict[str, Any]], needed_db: float) -> str:
    """The sum of the counts at the level of the large one that is nearest to the result."""
    largest = max(count["frames"] for count in counts)
    telling = [count for count in counts if count["frames"] >= largest / 4]
    level = min((count["ebn0_db"] for count in telling), key=lambda db: abs(db - needed_db))
    near = [count for count in counts if abs(count["ebn0_db"] - level) <= 0.02]
    lost, frames = (sum(count[name] for count in near) for name in ("lost", "frames"))
    return f"{lost:,} of {frames:,} at {level:.2f} dB"


def _paste(job: Job, choice: dict[str, Any]) -> dict[str, str]:
    code, algorithm = choice["code"], choice["algorithm"]
    if job.link:
        source = "pdus" if job.packet_bytes else "stream"
        return {
            "flags": f"--code {code} --air 3",
            **({} if algorithm == AUTO else {"rx also": f"--algorithm {algorithm}"}),
            "python": f'tx, rx = bmpgmdd.transmitter("{code}", air=3, source="{source}"), '
            f'bmpgmdd.receiver(algorithm="{algorithm}")',
        }
    kind = "pdu" if job.packet_bytes else "product"
    return {
        "flags": f"--code {code} --algorithm {algorithm}",
        "python": f'encoder, decoder = bmpgmdd.{kind}_encoder("{code}"), '
        f'bmpgmdd.{kind}_decoder("{code}", "{algorithm}")',
    }


def _apology(job: Job, choice: dict[str, Any], unmet: list[str]) -> str:
    misses = {
        "rate": f"a rate of {choice['rate']:.4g}, not {job.min_rate:g}",
        "mbps": f"{choice['mbps']:,.0f} Mb/s on one core, not {job.mbps or 0:,g}",
        "latency": f"a latency of {choice['latency'] or 0:.3g} s, not {job.max_latency or 0:g}",
    }
    missed = " and ".join(misses[wish] for wish in unmet)
    return f"no code does all that. This is the nearest possible, and has {missed}"
