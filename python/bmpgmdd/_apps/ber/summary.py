"""What curves say at a target error rate."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from bmpgmdd._algorithms import find
from bmpgmdd._codes import as_code
from bmpgmdd._simulation.modulation import MODULATIONS
from bmpgmdd._simulation.point import BerPoint


@dataclass(frozen=True)
class Summary:
    algorithm: str
    ebn0_db: float | None
    gain_over_ibdd_db: float | None
    gap_to_capacity_db: float | None
    capacity: str
    code: str
    curve: str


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
        parts = [_LABELS[name].format(getattr(point, name)) for name in telling[1:]]
        curve = curves.setdefault(", ".join([point.algorithm, *parts]), {})
        curve[point.ebn0_db] = max(curve.get(point.ebn0_db, point), point, key=lambda p: p.frames)
    return {label: [curve[db] for db in sorted(curve)] for label, curve in curves.items()}


def crossing(curve: Sequence[BerPoint], target_ber: float) -> float | None:
    """The Eb/N0 at a BER, between the last two points with errors that lie on either side of it."""
    measured = [point for point in curve if point.bit_errors]
    for above, below in reversed(list(itertools.pairwise(measured))):
        if above.ber > target_ber >= below.ber:
            share = math.log(above.ber / target_ber) / math.log(above.ber / below.ber)
            return above.ebn0_db + share * (below.ebn0_db - above.ebn0_db)
    return None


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
    summaries = []
    for label, curve in curves.items():
        name, link = curve[0].algorithm, link_of(curve[0])
        level, baseline = crossing(curve, target_ber), baselines.get(link)
        capacity = "soft" if find(name).soft_input else "hard"
        gain = None if level is None or baseline is None else baseline - level
        gap = None if level is None else level - shannon_limits(*link)[capacity]
        summaries.append(Summary(name, level, gain, gap, capacity, curve[0].code, label))
    return summaries
