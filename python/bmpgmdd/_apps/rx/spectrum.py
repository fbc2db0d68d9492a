"""Measures the spectrum, and a signal's SNR and symbol rate, independently of the receiver."""

import heapq
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..common.link_settings import LinkSettings

# At most this many snapshot lengths are skipped between two analysed snapshots.
MOST_SKIPPED = 256
KEPT_SAMPLES = 1 << 20
LOUDEST_SNAPSHOTS = 48
# A signal counts as bursty if it is this much stronger in the loudest snapshots than on average.
BURST_DB = 3
# The window leaks a tone into all other bins at about this level.
DYNAMIC_RANGE_DB = 90
# The window is built from its coefficients, since importing scipy.signal would slow rx's start.
BLACKMAN_HARRIS = (0.35875, -0.48829, 0.14128, -0.01168)
# A band's edges are this far below its top, which is more than the ripple of most multipath.
EDGE_DB = 10


@dataclass(frozen=True)
class Snapshot:
    """Consecutive samples for one FFT."""

    seconds: float  # the time of its middle
    samples: NDArray[np.complex64]


@dataclass(frozen=True)
class OccupiedBand:
    """The band that the strongest wide signal occupies, and snapshots that show the signal."""

    height_db: float  # over the noise
    centre_hz: float
    width_hz: float
    snapshots: list[Snapshot]


