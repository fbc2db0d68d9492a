"""The decoder's options. This is the one place that declares them.

The blocks and the command line read `OPTIONS`. `tools/write_options.py` copies it into what has to
be static text: the C++ headers, the signature of `Decoder`, the GRC definitions and the manual.
"""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

from . import _algorithms, _checks, _weights_file

Weights: TypeAlias = Iterable[float] | str | os.PathLike[str] | None


@dataclass(frozen=True)
class Option:
    kind: type  # bool, int, float or list
    default: Any  # None and "auto" leave the choice to the decoder
    limits: tuple[float, ...]  # the least and the most, if there are any
    help: str
    chosen: str = ""  # what a default of None comes to


# `Decoder` also takes them by position, so a new one goes at the end.
OPTIONS = {
    "iterations": Option(
        int,
        10,
        (1, 1000),
        "the most iterations over all rows and then all columns, the tail included; for a "
        "staircase, the length of the window in blocks; for oFEC, how often each word is decoded",
    ),
    "tail": Option(
        int,
        None,
        (0, 1000),
        "how many iterations at the end are plain iBDD, in the algorithms with weights",
        "2, or fewer if no other would be left",
    ),
    "weights": Option(
        list,
        None,
        (),
        "what a row's or a column's decision counts for, in LLR units: one weight for each "
        "iteration before the tail",
        "by the code",
    ),
    "llr_scale": Option(
        float,
        "auto",
        (1e-30, 1e30),
        "what to multiply the input by to get true LLRs; by default it is found frame by frame",
    ),
    "positive_bit": Option(
        int, 1, (0, 1), "the bit that a positive value means: 1 in GNU Radio, and 0 in the paper"
    ),
    "threads": Option(
        int, 1, (1, 256), "each takes whole frames, so the result does not depend on their number"
    ),
    # The most is simd::kMaxTestBits.
    "test_bits": Option(
        int, 5, (1, 10), "how many of the least reliable bits tpd, bmp-chase and auto try to flip"
    ),
    "passes": Option(
        int,
        None,
        (1, 100),
        "for a staircase, the sweeps of the window after each new block",
        "by the algorithm",
    ),
    "post_process": Option(
        bool,
        False,
        (),
        "when a product code's frame fails in a few rows or columns, flip the bits where they "
        "cross and go on, which lowers the error floor",
    ),
}
DEFAULTS = {name: option.default for name, option in OPTIONS.items()}


def options_among(arguments: dict[str, Any]) -> dict[str, Any]:
    """It looks each up, since a loop over `locals()` fails under a debugger in Python 3.12."""
    return {name: arguments[name] for name in OPTIONS if name in arguments}


def decoder_options(algorithm: str, **given: Any) -> dict[str, Any]:
    """All of them, as C++ takes them. It checks their ranges."""
    if unknown := sorted(given.keys() - OPTIONS.keys()):
        raise TypeError(f"a decoder has no option {unknown[0]!r}; it has {', '.join(OPTIONS)}")
    algorithm = _algorithms.find(algorithm).name
    values = {name: _typed(name, value, algorithm) for name, value in (DEFAULTS | given).items()}
    return {"algorithm": algorithm, **values}


def _typed(name: str, value: Any, algorithm: str) -> Any:
    option = OPTIONS[name]
    if option.kind is list:
        return _weights(value, algorithm)
    if option.default == "auto" and isinstance(value, str):
        if value != "auto":
            raise ValueError(f"{name} must be 'auto' or a number, not {value!r}")
        return None
    if option.kind is bool:
        if value not in (False, True):
            raise TypeError(f"{name} must be True or False, not {value!r}")
        return bool(value)
    if value is None and option.default is None:
        return None
    return _checks.integer(name, value) if option.kind is int else _checks.real(name, value)


def _weights(weights: Weights, algorithm: str) -> list[float]:
    if weights is None:
        return []
    if isinstance(weights, str | os.PathLike):
        return _weights_file.read(weights, algorithm)
    if not isinstance(weights, Iterable):
        raise TypeError(f"weights must be a list of numbers or a file name, not {weights!r}")
    return [_checks.real("a weight", weight) for weight in weights]
