"""What the receiver saw, for the diagnosis and the plot. None of it grows with the time."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..common.link_settings import LinkSettings

MOST_FRAMES = 20_000
SNAPSHOT_SHARE = 256


@dataclass(frozen=True)
class Hump:
    """The strongest wide signal of a spectrum."""

    height_db: float  # over the noise
    centre_hz: float
    width_hz: float


class Spectrum:
    """The mean over short snapshots of the samples."""

    def __init__(self, settings: LinkSettings) -> None:
        self._settings = settings
        size = 1 << int(np.clip(np.ceil(np.log2(64 * settings.sps)), 10, 16))
        self._window = np.hanning(size)
        self._sum = np.zeros(size)
        self._parts: list[NDArray[np.complex64]] = []
        self._skip = self.snapshots = self._odd_snapshots = 0
        self._loudest, self._most_power = np.zeros(0, np.float32), 0.0

    def take(self, samples: NDArray[np.complex64]) -> None:
        while len(samples) > self._skip:
            wanted = len(self._sum) - sum(map(len, self._parts))
            self._parts.append(samples[self._skip : self._skip + wanted].copy())
            samples, self._skip = samples[self._skip + wanted :], 0
            if len(self._parts[-1]) == wanted:
                self._add(np.concatenate(self._parts))
                # A short recording is looked at whole.
                self._parts = []
                self._skip = len(self._sum) * min(self.snapshots**2 // 400, SNAPSHOT_SHARE)
        self._skip -= len(samples)

    def _add(self, snapshot: NDArray[np.complex64]) -> None:
        self.snapshots += 1
        if not np.abs(snapshot.view(np.float32)).max() < 1e14:
            self._odd_snapshots += 1
            return
        bins = np.fft.fft(snapshot * self._window)
        powers = bins.real**2 + bins.imag**2
        self._sum += powers
        if powers.sum() > self._most_power:
            self._loudest, self._most_power = snapshot.view(np.float32), powers.sum()

    @property
    def frequencies_hz(self) -> NDArray[Any]:
        return np.fft.fftshift(np.fft.fftfreq(len(self._sum), 1 / self._settings.sample_rate))

    @property
    def powers_db(self) -> NDArray[Any]:
        """0 dB is white noise of unit power."""
        unit = max(1, self.snapshots) * np.sum(self._window**2)
        return 10 * np.log10(np.fft.fftshift(self._sum) / unit + 1e-30)

    @property
    def holds_other_numbers(self) -> bool:
        """Whether most of it is NaN or absurdly large, as integers are when read as floats."""
        return self._odd_snapshots > self.snapshots / 2

    @property
    def clipped_share(self) -> float:
        """Of the loudest snapshot's values, those at its peak, unless it has few steps."""
        sizes = np.abs(self._loudest)
        return float(np.mean(sizes > 0.99 * sizes.max())) if len(np.unique(sizes)) > 16 else 0

    def hump(self) -> Hump:
        from scipy.ndimage import median_filter

        # The median leaves out spurs.
        width = int(np.clip(len(self._sum) / self._settings.sps / 8, 9, 65))
        smooth = median_filter(self.powers_db, width, mode="wrap")
        floor, top = np.percentile(smooth, 20), int(smooth.argmax())
        low = np.flatnonzero(smooth < max(smooth[top] - 3, (smooth[top] + floor) / 2))
        first = low[low < top].max(initial=-1) + 1
        last = low[low > top].min(initial=len(smooth)) - 1
        edges = self.frequencies_hz[[first, last]]
        return Hump(smooth[top] - floor, edges.mean(), edges[1] - edges[0])


@dataclass
class Seen:
    """Of a long reception, it keeps an even sample of the good frames and one of the lost."""

    settings: LinkSettings
    spectrum: Spectrum
    symbols: NDArray[np.complex64] = field(default_factory=lambda: np.zeros(0, np.complex64))
    # By whether they were good: the time in seconds, Eb/N0 in dB, and the offset in Hz.
    frames: dict[bool, list[tuple[float, float, float]]] = field(
        default_factory=lambda: {False: [], True: []}
    )
    _counts: dict[bool, int] = field(default_factory=lambda: {False: 0, True: 0})
    _strides: dict[bool, int] = field(default_factory=lambda: {False: 1, True: 1})

    def add_frames(self, reports: list[list[float]]) -> None:
        rate = self.settings.symbol_rate
        for start, snr, frequency, _, passed in reports:
            good = passed > 0
            if self._counts[good] % self._strides[good] == 0:
                ebn0_db = self.settings.ebn0_db(10 * np.log10(max(snr, 1e-3)))
                self.frames[good].append((start / rate, ebn0_db, frequency * rate))
            self._counts[good] += 1
            if len(self.frames[good]) == MOST_FRAMES:
                del self.frames[good][1::2]
                self._strides[good] *= 2
