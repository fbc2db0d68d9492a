"""The flags that commands share."""

import argparse
import math
import re
from pathlib import Path
from typing import Any

from bmpgmdd import _weights_file
from bmpgmdd._algorithms import ALGORITHMS, DEFAULT_ALGORITHM
from bmpgmdd._codes import DEFAULT_CODE

CODE_HELP = (
    "n,k of both components, ROWSxCOLUMNS or dmr; :interleaved, :aff3ct or :staircase can follow "
    f"(default: {DEFAULT_CODE})"
)


def add_code(parser: Any, default: str | None = DEFAULT_CODE) -> None:
    parser.add_argument(
        "--code",
        default=default,
        help=CODE_HELP,
    )


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seed", type=int, default=0, help="of the data and the noise (default: 0)"
    )


def add_jobs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=int, help="threads (default: all cores)")


def add_schedule(group: Any) -> None:
    group.add_argument(
        "--iterations",
        type=int,
        default=10,
        help="with the tail; for a staircase, the window (default: 10)",
    )
    group.add_argument(
        "--passes",
        type=int,
        help="over a staircase's window after each block (default: by the algorithm)",
    )
    group.add_argument("--tail", type=int, help="iterations of plain iBDD at the end (default: 2)")


def add_decoder(parser: argparse.ArgumentParser, *, in_flowgraph: bool) -> None:
    group = parser.add_argument_group("decoder")
    if in_flowgraph:
        names = [name for name, kind in ALGORITHMS.items() if not kind.needs_sent]
        group.add_argument(
            "--algorithm",
            default=DEFAULT_ALGORITHM,
            type=str.lower,
            choices=names,
            metavar="NAME",
            help=f"{', '.join(names)} (default: %(default)s)",
        )
        group.add_argument("--threads", type=int, default=1, help="(default: 1)")
    add_schedule(group)
    group.add_argument(
        "--weights", help="a file from `bmpgmdd tune`, or numbers with commas between"
    )
    group.add_argument(
        "--llr-scale", type=llr_scale, default="auto", help="auto, or 1 to trust the LLRs"
    )
    group.add_argument(
        "--test-bits", type=int, default=5, help="for tpd and bmp-chase (default: 5)"
    )


def decoder_options(args: argparse.Namespace) -> dict[str, Any]:
    names = ["iterations", "tail", "llr_scale", "test_bits", "passes"]
    names += ["algorithm", "threads"] if "threads" in args else []
    options = {name: getattr(args, name) for name in names}
    is_list = args.weights is not None and re.fullmatch(r"[][\d\s.,;+-]+", args.weights)
    weights = _weights_file.parse_list(args.weights, "--weights") if is_list else args.weights
    return {**options, "weights": weights}


def weights_path(args: argparse.Namespace) -> Path | None:
    return None if args.weights is None else Path(args.weights[:4000])


def llr_scale(text: str) -> float | str:
    return text if text == "auto" else float(text)


def signed(text: str) -> float:
    """A number, which may end in k, M, G or T."""
    factor = {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "T": 1e12}.get(text[-1:])
    value = float(text[:-1]) * factor if factor else float(text)
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"{text} is not a finite number")
    return value


def positive(text: str) -> float:
    if (value := signed(text)) <= 0:
        raise argparse.ArgumentTypeError(f"{text} is not a positive number")
    return value


def count(text: str) -> int:
    """A whole number above zero, which may be written as 1e6."""
    value = positive(text)
    if value != int(value) or value > 1e12:
        raise argparse.ArgumentTypeError(f"{text} is not a whole number from 1 to 1e12")
    return int(value)


def size(text: str) -> int:
    """A number of bytes, such as 200G."""
    return math.ceil(min(positive(text), 2**63))
