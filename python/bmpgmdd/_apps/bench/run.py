"""Measures the cases in rounds, so that a temporary slowdown affects all cases alike."""

import statistics
from collections.abc import Callable, Sequence
from typing import Any

from .cases import Case
from .checks import WrongOutputError


def measure(
    cases: Sequence[Case], rounds: int, progress: Callable[[int, int], object]
) -> list[dict[str, Any]]:
    """Returns the rate of each case, and the ratio of that rate to its peer's rate.

    The ratio is that of the two medians. Its minimum and maximum are those of single rounds.
    """
    rates: dict[str, list[float]] = {case.name: [] for case in cases}
    for done, case in enumerate([*cases] * rounds):
        progress(done, len(cases) * rounds)
        try:
            rates[case.name].append(case.measure() / 1e6)
        except WrongOutputError as error:
            raise WrongOutputError(f'the case "{case.name}" failed its check: {error}') from None

    def ratio(ours: list[float], theirs: list[float]) -> dict[str, float]:
        rounds = [our / their for our, their in zip(ours, theirs, strict=True)]
        return _spread(rounds) | {"median": statistics.median(ours) / statistics.median(theirs)}

    return [
        {
            "case": case.name,
            "mbps": _spread(rates[case.name]),
            "against": case.against,
            "ratio": ratio(rates[case.name], rates[case.against]) if case.against else None,
        }
        for case in cases
    ]


def _spread(values: list[float]) -> dict[str, float]:
    return {"median": statistics.median(values), "least": min(values), "most": max(values)}
