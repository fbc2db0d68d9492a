"""What a case gave is checked before its rate counts."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# With fewer, a case that loses a frame now and then could fail by chance.
LEAST_FRAMES = 8


class WrongOutputError(Exception):
    pass


def require(holds: object, fault: str) -> None:
    if not holds:
        raise WrongOutputError(fault)


def same(got: NDArray[Any], expected: NDArray[Any], what: str) -> None:
    require(np.array_equal(got, expected), f"its output differs from {what}")


def few_lost(lost: int, frames: int) -> None:
    """No standard case loses more than about one frame in 25."""
    require(lost <= min(2 + frames // 8, frames - 1), f"it lost {lost:,} of {frames:,} frames")


def decoded(got: NDArray[np.uint8], sent: NDArray[np.uint8]) -> None:
    """`sent` has a row for each frame."""
    require(got.size == sent.size, f"it gave {got.size:,} bits of {sent.size:,}")
    few_lost(int((got.reshape(sent.shape) != sent).any(axis=1).sum()), len(sent))


def true_llrs(llrs: NDArray[np.float32], sent: NDArray[np.uint8]) -> None:
    """Few signs are wrong, and about as many as the sizes claim."""
    wrong = np.mean((llrs > 0) != sent.ravel())
    claimed = np.mean(np.exp(-np.logaddexp(0, np.abs(llrs[::7]))))
    require(
        wrong < 0.05 and 0.8 * wrong < claimed < 1.25 * wrong,
        f"{wrong:.2%} of its LLRs have the wrong sign, and they claim {claimed:.2%}",
    )
