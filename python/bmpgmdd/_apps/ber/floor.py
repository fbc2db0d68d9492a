"""The floors that `ber --floor` draws under its curves."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from bmpgmdd._simulation.floor.estimate import Floor
from bmpgmdd._simulation.point import BerPoint, Counts

from ..common import display, floors

_POINTS = 4
_SPAN_DB = (0.6, 2)  # the minimum and the maximum range of the floor's points


def of_curves(curves: Mapping[str, Sequence[BerPoint]], jobs: int | None) -> dict[str, list[Floor]]:
    """Returns the floors by label.

    A floor that cannot be estimated causes only a warning, so that the counts are still reported.
    """
    found = {}
    for label, curve in curves.items():
        blank = replace(curve[0], **Counts()._asdict(), channel_frames=0, flowgraph=False)
        try:
            found[label] = floors.estimate(blank, _levels(curve), jobs)
        except ValueError as refusal:
            display.warn("ber", str(refusal))
    return found


def _levels(curve: Sequence[BerPoint]) -> list[float] | None:
    """Returns values of Eb/N0 from the end of the waterfall, or None if the curve ends earlier."""
    beyond = [point.ebn0_db for point in curve if point.fer < 1e-3]
    if not beyond:
        return None
    span = np.clip(beyond[-1] - beyond[0], *_SPAN_DB)
    return (beyond[0] + np.linspace(0, span, _POINTS)).round(2).tolist()
