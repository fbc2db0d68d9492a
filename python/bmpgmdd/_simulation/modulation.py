"""Modulations in Gaussian noise, with or without fading, and what theory says of them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _checks

LOWEST_EBN0_DB, HIGHEST_EBN0_DB = -30.0, 100.0

# Each channel's power gains, and their probabilities. Rayleigh's are exponential, and even steps in
# their logarithm integrate a smooth function of them to about 1e-8.
_GAINS = np.exp(np.arange(-45, 4, 0.5))
CHANNELS = {
    "awgn": (np.ones(1), np.ones(1)),
    "rayleigh": (_GAINS, 0.5 * _GAINS * np.exp(-_GAINS)),
    "bsc": (np.ones(1), np.ones(1)),  # BPSK's hard decisions
}


class Modulation(ABC):
    """Symbols of unit mean energy."""

    axes: int
    """1 for real symbols, and 2 for complex ones."""

    @property
    @abstractmethod
    def bits(self) -> int:
        """Of one symbol."""

    @property
    @abstractmethod
    def points(self) -> list[complex] | None:
        """By label. None for BPSK, which is real."""

    @abstractmethod
    def _bit_error_rate(self, sigma: float) -> float:
        """With that deviation of the noise on each axis."""

    @abstractmethod
    def _soft_capacity(self, sigma: float) -> float:
        """For each bit of a symbol."""

    def noise_variance(self, ebn0_db: float, rate: float) -> float:
        """Of one sample, real or complex."""
        return self.axes / (2 * rate * self.bits * 10 ** (ebn0_db / 10))

    def uncoded_ber(self, ebn0_db: float, rate: float = 1, channel: str = "awgn") -> float:
        """The error rate of hard decisions, on a code's bits if there is a `rate`."""
        return _over_fades(lambda db: self._bit_error_rate(self._sigma(db, rate)), ebn0_db, channel)

    def ebn0_db_for(self, ber: float, rate: float = 1, channel: str = "awgn") -> float | None:
        """The inverse of `uncoded_ber`, if there is one."""
        from scipy.optimize import brentq

        def excess(ebn0_db: float) -> float:
            return math.log(max(self.uncoded_ber(ebn0_db, rate, channel), 1e-320) / ber)

        ends = LOWEST_EBN0_DB, 160  # beyond that, the fades that count are too deep for CHANNELS
        return brentq(excess, *ends, xtol=1e-9) if excess(ends[0]) > 0 > excess(ends[1]) else None

    def shannon_limits_db(self, rate: float, channel: str = "awgn") -> dict[str, float]:
        """The least Eb/N0 for a code of this rate, with hard and soft decisions on each bit."""
        from scipy.optimize import brentq
        from scipy.special import entr

        def hard(db: float) -> float:
            p = self.uncoded_ber(db, rate, channel)
            return 1 - (entr(p) + entr(1 - p)) / math.log(2)

        def soft(db: float) -> float:
            return _over_fades(
                lambda faded: self._soft_capacity(self._sigma(faded, rate)), db, channel
            )

        def limit(capacity: Callable[[float], float]) -> float:
            return brentq(lambda db: capacity(db) - rate, -3, 60, xtol=1e-9)

        return {"hard": limit(hard), "soft": limit(hard if channel == "bsc" else soft)}

    def _sigma(self, ebn0_db: float, rate: float) -> float:
        return math.sqrt(self.noise_variance(ebn0_db, rate) / self.axes)


@dataclass(frozen=True)
class GrayAmplitudes(Modulation):
    """The same Gray-labelled amplitudes on one axis or two."""

    levels: tuple[float, ...]
    axes: int

    @property
    def bits(self) -> int:
        return self.axes * (len(self.levels).bit_length() - 1)

    @property
    def points(self) -> list[complex] | None:
        return None if self.axes == 1 else [complex(i, q) for i in self.levels for q in self.levels]

    def _bit_error_rate(self, sigma: float) -> float:
        from scipy.special import ndtr

        levels = np.array(self.levels)
        # Each level's region reaches half the spacing to either side, and the outer ones for ever.
        half = np.diff(np.sort(levels))[0] / 2
        near = np.abs(levels - levels[:, None]) - half
        far = np.where(np.abs(levels) == levels.max(), np.inf, near + 2 * half)
        moves = ndtr(-near / sigma) - ndtr(-far / sigma)
        wrong = [moves[bits != bits[:, None]].sum() for bits in label_bits(len(levels))]
        return float(np.mean(wrong)) / len(levels)

    def _soft_capacity(self, sigma: float) -> float:
        from scipy.special import logsumexp

        nodes, weights = _gauss_hermite()
        levels = np.array(self.levels) / sigma
        metrics = -((levels[:, None, None] + nodes[:, None] - levels) ** 2) / 2
        equivocations = [
            logsumexp(metrics, axis=2)
            - logsumexp(metrics, axis=2, b=(bits == bits[:, None])[:, None])
            for bits in label_bits(len(levels))
        ]
        return 1 - float(np.mean(np.array(equivocations) @ weights) / weights.sum() / math.log(2))


def label_bits(count: int) -> NDArray[Any]:
    """Returns the bits of the labels 0 to `count` - 1, with a row for each bit position."""
    return np.arange(count) >> np.arange(count.bit_length() - 1)[:, None] & 1


@cache
def _gauss_hermite() -> tuple[Any, Any]:
    return np.polynomial.hermite_e.hermegauss(100)


def _over_fades(measure: Callable[[float], Any], ebn0_db: float, channel: str) -> float:
    gains, chances = CHANNELS[channel]
    return float(np.dot([measure(ebn0_db + 10 * math.log10(gain)) for gain in gains], chances))


def gray_qam(bits: int) -> Modulation:
    count = 2 ** (bits // 2)
    levels = np.empty(count)
    ranks = np.arange(count)
    levels[ranks ^ ranks >> 1] = (2 * ranks + 1 - count) / math.sqrt(2 * (count**2 - 1) / 3)
    return GrayAmplitudes(tuple(levels.tolist()), 2)


BPSK = GrayAmplitudes((-1.0, 1.0), 1)


def hard_llr(noise_variance: float) -> float:
    """The size of the LLR of a hard decision on BPSK."""
    from scipy.special import log_ndtr

    return float(log_ndtr(noise_variance**-0.5) - log_ndtr(-(noise_variance**-0.5)))


def check_ebn0(value: object) -> float:
    ebn0_db = _checks.real("Eb/N0", value)
    if not LOWEST_EBN0_DB <= ebn0_db <= HIGHEST_EBN0_DB:
        raise ValueError(
            f"Eb/N0 must be from {LOWEST_EBN0_DB:g} to {HIGHEST_EBN0_DB:g} dB, not {value}"
        )
    return round(ebn0_db, 6)
