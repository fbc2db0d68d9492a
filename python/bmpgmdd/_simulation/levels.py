"""The values of Eb/N0, called levels here, at which a curve has its points."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .modulation import HIGHEST_EBN0_DB, LOWEST_EBN0_DB, check_ebn0
from .point import BerPoint, modulation_of, sizes_of

MAX_POINTS = 1000


@dataclass(frozen=True)
class ChannelBer:
    """Stands for the Eb/N0 at which hard decisions on the code bits have this BER."""

    ber: float

    def ebn0_db_of(self, curve: BerPoint) -> float:
        level = modulation_of(curve).ebn0_db_for(self.ber, sizes_of(curve).rate, curve.channel)
        if level is None or level > HIGHEST_EBN0_DB:
            raise ValueError(
                f"no Eb/N0 from {LOWEST_EBN0_DB:g} to {HIGHEST_EBN0_DB:g} dB results in a channel "
                f"BER of {self.ber:g}. Choose another --channel-ber"
            )
        return level


Levels = float | Iterable[float | ChannelBer]


def as_list(levels: Levels) -> list[float | ChannelBer]:
    if isinstance(levels, np.ndarray):
        levels = levels.ravel()
    if isinstance(levels, str) or not isinstance(levels, Iterable):
        return [levels]
    given = list(itertools.islice(levels, MAX_POINTS + 1))
    if not 1 <= len(given) <= MAX_POINTS:
        raise ValueError(
            f"a run needs from 1 to {MAX_POINTS} values of Eb/N0 in --ebn0 (`ebn0_db` in Python)"
        )
    return given


def levels_of(curve: BerPoint, given: Iterable[float | ChannelBer]) -> list[float]:
    """Returns the curve's values of Eb/N0 in dB, without duplicates."""
    levels = (each.ebn0_db_of(curve) if isinstance(each, ChannelBer) else each for each in given)
    return list(dict.fromkeys(map(check_ebn0, levels)))
