"""What the receiver saw, for the diagnosis and the plot. None of it grows with the time."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..common.link_settings import LinkSettings
from .spectrum import Spectrum

MOST_FRAMES = 20_000


@dataclass(frozen=True, slots=True)
class Frame:
    """A FrameObservation of the receiver, in the user's units. Each level is an Eb/N0 in dB."""

    seconds: float
    level_db: float
    low_db: float
    high_db: float
    word_db: float
    offset_hz: float
    clock_offset: float
    lacks_end: bool


@dataclass
class Seen:
    """Of a long reception, it keeps an even sample of the good frames and one of the lost."""

    settings: LinkSettings
    spectrum: Spectrum
    symbols: NDArray[np.complex64] = field(default_factory=lambda: np.zeros(0, np.complex64))
    # By whether they were good.
    frames: dict[bool, list[Frame]] = field(default_factory=lambda: {False: [], True: []})
    last_frame: Frame | None = None
    preambles: int = 0
    _counts: dict[bool, int] = field(default_factory=lambda: {False: 0, True: 0})
    _strides: dict[bool, int] = field(default_factory=lambda: {False: 1, True: 1})

    def add_frames(self, observations: list[Any]) -> None:
        for observed in observations:
            good = observed.is_good
            if self._counts[good] % self._strides[good] == 0:
                self.frames[good].append(self._in_users_units(observed))
            self._counts[good] += 1
            if len(self.frames[good]) == MOST_FRAMES:
                del self.frames[good][1::2]
                self._strides[good] *= 2
        if observations:
            self.last_frame = self._in_users_units(observations[-1])

    def _in_users_units(self, observed: Any) -> Frame:
        rate = self.settings.symbol_rate
        snrs = observed.snr, observed.low_snr, observed.high_snr, observed.word_snr
        level, low, high, word = (
            self.settings.ebn0_db(10 * math.log10(max(snr, 1e-3))) for snr in snrs
        )
        return Frame(
            seconds=observed.start / rate,
            level_db=level,
            low_db=low,
            high_db=high,
            word_db=word,
            offset_hz=observed.cfo * rate,
            clock_offset=observed.clock_offset,
            lacks_end=observed.lacks_end,
        )

    def sample_rate_error(self) -> float | None:
        """By which share the true sample rate exceeds the stated one, in the latest good frames."""
        if not self.frames[True]:
            return None
        offset = np.median([frame.clock_offset for frame in self.frames[True][-100:]])
        return float(1 / (1 + offset) - 1)
