"""Checks the output of a case, so that the rate of an incorrect result is never reported."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# With fewer frames, a case with an occasional frame error could fail its check by chance.
LEAST_FRAMES = 8


class WrongOutputError(Exception):
    pass


def require(condition: object, fault: str) -> None:
    if not condition:
        raise WrongOutputError(fault)


def same(got: NDArray[Any], expected: NDArray[Any], what: str) -> None:
    require(np.array_equal(got, expected), f"its output differs from {what}")


def few_frame_errors(errors: int, frames: int) -> None:
    """Checks the number of frame errors. No standard case has a FER above about 1 in 25."""
    require(
        errors <= min(2 + frames // 8, frames - 1), f"{errors:,} of {frames:,} frames have errors"
    )


def decoded(got: NDArray[np.uint8], sent: NDArray[np.uint8]) -> None:
    """Checks decoded bits against `sent`, which has a row for each frame."""
    require(got.size == sent.size, f"it output {got.size:,} bits instead of {sent.size:,}")
    few_frame_errors(int((got.reshape(sent.shape) != sent).any(axis=1).sum()), len(sent))


def true_llrs(llrs: NDArray[np.float32], sent: NDArray[np.uint8]) -> None:
    """Checks that few signs are wrong, and about as many as the magnitudes predict."""
    wrong = np.mean((llrs > 0) != sent.ravel())
    predicted = np.mean(np.exp(-np.logaddexp(0, np.abs(llrs[::7]))))
    require(
        wrong < 0.05 and 0.8 * wrong < predicted < 1.25 * wrong,
        f"{wrong:.2%} of its LLRs have the wrong sign, but their magnitudes predict "
        f"{predicted:.2%}",
    )
