"""`bmpgmdd.threshold`, and the search behind it."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import ndtr

import bmpgmdd
from bmpgmdd._simulation.curves import Curve
from bmpgmdd._simulation.point import new_point
from bmpgmdd._simulation.search import Search

CURVES = {
    "steep": lambda db: ndtr(17 * (4.2 - db)),
    "a wall": lambda db: ndtr(90 * (4.2 - db)),
    "gentle": lambda db: ndtr(1.2 * (2 - db)),
    "high": lambda db: ndtr(5 * (27 - db)),
    "low": lambda db: ndtr(6 * (-9 - db)),
    "slow fading": lambda db: -math.expm1(-(10 ** (0.6 - db / 10))),
    "a floor": lambda db: 0.98 * ndtr(17 * (4.2 - db)) + 0.02 * ndtr(1.5 * (4 - db)),
}


class KnownCurve:
    """A mock pool that draws frame errors at random, from a known FER curve."""

    def __init__(self, fer):
        self.fer = fer

    def advance(self, point, frame_errors, max_frames, *own_parts):
        gaps = np.random.default_rng(point.seed).geometric(
            max(1e-15, self.fer(point.ebn0_db)), frame_errors
        )
        errors_at = np.cumsum(gaps, dtype=float)
        frames = int(min(errors_at[-1], max_frames))
        yield replace(point, frames=frames, frame_errors=int((errors_at <= frames).sum()))


@pytest.mark.parametrize("shape", CURVES)
@pytest.mark.parametrize("code", ["16,11", "256,239"])
def test_the_search_finds_the_level_on_a_curve_of_any_shape_without_waste(shape, code):
    for seed, target in enumerate([0.5, 0.1, 1e-2, 1e-3, 1e-4] * 3):
        blank = new_point(code, "ibdd", 0, "bpsk", seed, False)
        search = Search(KnownCurve(CURVES[shape]), Curve(blank), target)
        search.advance(10**8, 200)
        assert CURVES[shape](search.ebn0_db) == pytest.approx(target, rel=0.35)
        assert sum(count.frames for count in search.counts) < 2000 / target


class Uncoded:
    name = "uncoded"

    def decode(self, llr):
        return llr.reshape(-1, 8, 8)[:, :4, :4].reshape(-1, 16) > 0


@pytest.mark.parametrize("rate", [{"fer": 0.01}, {"ber": 1e-3}, {"ber": 0.2}])
def test_the_threshold_of_hard_decisions_is_that_of_theory(rate):
    ber = rate.get("ber") or 1 - (1 - rate["fer"]) ** (1 / 16)
    exact = brentq(lambda db: ndtr(-((10 ** (db / 10) / 2) ** 0.5)) - ber, -20, 20)
    found = bmpgmdd.threshold("8,4", Uncoded(), frame_errors=3000, **rate)
    assert found == pytest.approx(exact, abs=0.15 if ber > 0.1 else 0.05)


def test_ber_has_the_error_rate_at_the_threshold_and_the_jobs_do_not_matter():
    link = {"modulation": "8psk", "channel": "rayleigh", "packet_bytes": 30}
    level = bmpgmdd.threshold("32,26", "tpd", 0.05, iterations=2, jobs=1, **link)
    assert level == bmpgmdd.threshold("32,26", bmpgmdd.Decoder("32,26", "tpd", 2), 0.05, **link)
    (point,) = bmpgmdd.ber("32,26", "tpd", level, iterations=2, frame_errors=400, **link)
    assert point.fer == pytest.approx(0.05, rel=0.25)


def test_an_error_rate_that_jumps_has_its_threshold_at_the_jump():
    def step(bits, ebn0_db, rng):
        return (2 * bits - 1) * (ebn0_db > 7.3)

    assert bmpgmdd.threshold("16,11", "ibdd", 0.1, channel=step) == 7.3


def erasing(bits, ebn0_db, rng):
    return (2 * bits - 1) * (rng.random(bits.shape) < 0.6)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "either fer or ber"),
        ({"fer": 0.1, "ber": 0.1}, "either fer or ber"),
        ({"fer": 1}, "fer must be above 0 and below 1"),
        ({"ber": "low"}, "ber must be a number"),
        ({"fer": 1e-9}, "max_frames=10,000,000 is too few"),
        ({"ber": 1e-6, "max_frames": 100_000}, "max_frames=100,000 is too few"),
        ({"fer": 0.1, "iterations": [1, 2]}, "one value of iterations"),
        ({"fer": 0.1, "output": "out.csv"}, "no argument 'output'"),
        ({"fer": 1e-3, "channel": erasing}, "no Eb/N0 from -30 to 100 dB"),
    ],
)
def test_what_cannot_be_measured_is_refused(options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        bmpgmdd.threshold("16,11", "ibdd", **options)
