"""The flags that commands share."""

import argparse
import math
import re
from collections.abc import Container, Iterable
from pathlib import Path
from typing import Any

from bmpgmdd import _weights_file
from bmpgmdd._algorithms import ALGORITHMS, DEFAULT_ALGORITHM
from bmpgmdd._codes import DEFAULT_CODE
from bmpgmdd._options import OPTIONS, options_among

CODE_HELP = (
    "n,k of both components, ROWSxCOLUMNS, ROWSxCOLUMNSxDEPTH, or a name such as dmr, ofec=256 or "
    "ofec:continuous; "
    ":interleaved, :columns, :aff3ct, :staircase or :staircase:continuous can follow, "
    f"and :crc16, :crc32 and :scrambled (default: {DEFAULT_CODE})"
)


def add_code(parser: Any, default: str | None = DEFAULT_CODE) -> None:
    parser.add_argument("--code", default=default, help=CODE_HELP)


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seed", type=int, default=0, help="of the data and the noise (default: 0)"
    )


def add_jobs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=int, help="threads (default: all cores)")


def add_options(group: Any, names: Iterable[str], several: Container[str] = ()) -> None:
    """A flag for each of these options of the decoder. Those in `several` take a list."""
    for name in names:
        option, flag = OPTIONS[name], "--" + name.replace("_", "-")
        if option.kind is bool:
            group.add_argument(flag, action="store_true", help=option.help)
            continue
        kind: Any = number_or_auto if option.default == "auto" else option.kind
        text = f"{option.help} (default: {option.chosen or option.default})"
        if kind is list:
            kind, text = str, f"numbers with commas between, or a file from `bmpgmdd tune`; {text}"
        if name in several:
            text = f"one value or more, each with a curve of its own; {text}"
            group.add_argument(flag, type=kind, nargs="+", default=[option.default], help=text)
            continue
        group.add_argument(flag, type=kind, default=option.default, help=text)


def add_decoder(parser: argparse.ArgumentParser, default: str = DEFAULT_ALGORITHM) -> None:
    """For a decoder in a flowgraph of ours, where a positive value always means 1."""
    group = parser.add_argument_group("decoder")
    names = [name for name, kind in ALGORITHMS.items() if not kind.needs_sent]
    with_weights = (
        "" if default == DEFAULT_ALGORITHM else f", or {DEFAULT_ALGORITHM} with --weights or --tail"
    )
    group.add_argument(
        "--algorithm",
        type=str.lower,
        choices=names,
        metavar="NAME",
        help=f"{', '.join(names)} (default: {default}{with_weights})",
    )
    parser.set_defaults(usual_algorithm=default)
    add_options(group, (name for name in OPTIONS if name != "positive_bit"))


def algorithm(args: argparse.Namespace) -> str:
    return str(
        args.algorithm or (DEFAULT_ALGORITHM if chooses_decoder(args) else args.usual_algorithm)
    )


def chooses_decoder(args: argparse.Namespace) -> bool:
    """Weights or a tail count as a choice too, since they are meant for the library's default."""
    return any(flag is not None for flag in (args.algorithm, args.weights, args.tail))


def decoder_options(args: argparse.Namespace) -> dict[str, Any]:
    options = options_among(vars(args))
    if re.fullmatch(r"[][\d\s.,;+-]+", options.get("weights") or ""):
        options["weights"] = _weights_file.parse_list(args.weights, "--weights")
    return options


def weights_path(args: argparse.Namespace) -> Path | None:
    return None if args.weights is None else Path(args.weights[:4000])


def number_or_auto(text: str) -> float | str:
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


def count_from_zero(text: str) -> int:
    if not 0 <= (value := signed(text)) <= 1e15 or value != int(value):
        raise argparse.ArgumentTypeError(f"{text} is not a whole number from 0 to 1e15")
    return int(value)


def size(text: str) -> int:
    """A number of bytes, such as 200G."""
    return math.ceil(min(positive(text), 2**63))
