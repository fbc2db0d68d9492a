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
    limits: tuple[float, ...]  # the minimum and the maximum, if the option has a range
    help: str
    chosen: str = ""  # describes the value that a default of None stands for


# `Decoder` also accepts the options by position, so a new option must go at the end.
OPTIONS = {
    "iterations": Option(
        int,
        10,
        (1, 1000),
        "the maximum number of iterations, including the tail. One iteration decodes all rows and "
        "then all columns. For a staircase code, this is the length of the window in blocks. For "
        "oFEC, it is the number of times that each component word is decoded",
    ),
    "tail": Option(
        int,
        None,
        (0, 1000),
        "the number of final iterations that run plain iBDD. It applies to the algorithms that "
        "have weights: bmp-gmdd, igmdd-sr and ibdd-sr",
        "2, or iterations - 1 if that is smaller",
    ),
    "weights": Option(
        list,
        None,
        (),
        "the weights with which the decisions of a row or column are added to the channel LLRs, "
        "in LLR units. Give one weight for each iteration before the tail",
        "chosen for the code",
    ),
    "llr_scale": Option(
        float,
        "auto",
        (1e-30, 1e30),
        "the factor that converts the input to true LLRs. With auto, the decoder estimates the "
        "factor for each frame",
    ),
    "positive_bit": Option(
        int,
        1,
        (0, 1),
        "the bit that a positive soft value stands for. GNU Radio uses 1, and the BMP-GMDD paper "
        "uses 0",
    ),
    "threads": Option(
        int, 1, (1, 256), "the number of decoding threads. The output does not depend on it"
    ),
    # The maximum equals simd::kMaxTestBits.
    "test_bits": Option(
        int,
        5,
        (1, 10),
        "the number of least reliable bits that the Chase search flips in each component word. It "
        "applies to tpd, bmp-chase and auto",
    ),
    "passes": Option(
        int,
        None,
        (1, 100),
        "the number of decoding passes over the window of a staircase code after each new block",
        "chosen for the algorithm",
    ),
    "post_process": Option(
        bool,
        False,
        (),
        "whether to post-process a frame of a product code that fails in only a few rows and "
        "columns. The decoder flips the bits where those rows and columns cross and then "
        "continues, which lowers the error floor",
    ),
}
DEFAULTS = {name: option.default for name, option in OPTIONS.items()}


def options_among(arguments: dict[str, Any]) -> dict[str, Any]:
    """Returns the decoder options among a function's `locals()`.

    Each name is looked up, since a loop over `locals()` fails under a debugger in Python 3.12.
    """
    return {name: arguments[name] for name in OPTIONS if name in arguments}


def decoder_options(algorithm: str, **given: Any) -> dict[str, Any]:
    """Returns every option, with defaults filled in, in the form that the C++ core accepts.

    This function checks the types. The core checks the ranges.
    """
    if unknown := sorted(given.keys() - OPTIONS.keys()):
        raise TypeError(
            f"a decoder has no option {unknown[0]!r}; it has {', '.join(OPTIONS)}, and the "
            "keywords that help() lists for this block or function"
        )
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
