"""A decoder's options, as the NumPy interface and the blocks both pass them to C++."""

import os
from collections.abc import Iterable
from typing import Any, TypeAlias

from . import _algorithms, _checks, _weights_file

Weights: TypeAlias = Iterable[float] | str | os.PathLike[str] | None


def decoder_options(
    algorithm: str,
    *,
    iterations: int = 10,
    tail: int | None = None,
    weights: Weights = None,
    llr_scale: float | str = "auto",
    positive_bit: int = 1,
    threads: int = 1,
    test_bits: int = 5,
    passes: int | None = None,
) -> dict[str, Any]:
    is_automatic = isinstance(llr_scale, str)
    if is_automatic and llr_scale != "auto":
        raise ValueError(f"llr_scale must be 'auto' or a number, not {llr_scale!r}")
    return {
        "algorithm": _algorithms.find(algorithm).name,
        "iterations": _checks.integer("iterations", iterations),
        "tail": None if tail is None else _checks.integer("tail", tail),
        "weights": _weights(weights, algorithm),
        "llr_scale": None if is_automatic else _checks.real("llr_scale", llr_scale),
        "positive_bit": _checks.integer("positive_bit", positive_bit),
        "threads": _checks.integer("threads", threads),
        "test_bits": _checks.integer("test_bits", test_bits),
        "passes": None if passes is None else _checks.integer("passes", passes),
    }


def _weights(weights: Weights, algorithm: str) -> list[float]:
    if weights is None:
        return []
    if isinstance(weights, str | os.PathLike):
        return _weights_file.read(weights, algorithm)
    if not isinstance(weights, Iterable):
        raise TypeError(f"weights must be a list of numbers or a file name, not {weights!r}")
    return [_checks.real("a weight", weight) for weight in weights]