class Spectrum:
    """The power spectrum, averaged over short snapshots of the samples.

    The class keeps evenly spaced snapshots. It also keeps the loudest snapshots, since the evenly
    spaced ones can miss a short burst in a long recording.

    `rounding_power` is the quantisation noise power of the sample format.
    """

    def __init__(self, settings: LinkSettings, rounding_power: float = 0) -> None:
        self._settings, self._rounding_power = settings, rounding_power
        size = 1 << int(np.clip(np.ceil(np.log2(64 * settings.sps)), 10, 16))
        self._window = np.cos(2 * np.pi * np.outer(range(size), range(4)) / size) @ BLACKMAN_HARRIS
        self._sum = np.zeros(size)
        self._rest = np.zeros(0, np.complex64)
        self._passed = self._next = 0  # both in units of a snapshot's length
        self.snapshots = self._invalid_snapshots = 0
        self._loudest: list[tuple[float, int, Snapshot]] = []  # a heap, by power
        self.kept: list[Snapshot] = []
        self._kept_stride = 1

    def take(self, samples: NDArray[np.complex64]) -> None:
        samples, size = np.concatenate([self._rest, samples]), len(self._sum)
        runs = samples[: len(samples) // size * size].reshape(-1, size)
        self._rest = samples[runs.size :]
        first = self._passed
        self._passed += len(runs)

        def snapshot(index: int) -> Snapshot:
            return Snapshot(
                (index + 0.5) * size / self._settings.sample_rate, runs[index - first].copy()
            )

        while self._next < self._passed:
            self._add(snapshot(self._next))
            # The step starts at 1 and grows, so that a short recording is analysed completely.
            self._next += 1 + min(self.snapshots**2 // 400, MOST_SKIPPED)
        powers = np.einsum("ij,ij->i", runs.view(np.float32), runs.view(np.float32))
        least = self._loudest[0][0] if len(self._loudest) == LOUDEST_SNAPSHOTS else 0
        for row in np.flatnonzero((least < powers) & (powers < 1e28)).tolist():
            heapq.heappush(self._loudest, (powers[row], first + row, snapshot(first + row)))
            if len(self._loudest) > LOUDEST_SNAPSHOTS:
                heapq.heappop(self._loudest)

    def _add(self, snapshot: Snapshot) -> None:
        self.snapshots += 1
        if not np.abs(snapshot.samples.view(np.float32)).max() < 1e14:
            self._invalid_snapshots += 1
            return
        self._sum += self._powers_of(snapshot)
        if self.snapshots % self._kept_stride == 0:
            self.kept.append(snapshot)
        if len(self.kept) * len(self._sum) > KEPT_SAMPLES:
            del self.kept[::2]
            self._kept_stride *= 2

    def _powers_of(self, snapshot: Snapshot) -> NDArray[Any]:
        bins = np.fft.fft(snapshot.samples * self._window)
        return (bins.real**2 + bins.imag**2) / np.sum(self._window**2)

    def _above_rounding(self, powers: NDArray[Any]) -> NDArray[Any]:
        """Limits the powers to at least the quantisation noise, so silence gives no huge SNR."""
        least = max(self._rounding_power, powers.max() / 10 ** (DYNAMIC_RANGE_DB / 10), 1e-30)
        return np.maximum(powers, least)

    def _hz_from(self, centre_hz: float) -> NDArray[Any]:
        """Returns each bin's distance from a frequency, in the order of the FFT."""
        rate = self._settings.sample_rate
        return (np.fft.fftfreq(len(self._sum), 1 / rate) - centre_hz + rate / 2) % rate - rate / 2

    @property
    def frequencies_hz(self) -> NDArray[Any]:
        return np.fft.fftshift(np.fft.fftfreq(len(self._sum), 1 / self._settings.sample_rate))

    @property
    def powers_db(self) -> NDArray[Any]:
        """The mean spectrum, in which 0 dB is white noise of unit power."""
        mean = self._above_rounding(self._sum / max(1, self.snapshots))
        return 10 * np.log10(np.fft.fftshift(mean))

    @property
    def has_invalid_values(self) -> bool:
        """Whether most snapshots have NaN or huge values, as when integers are read as floats."""
        return self._invalid_snapshots > self.snapshots / 2

    @property
    def clipped_fraction(self) -> float:
        """The fraction of the loudest snapshots' values at the peak, or 0 if few levels occur."""
        loudest = [each.samples for *_, each in heapq.nlargest(8, self._loudest)]
        sizes = np.abs(np.ravel(loudest).astype(np.complex64).view(np.float32))
        # A sine wave is this near its peak for 2% of the time.
        return float(np.mean(sizes > 0.9995 * sizes.max())) if len(np.unique(sizes)) > 16 else 0

    def strongest_band(self) -> OccupiedBand:
        steady = self._band_in(self.powers_db, self.kept)
        if not (loudest := [each for *_, each in self._loudest]):
            return steady
        burst = self._band_in(10 * np.log10(np.fft.fftshift(self._mean_of(loudest))), loudest)
        return burst if burst.height_db > steady.height_db + BURST_DB else steady

    def _mean_of(self, snapshots: list[Snapshot]) -> NDArray[Any]:
        return self._above_rounding(np.mean([*map(self._powers_of, snapshots)], axis=0))

    def _band_in(self, powers_db: NDArray[Any], snapshots: list[Snapshot]) -> OccupiedBand:
        from scipy.ndimage import grey_closing, median_filter

        # The median filter removes tones, and the closing fills the notches of multipath.
        width = int(np.clip(len(self._sum) / self._settings.sps / 8, 19, 65))
        smooth = median_filter(powers_db, width, mode="wrap")
        smooth = grey_closing(smooth, width, mode="wrap")
        floor, top = np.percentile(smooth, 20), int(smooth.argmax())
        low = np.flatnonzero(smooth < max(smooth[top] - EDGE_DB, (smooth[top] + floor) / 2))
        first = low[low < top].max(initial=-1) + 1
        last = low[low > top].min(initial=len(smooth)) - 1
        edges = self.frequencies_hz[[first, last]]
        return OccupiedBand(smooth[top] - floor, edges.mean(), edges[1] - edges[0], snapshots)

    def esn0_bounds_db(self, centre_hz: float, snapshots: list[Snapshot]) -> tuple[float, float]:
        """Returns lower and upper bounds on the Es/N0 of the link's signal at this frequency.

        Es/N0 is the height of the signal's flat top over the noise. The noise is measured just
        outside each edge of the band, since a radio's filter may attenuate the noise further out.
        An adjacent signal can raise a side and a filter can lower it, so each side gives a bound.
        """
        powers = self._mean_of(snapshots)
        edge = (1 + self._settings.rolloff) / 2

        def level(middle: float, half_width: float) -> float:
            """Returns a band's median power, which ignores spurs. The unit is the symbol rate."""
            rate = self._settings.symbol_rate
            away = np.abs(self._hz_from(centre_hz + middle * rate))
            return float(np.median(powers[away <= max(half_width * rate, away.min())]))

        top, sides = level(0, 0.3), [level(sign * (edge + 0.1), 0.08) for sign in (-1, 1)]
        least, most = (10 * np.log10(max(top / side - 1, 1e-3)) for side in sorted(sides)[::-1])
        return least, most

    def symbol_rate_of(self, band: OccupiedBand) -> float | None:
        """Returns the signal's symbol rate, or None if it cannot be measured.

        The instantaneous power of a linearly modulated signal has a spectral line at that rate.
        """
        from scipy.ndimage import median_filter

        size, hz_per_bin = len(self._sum), self._settings.sample_rate / len(self._sum)
        distances = self._hz_from(band.centre_hz)
        inside = np.flatnonzero(np.abs(distances) < 0.8 * band.width_hz)
        inside = inside[np.argsort(distances[inside])]
        # Oversampling by 2 keeps the squared signal from aliasing.
        lines, energies = np.zeros(size + 1), []
        for snapshot in band.snapshots:
            filtered = np.fft.ifft(np.fft.fft(snapshot.samples)[inside], 2 * size)
            power = filtered.real**2 + filtered.imag**2
            lines += np.abs(np.fft.rfft((power - power.mean()) * np.hanning(2 * size))) ** 2
            energies.append(power.mean() ** 2)
        # Depending on the roll-off and the SNR, the band is from 0.9 to 1.6 symbol rates wide.
        first, end = (int(fraction * band.width_hz / hz_per_bin) for fraction in (0.6, 1.2))
        if not lines.any() or not 2 <= first < min(end, size):
            return None
        floor = median_filter(lines, 15, mode="nearest") + 1e-12 * lines.max()
        peak = first + int(np.argmax((lines / floor)[first : min(end, size)]))
        # The threshold falls with the effective number of snapshots, which average the noise.
        averaged = np.sum(energies) ** 2 / np.sum(np.square(energies))
        if lines[peak] / floor[peak] < 1 + 7 / np.sqrt(averaged) + 20 / averaged:
            return None
        around = np.maximum(lines - floor, 1e-3 * lines[peak])[peak - 1 : peak + 2]
        below, top, above = np.log(around)
        shift = np.clip((above - below) / (2 * max(2 * top - below - above, 1e-9)), -1, 1)
        return float((peak + shift) * hz_per_bin)
