"""Measures cases in turn, round after round, so that a slow moment falls on all alike."""

import statistics
from collections.abc import Callable, Sequence
from typing import Any

from .cases import Case


def measure(
    cases: Sequence[Case], rounds: int, progress: Callable[[int, int], object]
) -> list[dict[str, Any]]:
    """For each case, its rate, and its ratio to its peer's in the same round."""
    rates: dict[str, list[float]] = {case.name: [] for case in cases}
    for done, case in enumerate([*cases] * rounds):
        progress(done, len(cases) * rounds)
        rates[case.name].append(case.measure() / 1e6)

    def ratios(name: str, peer: str) -> list[float]:
        return [ours / theirs for ours, theirs in zip(rates[name], rates[peer], strict=True)]

    return [
        {
            "case": case.name,
            "mbps": _spread(rates[case.name]),
            "against": case.against,
            "ratio": _spread(ratios(case.name, case.against)) if case.against else None,
        }
        for case in cases
    ]


def _spread(values: list[float]) -> dict[str, float]:
    return {"median": statistics.median(values), "least": min(values), "most": max(values)}
