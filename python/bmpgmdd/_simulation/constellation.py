"""The theoretical BER and capacity of an arbitrary constellation in Gaussian noise."""

import math
import reprlib
import zlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._llr import labelled_points
from .modulation import Modulation, label_bits

MOST_POINTS = 1024
_DIGITS = 5  # decimal places, so that a results file holds exactly the simulated values
# These limit the rays of `_boundaries`, per point and in total. A large constellation therefore has
# fewer rays per point, so the directions differ from point to point.
_MOST_RAYS, _MOST_RAYS_IN_ALL = 120, 16_384
# These are the quadrature nodes per axis. A large constellation gets fewer, since the work grows
# with the square of the number of points.
_NODES, _NODES_BEYOND_64_POINTS = 12, 8
# Points beyond this distance, in standard deviations of the complex noise, are negligible.
_REACH = 12
_SNRS_DB = np.arange(-21, 91, 1.5)


@dataclass(frozen=True)
class Constellation(Modulation):
    """Points in the order of their labels, with a mean energy of 1."""

    labelled: tuple[complex, ...]
    axes = 2

    @property
    def bits(self) -> int:
        return len(self.labelled).bit_length() - 1

    @property
    def points(self) -> list[complex]:
        return list(self.labelled)

    @property
    def name(self) -> str:
        checksum = zlib.crc32(np.array(self.labelled, "<c16").tobytes())
        return f"{len(self.labelled)} points {checksum:08x}"

    def _bit_error_rate(self, sigma: float) -> float:
        """In any direction, noise exceeds a distance r with probability exp(-r^2 / 2 sigma^2)."""
        distances, changes = self._boundaries
        return float(np.exp(-((distances / sigma) ** 2) / 2) @ changes)

    @cached_property
    def _boundaries(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """Returns the distances to the decision boundaries, and the change of the BER at each.

        As in Craig's polar method, rays are followed from each point through the decision regions
        of the other points.
        """
        points = np.array(self.labelled)
        weights = label_bits(len(points)).sum(axis=0)
        rays = min(_MOST_RAYS, _MOST_RAYS_IN_ALL // len(points))
        distances, changes = [], []
        for label, point in enumerate(points):
            offset = (label + 1) * (math.sqrt(5) - 1) / 2
            directions = np.exp(2j * np.pi * (np.arange(rays) + offset) / rays)
            # At the distance r along a ray, the nearest point minimises square - r * along.
            square = np.abs(points - point) ** 2
            along = 2 * ((points - point) * directions.conj()[:, None]).real
            region = np.full(rays, label)
            while len(region):
                gain = along - along[np.arange(len(region)), region, None]
                with np.errstate(divide="ignore", invalid="ignore"):
                    meets = np.where(gain > 1e-12, (square - square[region, None]) / gain, np.inf)
                entered, distance = meets.argmin(axis=1), meets.min(axis=1)
                goes_on = distance < np.inf
                distances.append(distance[goes_on])
                changes.append((weights[entered ^ label] - weights[region ^ label])[goes_on])
                region, along = entered[goes_on], along[goes_on]
        return np.concatenate(distances), np.concatenate(changes) / rays / len(points) / self.bits

    def _soft_capacity(self, sigma: float) -> float:
        """Interpolates the capacity with a cubic through the four nearest SNRs of a grid.

        The integral is slow, and a Shannon limit in fading needs the capacity a thousand times.
        """
        snr_db = -10 * math.log10(2 * sigma**2)
        on_grid = np.clip(snr_db, _SNRS_DB[0], _SNRS_DB[-1])
        nearest = _SNRS_DB[np.argsort(np.abs(_SNRS_DB - on_grid))[:4]]
        for each in set(nearest) - self._capacities.keys():
            self._capacities[each] = self._capacity_at(each)
        cubic = np.polyfit(nearest - on_grid, [self._capacities[each] for each in nearest], 3)
        # Below the grid, the capacity is in proportion to the SNR.
        return float(cubic[-1]) * min(1, 10 ** ((snr_db - on_grid) / 10))

    @cached_property
    def _capacities(self) -> dict[float, float]:
        return {}

    def _capacity_at(self, snr_db: float) -> float:
        """The mean mutual information of a bit, by Gauss-Hermite quadrature.

        A likelihood is a product of one factor for each axis, so the sums are matrix products.
        """
        nodes, weights = np.polynomial.hermite.hermgauss(
            _NODES if self.bits <= 6 else _NODES_BEYOND_64_POINTS
        )
        points, bits = np.array(self.labelled) * 10 ** (snr_db / 20), label_bits(len(self.labelled))
        equivocation = 0.0
        for label, point in enumerate(points):
            near = np.flatnonzero(np.abs(point - points) < _REACH)
            offsets = point - points[near]
            across, up = (
                np.exp(-((nodes[:, None] + x) ** 2)) for x in (offsets.real, offsets.imag)
            )
            agrees = (bits[:, near] == bits[:, [label]])[:, None]
            logs = np.log2(across @ up.T / ((agrees * across) @ up.T))
            equivocation += weights @ logs.mean(axis=0) @ weights / math.pi
        return 1 - equivocation / len(points)


def as_constellation(given: Any) -> Constellation:
    """Converts a GNU Radio constellation, or a list of points at any scale."""
    try:
        points = np.array(labelled_points(given))
    except (TypeError, ValueError):
        raise TypeError(
            "modulation must be a name, a list of points, or a GNU Radio constellation with one "
            f"sample for each symbol, not {reprlib.repr(given)}"
        ) from None
    count = len(points)
    if not 2 <= count <= MOST_POINTS or count & (count - 1):
        raise ValueError(f"modulation needs 2, 4, 8, ... or {MOST_POINTS} points, not {count}")
    if not np.isfinite(points).all() or not points.any():
        raise ValueError("the points of modulation must be finite and not all zero")
    points /= np.abs(points).max()
    # Adding zero turns -0.0 into 0.0, so that the name does not depend on the sign of a zero.
    points = np.round(points / np.sqrt(np.mean(np.abs(points) ** 2)), _DIGITS) + (0.0 + 0.0j)
    if len(set(points)) < count:
        raise ValueError("modulation has the same point for two labels")
    return Constellation(tuple(points.tolist()))


def gray_psk(bits: int) -> Constellation:
    ranks = np.arange(2**bits)
    points = np.empty(2**bits, complex)
    points[ranks ^ ranks >> 1] = np.exp(2j * np.pi * ranks / 2**bits)
    return Constellation(tuple(points.tolist()))
