"""The receiver's measurements, for the diagnosis and the plot. Their memory use is bounded."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bmpgmdd._waveform import BITS_PER_SYMBOL

from ..common.link_settings import LinkSettings
from .spectrum import Spectrum

MOST_FRAMES = 20_000
MOST_MODES = 64
# The margin comes from about this many symbols, which measure the SNR to 0.05 dB.
RECENT_SYMBOLS = 16_384
MODULATIONS = {bits: name for name, bits in BITS_PER_SYMBOL.items()}


@dataclass(frozen=True, slots=True)
class Frame:
    """A FrameObservation of the receiver, in the user's units. Each level is an Eb/N0 in dB."""

    settings: LinkSettings  # with the frame's own mode
    seconds: float
    duration: float
    level_db: float
    low_db: float
    high_db: float
    word_db: float
    offset_hz: float
    clock_offset: float
    lacks_end: bool


@dataclass(slots=True)
class ModeTally:
    """The totals of one mode. Both SNRs are averages of Es/N0, weighted by the frames' lengths."""

    settings: LinkSettings
    frames_good: int = 0
    frames_lost: int = 0
    pattern_bits: int = 0
    pattern_errors: int = 0
    symbols: int = 0
    mean_snr_db: float = 0
    recent_snr_db: float = 0

    def add(self, observed: Any) -> None:
        is_good, symbols, snr_db = observed.is_good, observed.symbols, _in_db(observed.snr)
        self.frames_good += is_good
        self.frames_lost += not is_good
        self.pattern_bits += observed.pattern_bits
        self.pattern_errors += observed.pattern_errors
        self.symbols += symbols
        self.mean_snr_db += (snr_db - self.mean_snr_db) * symbols / self.symbols
        fraction = min(1, symbols / min(self.symbols, RECENT_SYMBOLS))
        self.recent_snr_db += (snr_db - self.recent_snr_db) * fraction


@dataclass
class Seen:
    """The measurements of one reception.

    In a long reception, only evenly spaced subsets of the good and of the lost frames are kept.
    """

    asked: LinkSettings
    spectrum: Spectrum
    symbols: NDArray[np.complex64] = field(default_factory=lambda: np.zeros(0, np.complex64))
    # The key is True for the good frames, and False for the lost frames.
    frames: dict[bool, list[Frame]] = field(default_factory=lambda: {False: [], True: []})
    last_frame: Frame | None = None
    modes: dict[tuple[str, int, int], ModeTally] = field(default_factory=dict)
    preambles: int = 0
    headers_lost: int = 0
    _last_tally: ModeTally | None = None
    _frames_lost: int = 0  # the sum over all modes
    _counts: dict[bool, int] = field(default_factory=lambda: {False: 0, True: 0})
    _strides: dict[bool, int] = field(default_factory=lambda: {False: 1, True: 1})

    @property
    def settings(self) -> LinkSettings:
        """The settings that were asked for, with the mode and the format of the last frame."""
        return self.last_frame.settings if self.last_frame else self.asked

    def add_frames(self, observations: list[Any]) -> None:
        for observed in observations:
            tally, good = self._tally_of(observed), observed.is_good
            tally.add(observed)
            self._frames_lost += not good
            self.count_missing_frames(observed.frames_lost, tally)
            self._last_tally = tally
            if self._counts[good] % self._strides[good] == 0:
                self.frames[good].append(_in_users_units(observed, tally.settings))
            self._counts[good] += 1
            if len(self.frames[good]) == MOST_FRAMES:
                del self.frames[good][1::2]
                self._strides[good] *= 2
        if observations:
            self.last_frame = _in_users_units(observations[-1], tally.settings)

    def count_missing_frames(self, frames_lost: int, after: ModeTally | None = None) -> None:
        """Updates the tallies from the total number of lost frames.

        A lost frame whose mode is unknown counts for the faster of the modes before and after it.
        """
        if frames_lost > self._frames_lost and (
            sides := [*filter(None, (self._last_tally, after))]
        ):
            faster = max(sides, key=lambda tally: tally.settings.bits_per_second)
            faster.frames_lost += frames_lost - self._frames_lost
            self._frames_lost = frames_lost

    def _tally_of(self, observed: Any) -> ModeTally:
        key = code, bits, air = observed.code, observed.bits_per_symbol, observed.version
        if key not in self.modes:
            if len(self.modes) == MOST_MODES:
                del self.modes[next(iter(self.modes))]
            mode = {"code": code or self.asked.code, "modulation": MODULATIONS[bits], "air": air}
            self.modes[key] = ModeTally(replace(self.asked, **mode))
        return self.modes[key]

    def margin_db(self, decoder: Mapping[str, Any]) -> float | None:
        """Returns the recent SNR minus the SNR that the last frame's mode needs."""
        tally = self._last_tally
        return tally.recent_snr_db - tally.settings.needed_esn0_db(decoder) if tally else None

    def sample_rate_error(self) -> float | None:
        """Returns the true sample rate over the stated rate, minus 1, from recent good frames."""
        if not self.frames[True]:
            return None
        offset = np.median([frame.clock_offset for frame in self.frames[True][-100:]])
        return float(1 / (1 + offset) - 1)


def _in_db(snr: float) -> float:
    return 10 * math.log10(max(snr, 1e-3))


def _in_users_units(observed: Any, settings: LinkSettings) -> Frame:
    rate = settings.symbol_rate
    snrs = observed.snr, observed.low_snr, observed.high_snr, observed.word_snr
    level, low, high, word = (settings.ebn0_db(_in_db(snr)) for snr in snrs)
    return Frame(
        settings=settings,
        seconds=observed.start / rate,
        duration=observed.symbols / rate,
        level_db=level,
        low_db=low,
        high_db=high,
        word_db=word,
        offset_hz=observed.cfo * rate,
        clock_offset=observed.clock_offset,
        lacks_end=observed.lacks_end,
    )
