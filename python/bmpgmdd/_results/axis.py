"""The quantities that a plot can show on its horizontal axis."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from .._simulation.point import BerPoint, has_own_channel, modulation_of, sizes_of
from .summary import channel_ber_of


@dataclass(frozen=True)
class Axis:
    label: str
    place: Callable[[BerPoint], float]
    uncoded_ber: Callable[[BerPoint, float], float]
    """Returns the uncoded BER of the point's modulation and channel at a value on the axis."""
    is_rate: bool = False

    def place_at(self, link: BerPoint, ebn0_db: float) -> float:
        """Returns the theoretical value on the axis for an Eb/N0, ignoring any measured counts."""
        return self.place(replace(link, ebn0_db=ebn0_db, channel_frames=0))


def _esn0_db(point: BerPoint) -> float:
    """Returns the Es/N0. A user's channel is assumed to send one bit per symbol."""
    bits = 1 if has_own_channel(point) else modulation_of(point).bits
    return point.ebn0_db + 10 * math.log10(sizes_of(point).rate * bits)


def _uncoded_at_ebn0(link: BerPoint, ebn0_db: float) -> float:
    return modulation_of(link).uncoded_ber(ebn0_db, 1, link.channel)


def _uncoded_at_esn0(link: BerPoint, esn0_db: float) -> float:
    return _uncoded_at_ebn0(link, esn0_db - 10 * math.log10(modulation_of(link).bits))


AXES = {
    "ebn0": Axis("$E_b/N_0$ (dB)", lambda point: point.ebn0_db, _uncoded_at_ebn0),
    "esn0": Axis("$E_s/N_0$ (dB)", _esn0_db, _uncoded_at_esn0),
    "channel-ber": Axis(
        "bit error rate before decoding",
        lambda point: channel_ber_of(point) or math.nan,
        lambda link, rate: rate,
        is_rate=True,
    ),
}
