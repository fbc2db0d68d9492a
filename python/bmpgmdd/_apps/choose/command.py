"""Find the code and decoder that need the lowest Eb/N0 under your constraints.

The command simulates the turbo product codes (TPC) that meet your constraints on packet size, code
rate, throughput and latency, which takes a few seconds. It lists the best five, and prints the
flags and the Python code for the best one.
"""

import argparse
from dataclasses import asdict
from typing import Any

from bmpgmdd import _checks, _core
from bmpgmdd._algorithms import AUTO

from ..common import arguments, display
from .evaluation import Evaluation
from .ranking import Job, rank

EXAMPLE = "bmpgmdd choose --bytes 188 --min-rate 0.6"

LOWEST_TARGET = 1e-15


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--bytes",
        type=arguments.count,
        metavar="N",
        help="the size of each packet in bytes (default: a continuous stream)",
    )
    parser.add_argument(
        "--min-rate",
        type=arguments.positive,
        default=Job.min_rate,
        metavar="RATE",
        help="the minimum code rate, as the fraction of the transmitted bits that are "
        "information (default: any rate)",
    )
    parser.add_argument(
        "--target-fer",
        type=arguments.positive,
        default=Job.target_fer,
        metavar="FER",
        help="the acceptable error rate of packets, or of frames in a stream (default: "
        "%(default)g)",
    )
    parser.add_argument(
        "--mbps",
        type=arguments.positive,
        help="the information rate in Mb/s, which one core must be able to decode (default: any "
        "rate)",
    )
    parser.add_argument(
        "--max-latency",
        type=arguments.positive,
        metavar="SECONDS",
        help="the maximum time in seconds to receive one frame or packet at --mbps and to decode "
        "it (default: no limit)",
    )
    parser.add_argument(
        "--link",
        action="store_true",
        help="choose for the radio link of tx and rx, and so allow for its headers, its pilots "
        "and the lowest SNR at which it synchronises",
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
        display.warn("choose", _unmet_message(job, choices[0], unmet))
    return 0


def _parse(args: argparse.Namespace) -> Job:
    if args.bytes is not None:
        _checks.integer("--bytes", args.bytes, 1, _core.max_packet_bytes)
    if args.min_rate > 1:
        raise ValueError(
            f"--min-rate is a code rate, so it must be at most 1, not {args.min_rate:g}"
        )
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


def _describe(job: Job, evaluation: Evaluation) -> dict[str, Any]:
    return {
        **asdict(evaluation.candidate),
        "algorithm": evaluation.algorithm,
        "rate": evaluation.candidate.rate,
        "ebn0_db": evaluation.ebn0_db,
        "extrapolated": evaluation.is_extrapolated,
        "at_synchronisers_limit": evaluation.is_at_synchronisers_limit,
        "mbps": evaluation.mbps,
        "latency": job.latency(evaluation),
        "counted": "packets" if evaluation.is_by_packets else "frames",
        "counts": [
            {"ebn0_db": count.ebn0_db, "frames": count.frames, "lost": count.frame_errors}
            for count in evaluation.counts
        ],
    }


def _shown(job: Job, choices: list[dict[str, Any]]) -> list[Any]:
    headings = ["code", "algorithm", "rate", "bits sent", "Eb/N0 (dB)", "Mb/s", "frame errors"]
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
    where = "BPSK on the radio link" if job.link else "BPSK or QPSK"
    shown = [
        f"Eb/N0 for an error rate of {job.target_fer:g} in {unit}, with {where} in AWGN:",
        display.table(headings + ["latency (ms)"] * bool(job.mbps), rows, text_columns=2),
    ]
    if any(choice["extrapolated"] for choice in choices):
        shown.append(
            "~ marks an extrapolated value, which may hide an error floor. "
            "Check it with `bmpgmdd floor`."
        )
    if any(choice["at_synchronisers_limit"] for choice in choices):
        shown.append("* marks the synchroniser's limit. The code alone would need a lower Eb/N0.")
    return shown


def _evidence(counts: list[dict[str, Any]], needed_db: float) -> str:
    """Describes the simulation that supports a result.

    Of the large counts, the one nearest to the result sets the Eb/N0. All counts at that Eb/N0 are
    summed.
    """
    largest = max(count["frames"] for count in counts)
    large = [count for count in counts if count["frames"] >= largest / 4]
    level = min((count["ebn0_db"] for count in large), key=lambda db: abs(db - needed_db))
    near = [count for count in counts if abs(count["ebn0_db"] - level) <= 0.02]
    errors, frames = (sum(count[name] for count in near) for name in ("lost", "frames"))
    return f"{errors:,} of {frames:,} at {level:.2f} dB"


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


def _unmet_message(job: Job, choice: dict[str, Any], unmet: list[str]) -> str:
    misses = {
        "rate": f"a rate of {choice['rate']:.4g} (--min-rate is {job.min_rate:g})",
        "mbps": f"{choice['mbps']:,.0f} Mb/s on one core (--mbps is {job.mbps or 0:,g})",
        "latency": f"a latency of {choice['latency'] or 0:.3g} s "
        f"(--max-latency is {job.max_latency or 0:g})",
    }
    missed = " and ".join(misses[constraint] for constraint in unmet)
    return f"no code meets all the constraints. The nearest possible code has {missed}"
