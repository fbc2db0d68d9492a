"""Groups points into curves, and summarises each curve at a target BER."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

from .._algorithms import find
from .._simulation.modulation import Modulation
from .._simulation.point import (
    BerPoint,
    algorithm_of,
    expected_channel_ber,
    has_own_channel,
    has_own_decoder,
    modulation_of,
    sizes_of,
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


# These settings can distinguish two curves. Each maps to its format in a curve's label.
_LINK_LABELS = {
    "code": "{}",
    "modulation": "{}",
    "channel": "{}",
    "packet_bytes": "{} bytes",
}
# A label includes one of these settings only if the earlier ones leave two curves ambiguous.
_FURTHER_LABELS = {
    "channel_checksum": "channel {}",
    "decoder": "{}",
    "iterations": "{} iterations",
    "llr_scale": "scale {}",
    "tail": "tail {}",
    "test_bits": "{} test bits",
    "passes": "{} passes",
    "post_process": "post-processed",
    "weights": "weights {}",
    "revision": "revision {}",
}
_SINGULARS = {
    "1 bytes": "1 byte",
    "1 iterations": "1 iteration",
    "1 test bits": "1 test bit",
    "1 passes": "1 pass",
}
# A label omits these settings when they are zero or empty.
_OPTIONAL = ("packet_bytes", "channel_checksum", "decoder", "test_bits", "passes", "post_process")


def curves_of(points: Sequence[BerPoint]) -> dict[str, list[BerPoint]]:
    """Returns the curves by label, each sorted by Eb/N0.

    A label is the algorithm, followed by the settings that distinguish the curve from the others.
    If a curve has two points at one Eb/N0, the point with more frames is kept.
    """
    links = [name for name in _LINK_LABELS if _variety(points, [name]) > 1]
    distinguishing = {}
    for algorithm in {point.algorithm for point in points}:
        own, names = [point for point in points if point.algorithm == algorithm], list(links)
        for name in _FURTHER_LABELS:
            names += [name] if _variety(own, [*names, name]) > _variety(own, names) else []
        distinguishing[algorithm] = names
    labels = _LINK_LABELS | _FURTHER_LABELS
    curves: dict[str, dict[float, BerPoint]] = {}
    for point in points:
        named = [name for name in distinguishing[point.algorithm] if _applies(name, point)]
        parts = [labels[name].format(getattr(point, name)) for name in named]
        parts = [_SINGULARS.get(part, part) for part in parts]
        curve = curves.setdefault(", ".join([point.algorithm, *parts]), {})
        curve[point.ebn0_db] = max(curve.get(point.ebn0_db, point), point, key=lambda p: p.frames)
    return {label: [curve[db] for db in sorted(curve)] for label, curve in curves.items()}


def _variety(points: Sequence[BerPoint], names: Sequence[str]) -> int:
    return len({tuple(getattr(point, name) for name in names) for point in points})


def _applies(setting: str, point: BerPoint) -> bool:
    if setting == "modulation":
        return not has_own_channel(point)
    return setting not in _OPTIONAL or bool(getattr(point, setting))


def crossing(
    curve: Sequence[BerPoint],
    target_ber: float,
    value: Callable[[BerPoint], float] = lambda point: point.ebn0_db,
) -> float | None:
    """Returns the Eb/N0, or another `value`, at which the curve crosses the target BER.

    The value is interpolated in log BER, between the last two points with errors that lie on either
    side of the target. The result is None if there are no such points.
    """
    measured = [point for point in curve if point.bit_errors]
    for above, below in reversed(list(itertools.pairwise(measured))):
        if above.ber > target_ber >= below.ber:
            fraction = math.log(above.ber / target_ber) / math.log(above.ber / below.ber)
            return value(above) + fraction * (value(below) - value(above))
    return None


def channel_ber_of(point: BerPoint) -> float:
    """Returns the measured BER before decoding, or the theoretical BER if none was measured."""
    return point.channel_ber or (0 if has_own_channel(point) else expected_channel_ber(point))


def link_of(point: BerPoint) -> tuple[object, ...]:
    """Returns the settings of the link. Curves with the same link differ only in their decoders."""
    return tuple(getattr(point, name) for name in (*_LINK_LABELS, "channel_checksum"))


def shannon_limits(point: BerPoint) -> dict[str, float]:
    return _shannon_limits(modulation_of(point), sizes_of(point).rate, point.channel)


@cache
def _shannon_limits(modulation: Modulation, rate: float, channel: str) -> dict[str, float]:
    return modulation.shannon_limits_db(rate, channel)


def summarise(points: Sequence[BerPoint], target_ber: float) -> list[Summary]:
    curves = curves_of(points)
    baselines = [curve for curve in curves.values() if algorithm_of(curve[0]) == "ibdd"]

    def ibdd_db(point: BerPoint) -> float | None:
        """Returns the crossing of the link's iBDD curve with the nearest number of iterations."""
        alike = (curve for curve in baselines if link_of(curve[0]) == link_of(point))
        nearest = min(alike, key=lambda c: abs(c[0].iterations - point.iterations), default=[])
        return crossing(nearest, target_ber)

    return [
        _summary(label, curve, target_ber, ibdd_db(curve[0])) for label, curve in curves.items()
    ]


def _summary(
    label: str, curve: Sequence[BerPoint], target_ber: float, ibdd_db: float | None
) -> Summary:
    """Summarises a curve. The capacity and the uncoded BER of a user's channel are unknown."""
    first, level = curve[0], crossing(curve, target_ber)
    capacity = limit_db = uncoded_db = None
    if not has_own_channel(first):
        is_soft = has_own_decoder(first) or find(algorithm_of(first)).soft_input
        capacity = "soft" if is_soft and first.channel != "bsc" else "hard"
    if capacity and level is not None:
        limit_db = shannon_limits(first)[capacity]
        uncoded_db = modulation_of(first).ebn0_db_for(target_ber, 1, first.channel)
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
