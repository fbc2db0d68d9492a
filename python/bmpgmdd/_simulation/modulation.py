"""The theoretical BER and capacity of modulations in Gaussian noise, with or without fading."""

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

# Each channel maps to its power gains and their probabilities. The gains of Rayleigh fading are
# exponentially distributed. Equal steps in their logarithm integrate a smooth function of the gain
# with an error of about 1e-8.
_GAINS = np.exp(np.arange(-45, 4, 0.5))
CHANNELS = {
    "awgn": (np.ones(1), np.ones(1)),
    "rayleigh": (_GAINS, 0.5 * _GAINS * np.exp(-_GAINS)),
    "bsc": (np.ones(1), np.ones(1)),  # BPSK's hard decisions
}


class Modulation(ABC):
    """A modulation whose symbols have a mean energy of 1."""

    axes: int
    """1 for real symbols, and 2 for complex ones."""

    @property
    @abstractmethod
    def bits(self) -> int:
        """The number of bits per symbol."""

    @property
    @abstractmethod
    def points(self) -> list[complex] | None:
        """The points in the order of their labels, or None for BPSK, which is real."""

    @abstractmethod
    def _bit_error_rate(self, sigma: float) -> float:
        """Returns the BER of hard decisions. `sigma` is the noise's standard deviation per axis."""

    @abstractmethod
    def _soft_capacity(self, sigma: float) -> float:
        """Returns the mean mutual information between a bit and its LLR, in bits."""

    def noise_variance(self, ebn0_db: float, rate: float) -> float:
        """Returns the noise variance of one sample, which is real or complex as the symbols are."""
        return self.axes / (2 * rate * self.bits * 10 ** (ebn0_db / 10))

    def uncoded_ber(self, ebn0_db: float, rate: float = 1, channel: str = "awgn") -> float:
        """Returns the BER of hard decisions on the bits of a code with this rate."""
        return _over_fades(lambda db: self._bit_error_rate(self._sigma(db, rate)), ebn0_db, channel)

    def ebn0_db_for(self, ber: float, rate: float = 1, channel: str = "awgn") -> float | None:
        """Returns the Eb/N0 in dB at which `uncoded_ber` equals `ber`, or None if there is none."""
        from scipy.optimize import brentq

        def excess(ebn0_db: float) -> float:
            return math.log(max(self.uncoded_ber(ebn0_db, rate, channel), 1e-320) / ber)

        # Above 160 dB, the errors come from fades that are deeper than any gain in CHANNELS.
        ends = LOWEST_EBN0_DB, 160
        return brentq(excess, *ends, xtol=1e-9) if excess(ends[0]) > 0 > excess(ends[1]) else None

    def shannon_limits_db(self, rate: float, channel: str = "awgn") -> dict[str, float]:
        """Returns the minimum Eb/N0 for this code rate, with hard and with soft bit decisions."""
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
    """A modulation with the same Gray-labelled amplitudes on one or two axes."""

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
        # A decision region extends half the spacing to each side. The outer two are unbounded.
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
    """Returns the magnitude of the LLR of a hard decision on BPSK."""
    from scipy.special import log_ndtr

    return float(log_ndtr(noise_variance**-0.5) - log_ndtr(-(noise_variance**-0.5)))


def check_ebn0(value: object) -> float:
    ebn0_db = _checks.real("Eb/N0", value)
    if not LOWEST_EBN0_DB <= ebn0_db <= HIGHEST_EBN0_DB:
        raise ValueError(
            f"Eb/N0 must be from {LOWEST_EBN0_DB:g} to {HIGHEST_EBN0_DB:g} dB, not {value}. Check "
            "--ebn0 (`ebn0_db` in Python)"
        )
    return round(ebn0_db, 6)
