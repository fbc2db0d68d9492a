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
    f"the code (default: {DEFAULT_CODE}). For example, 256,239 is a turbo product code whose rows "
    "and columns are the (256,239) BCH code, 256,239x128,113 has different row and column codes, "
    "and 16,11x16,11x16,11 has three dimensions. The names dmr and ofec=256 select standard codes. "
    "256,239:staircase is a staircase code, and 256,239:staircase:continuous and ofec:continuous "
    "are endless streams. The suffixes :interleaved, :columns and :aff3ct change the order of the "
    "bits, :crc16 and :crc32 add a CRC, and :scrambled adds a scrambler, as in "
    "64,57:interleaved:crc32. Not every command or algorithm supports every kind of code."
)


def add_code(parser: Any, default: str | None = DEFAULT_CODE) -> None:
    parser.add_argument("--code", default=default, help=CODE_HELP)


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seed", type=int, default=0, help="the seed of the random data and the noise (default: 0)"
    )


def add_jobs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--jobs", type=int, help="the number of worker threads (default: one per core)"
    )


def add_options(group: Any, names: Iterable[str], several: Container[str] = ()) -> None:
    """Adds a flag for each named decoder option. The options in `several` accept a list."""
    for name in names:
        option, flag = OPTIONS[name], "--" + name.replace("_", "-")
        if option.kind is bool:
            group.add_argument(
                flag, action="store_true", help=option.help + "." * (". " in option.help)
            )
            continue
        kind: Any = number_or_auto if option.default == "auto" else option.kind
        phrase, _, details = option.help.partition(". ")
        text = f"{phrase.removesuffix('.')} (default: {option.chosen or option.default})"
        sentences = [details.removesuffix(".")] if details else []
        if kind is list:
            kind = str
            sentences.append("The value is a comma-separated list, or a file from `bmpgmdd tune`")
        if name in several:
            sentences.append("With several values, each value gets its own curve")
        if sentences:
            text = ". ".join([text, *sentences]) + "."
        if name in several:
            group.add_argument(flag, type=kind, nargs="+", default=[option.default], help=text)
            continue
        group.add_argument(flag, type=kind, default=option.default, help=text)


def add_decoder(parser: argparse.ArgumentParser, default: str = DEFAULT_ALGORITHM) -> None:
    """Adds the decoder's flags, except --positive-bit: here a positive value always means 1."""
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
        help=f"the decoding algorithm: {', '.join(names)} (default: {default}{with_weights})",
    )
    parser.set_defaults(usual_algorithm=default)
    add_options(group, (name for name in OPTIONS if name != "positive_bit"))


def algorithm(args: argparse.Namespace) -> str:
    return str(
        args.algorithm or (DEFAULT_ALGORITHM if chooses_decoder(args) else args.usual_algorithm)
    )


def chooses_decoder(args: argparse.Namespace) -> bool:
    """Returns whether the user chose a decoder. --weights and --tail imply DEFAULT_ALGORITHM."""
    return any(flag is not None for flag in (args.algorithm, args.weights, args.tail))


def decoder_options(args: argparse.Namespace) -> dict[str, Any]:
    options = options_among(vars(args))
    if re.fullmatch(r"[][\d\s.,;+-]+", options.get("weights") or ""):
        options["weights"] = _weights_file.parse_list(args.weights, "--weights")
    return options


def weights_path(args: argparse.Namespace) -> Path | None:
    """Returns --weights as a path. A long list of numbers is cut to the length of a path."""
    return None if args.weights is None else Path(args.weights[:4000])


def number_or_auto(text: str) -> float | str:
    try:
        return text if text == "auto" else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is neither a number nor auto") from None


def signed(text: str) -> float:
    """Parses a number, which may end in k, M, G or T."""
    factor = {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "T": 1e12}.get(text[-1:])
    try:
        value = float(text[:-1]) * factor if factor else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a number such as 250, 2e6 or 2M"
        ) from None
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"{text} is not a finite number")
    return value


def positive(text: str) -> float:
    if (value := signed(text)) <= 0:
        raise argparse.ArgumentTypeError(f"{text} is not a positive number")
    return value


def count(text: str) -> int:
    """Parses a whole number above zero, which may be written as 1e6."""
    value = positive(text)
    if value != int(value) or value > 1e12:
        raise argparse.ArgumentTypeError(f"{text} is not a whole number from 1 to 1e12")
    return int(value)


def count_from_zero(text: str) -> int:
    if not 0 <= (value := signed(text)) <= 1e15 or value != int(value):
        raise argparse.ArgumentTypeError(f"{text} is not a whole number from 0 to 1e15")
    return int(value)


def size(text: str) -> int:
    """Parses a number of bytes, such as 200G."""
    return math.ceil(min(positive(text), 2**63))
