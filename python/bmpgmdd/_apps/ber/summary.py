"""What curves say at a target error rate."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

from bmpgmdd._algorithms import find
from bmpgmdd._codes import as_code
from bmpgmdd._simulation.modulation import MODULATIONS
from bmpgmdd._simulation.point import (
    BerPoint,
    expected_channel_ber,
    has_own_channel,
    has_own_decoder,
)


@dataclass(frozen=True)
class Summary:
    algorithm: str
    ebn0_db: float | None
    gain_over_ibdd_db: float | None
    gap_to_capacity_db: float | None
    capacity: str | None
    code: str
    curve: str
    threshold_channel_ber: float | None
    net_coding_gain_db: float | None


# What can tell one curve from another, and how a label says it.
_LABELS = {
    "code": "{}",
    "modulation": "{}",
    "channel": "{}",
    "iterations": "{} iterations",
    "llr_scale": "scale {}",
    "tail": "tail {}",
    "test_bits": "{} test bits",
    "passes": "{} passes",
    "post_process": "post-processed",
    "weights": "weights {}",
    "revision": "revision {}",
}


def curves_of(points: Sequence[BerPoint]) -> dict[str, list[BerPoint]]:
    """By label: the algorithm, and what else it takes to tell them apart.

    Of two points at one Eb/N0 of a curve, the one with more frames stands.
    """

    def setting(point: BerPoint, names: Sequence[str]) -> tuple[object, ...]:
        return tuple(getattr(point, name) for name in names)

    telling = ["algorithm"]
    for name in _LABELS:
        among = [] if name in ("code", "modulation", "channel") else telling
        if len({setting(p, [*among, name]) for p in points}) > len(
            {setting(p, among) for p in points}
        ):
            telling.append(name)
    curves: dict[str, dict[float, BerPoint]] = {}
    for point in points:
        named = [name for name in telling[1:] if _applies(name, point)]
        parts = [_LABELS[name].format(getattr(point, name)) for name in named]
        curve = curves.setdefault(", ".join([point.algorithm, *parts]), {})
        curve[point.ebn0_db] = max(curve.get(point.ebn0_db, point), point, key=lambda p: p.frames)
    return {label: [curve[db] for db in sorted(curve)] for label, curve in curves.items()}


def _applies(setting: str, point: BerPoint) -> bool:
    if setting == "modulation":
        return not has_own_channel(point)
    if setting == "post_process":
        return point.post_process
    return setting in ("code", "channel") or not has_own_decoder(point)


def crossing(
    curve: Sequence[BerPoint],
    target_ber: float,
    value: Callable[[BerPoint], float] = lambda point: point.ebn0_db,
) -> float | None:
    """The Eb/N0 at a BER, between the last two points with errors that lie on either side of it."""
    measured = [point for point in curve if point.bit_errors]
    for above, below in reversed(list(itertools.pairwise(measured))):
        if above.ber > target_ber >= below.ber:
            share = math.log(above.ber / target_ber) / math.log(above.ber / below.ber)
            return value(above) + share * (value(below) - value(above))
    return None


def channel_ber_of(point: BerPoint) -> float:
    """As measured, or in theory if the point is from a release that did not measure it."""
    return point.channel_ber or (0 if has_own_channel(point) else expected_channel_ber(point))


def link_of(point: BerPoint) -> tuple[str, str, str]:
    """What its capacity and its uncoded curve depend on."""
    return point.code, point.modulation, point.channel


@cache
def shannon_limits(code: str, modulation: str, channel: str) -> dict[str, float]:
    return MODULATIONS[modulation].shannon_limits_db(as_code(code).rate, channel)


def summarise(points: Sequence[BerPoint], target_ber: float) -> list[Summary]:
    curves = curves_of(points)
    baselines = {
        link_of(curve[0]): crossing(curve, target_ber)
        for curve in curves.values()
        if curve[0].algorithm == "ibdd"
    }
    return [
        _summary(label, curve, target_ber, baselines.get(link_of(curve[0])))
        for label, curve in curves.items()
    ]


def _summary(
    label: str, curve: Sequence[BerPoint], target_ber: float, ibdd_db: float | None
) -> Summary:
    """Theory knows neither the capacity of a user's channel nor its error rate without a code."""
    first, level = curve[0], crossing(curve, target_ber)
    capacity = limit_db = uncoded_db = None
    if not has_own_channel(first):
        is_soft = has_own_decoder(first) or find(first.algorithm).soft_input
        capacity = "soft" if is_soft and first.channel != "bsc" else "hard"
    if capacity and level is not None:
        limit_db = shannon_limits(*link_of(first))[capacity]
        uncoded_db = MODULATIONS[first.modulation].ebn0_db_for(target_ber, 1, first.channel)
    log_threshold = crossing(curve, target_ber, lambda p: math.log(channel_ber_of(p) or 1e-300))
    return Summary(
        algorithm=first.algorithm,
        ebn0_db=level,
        gain_over_ibdd_db=_less(ibdd_db, level),
        gap_to_capacity_db=_less(level, limit_db),
        capacity=capacity,
        code=first.code,
        curve=label,
        threshold_channel_ber=None if log_threshold is None else math.exp(log_threshold),
        net_coding_gain_db=_less(uncoded_db, level),
    )


def _less(first: float | None, second: float | None) -> float | None:
    return None if first is None or second is None else first - second
