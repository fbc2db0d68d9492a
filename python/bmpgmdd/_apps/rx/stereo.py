"""Mixes stereo audio to mono, without cancelling a signal whose channels are in antiphase."""

import numpy as np
from numpy.typing import NDArray

from ..common.link_settings import LinkSettings
from ..recordings.samples import SampleFormat

# The polarity is chosen after this many symbols, well within the idle symbols before a burst.
SYMBOLS_PER_DECISION = 256
# Over that many symbols, this is six standard deviations of independent channels' correlation.
CLEAR_CORRELATION = 0.25


class Stereo:
    """Outputs the mean of the channels, or half their difference while they are anticorrelated.

    The correlation is measured only in the signal's band, so that hum and speech do not affect it.
    """

    def __init__(self, sample_format: SampleFormat, settings: LinkSettings) -> None:
        self._format, self.size = sample_format, sample_format.size
        self._recent = np.zeros((round(SYMBOLS_PER_DECISION * settings.sps), 2))
        self._filled, self._sign = 0, 1
        hz = np.fft.rfftfreq(len(self._recent), 1 / settings.sample_rate)
        self._is_in_band = np.abs(hz - (settings.audio_hz or 0)) < settings.symbol_rate / 2

    def decode(self, data: NDArray[np.uint8]) -> NDArray[np.complex64]:
        pairs = self._format.parts(data).reshape(-1, 2)
        mixed, first = np.empty(len(pairs), np.complex64), 0
        while len(run := pairs[first : first + len(self._recent) - self._filled]):
            with np.errstate(all="ignore"):  # A file's floats may be NaN or infinite.
                mixed[first : first + len(run)] = (run[:, 0] + self._sign * run[:, 1]) / 2
                self._recent[self._filled : self._filled + len(run)] = run
                first, self._filled = (
                    first + len(run),
                    (self._filled + len(run)) % len(self._recent),
                )
                if self._filled == 0:
                    self._decide()
        return mixed

    def _decide(self) -> None:
        left, right = np.fft.rfft(self._recent, axis=0)[self._is_in_band].T
        # A channel with only crosstalk must not invert the other channel in mid-signal, so the
        # correlation is normalised by the arithmetic mean of the two powers.
        shared, power = np.vdot(left, right).real, np.mean(np.sum(np.abs([left, right]) ** 2, 1))
        if abs(shared) > CLEAR_CORRELATION * power:
            self._sign = 1 if shared > 0 else -1
