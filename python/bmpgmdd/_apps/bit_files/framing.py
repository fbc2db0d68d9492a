"""A modem's sync word, gap and scramblers, and their flags in `encode` and `decode`."""

import argparse
from dataclasses import dataclass, fields

from ..common import arguments
from .bit_text import Pattern, parse_bits
from .scramblers import Additive, SelfSynchronising, parse_scrambler

LEAST_SYNC_BITS = 6
MOST_GAP = 1 << 24


@dataclass(frozen=True)
class Framing:
    """Each frame on the line is the sync word, the code bits, and then `gap` other values."""

    sync: Pattern = ()
    gap: int = 0
    invert: bool = False
    scrambler: Additive | SelfSynchronising | None = None
    data_scrambler: Additive | SelfSynchronising | None = None

    @classmethod
    def from_flags(cls, args: argparse.Namespace) -> "Framing":
        if args.gap > MOST_GAP:
            raise ValueError(f"--gap must be at most {MOST_GAP:,}, not {args.gap:,}")
        return cls(**{field.name: getattr(args, field.name) for field in fields(cls)})

    def period(self, code_bits: int) -> int:
        """Returns the number of values from the start of one frame to that of the next."""
        return len(self.sync) + code_bits + self.gap


def add_framing(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("framing")
    group.add_argument(
        "--sync",
        type=_sync_word,
        default=(),
        metavar="WORD",
        help="the sync word that precedes each frame, such as 0x1acffc1d or 0b1110xx01, where x "
        "stands for a bit that varies (default: none)",
    )
    group.add_argument(
        "--gap",
        type=arguments.count_from_zero,
        default=0,
        metavar="N",
        help="the number of values after each frame that are not part of the code (default: 0)",
    )
    group.add_argument(
        "--invert",
        action="store_true",
        help="invert the polarity, so that a negative value or a 0 in the file means 1",
    )
    group.add_argument(
        "--scrambler",
        type=parse_scrambler,
        metavar="KIND",
        help="the scrambler after the encoder, as additive:DELAYS:FIRST_BITS or "
        "self-sync:DELAYS. DELAYS are the exponents of its polynomial, and FIRST_BITS start its "
        "sequence, as in additive:14,15:0x03f6. (default: none)",
    )
    group.add_argument(
        "--data-scrambler",
        type=parse_scrambler,
        metavar="KIND",
        help="the scrambler before the encoder, in the same notation as --scrambler (default: "
        "none)",
    )


def _sync_word(text: str) -> Pattern:
    word = parse_bits(text)
    if len(word) - word.count(None) < LEAST_SYNC_BITS:
        raise argparse.ArgumentTypeError(
            f"a sync word needs at least {LEAST_SYNC_BITS} fixed bits. Use --gap to skip a shorter "
            "word"
        )
    return word
