"""What curves say at a target error rate."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

from bmpgmdd._algorithms import find
from bmpgmdd._codes import ProductCode

from ..common.modulation import MODULATIONS
from .point import BerPoint


@dataclass(frozen=True)
class Summary:
    algorithm: str
    ebn0_db: float | None
    gain_over_ibdd_db: float | None
    gap_to_capacity_db: float | None
    capacity: str


def curves_of(points: Sequence[BerPoint]) -> dict[str, list[BerPoint]]:
    names = dict.fromkeys(point.algorithm for point in points)
    ordered = sorted(points, key=lambda point: point.ebn0_db)
    return {name: [point for point in ordered if point.algorithm == name] for name in names}


def crossing(curve: Sequence[BerPoint], target_ber: float) -> float | None:
    """The Eb/N0 at a BER, between the last two points with errors that lie on either side of it."""
    measured = [point for point in curve if point.bit_errors]
    for above, below in reversed(list(itertools.pairwise(measured))):
        if above.ber > target_ber >= below.ber:
            share = math.log(above.ber / target_ber) / math.log(above.ber / below.ber)
            return above.ebn0_db + share * (below.ebn0_db - above.ebn0_db)
    return None


def shannon_limits(point: BerPoint) -> dict[str, float]:
    return MODULATIONS[point.modulation].shannon_limits_db(ProductCode(point.code).rate)


def summarise(points: Sequence[BerPoint], target_ber: float) -> list[Summary]:
    crossings = {name: crossing(curve, target_ber) for name, curve in curves_of(points).items()}
    baseline, limits = crossings.get("ibdd"), shannon_limits(points[0])
    summaries = []
    for name, level in crossings.items():
        capacity = "soft" if find(name).soft_input else "hard"
        gain = None if level is None or baseline is None else baseline - level
        gap = None if level is None else level - limits[capacity]
        summaries.append(Summary(name, level, gain, gap, capacity))
    return summaries
