"""The modulations that have names, and the check of a simulation's modulation and channel."""

from functools import lru_cache
from typing import Any

from .constellation import Constellation, as_constellation, gray_psk
from .modulation import BPSK, CHANNELS, Modulation, gray_qam
from .own import OwnChannel

MODULATIONS: dict[str, Modulation] = {
    "bpsk": BPSK,
    "qpsk": gray_qam(2),
    "8psk": gray_psk(3),
    "16qam": gray_qam(4),
    "64qam": gray_qam(6),
}
OWN_MODULATION = "own"  # the modulation of a point that has a user's channel


@lru_cache(maxsize=16)
def constellation_of(points: tuple[complex, ...]) -> Constellation:
    """Returns the same object for the same points, so that its integrals are computed once."""
    return Constellation(points)


def link_settings(modulation: Any, channel: str | OwnChannel) -> dict[str, Any]:
    """Returns the fields of a point that describe the modulation and the channel."""
    points: tuple[complex, ...] = ()
    if not isinstance(modulation, str):
        constellation = as_constellation(modulation)
        modulation, points = constellation.name, constellation.labelled
    elif modulation not in MODULATIONS:
        raise ValueError(
            f"modulation must be one of {', '.join(MODULATIONS)} or a list of points, not "
            f"{modulation!r}"
        )
    if isinstance(channel, OwnChannel):
        if modulation != "bpsk":
            raise ValueError(
                f"{channel} receives bits, so it must do the modulation {modulation} itself. Omit "
                "the argument `modulation`"
            )
        return {
            "modulation": OWN_MODULATION,
            "channel": channel.name,
            "channel_checksum": channel.checksum,
        }
    if not isinstance(channel, str) or channel not in CHANNELS:
        raise ValueError(
            f"channel must be one of {', '.join(CHANNELS)} or a function, not {channel!r}"
        )
    if channel == "bsc" and modulation != "bpsk":
        raise ValueError(
            f"the channel bsc is hard-decision BPSK, so it cannot use the modulation {modulation}. "
            "Omit --modulation (`modulation` in Python)"
        )
    return {"modulation": modulation, "channel": channel, "constellation": points}
