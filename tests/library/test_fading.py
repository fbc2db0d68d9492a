"""The automatic scale compared with true LLRs, on channels that are not Gaussian."""

import numpy as np
import pytest

from bmpgmdd import Decoder, ProductCode
from bmpgmdd._codes import as_code
from helpers import frames_lost, variance_at

CODE = ProductCode("256,239")
FRAMES = 60


def rayleigh(random, gains):
    return np.sqrt(random.exponential(1, (FRAMES, gains)))


# Each channel returns the gain of every bit, and a factor on the noise that the receiver does not
# know.
CHANNELS = {
    "fast": lambda random: (rayleigh(random, CODE.n), 1),
    "slow": lambda random: (rayleigh(random, 64).repeat(CODE.n // 64, axis=1), 1),
    "slow and spread": lambda random: (rayleigh(random, 8)[:, random.integers(0, 8, CODE.n)], 1),
    "erasures": lambda random: (random.random((FRAMES, CODE.n)) > 0.02, 1),
    "impulses": lambda random: (1, 1 + 9 * (random.random((FRAMES, CODE.n)) < 0.01)),
}


def lost(algorithm, channel, ebn0_db, llr_scale):
    random, variance = np.random.default_rng(0), variance_at(CODE, ebn0_db)
    info = random.integers(0, 2, (FRAMES, CODE.k), dtype=np.uint8)
    gain, burst = CHANNELS[channel](random)
    noise = burst * random.normal(0, variance**0.5, (FRAMES, CODE.n))
    llrs = 2 * gain * (gain * (2.0 * CODE.encode(info) - 1) + noise) / variance
    unknown = 1 if llr_scale == 1 else 0.037
    return frames_lost(Decoder(CODE, algorithm, llr_scale=llr_scale).decode(unknown * llrs), info)


@pytest.mark.parametrize(
    ("algorithm", "channel", "ebn0_db"),
    [
        ("bmp-chase", "fast", 10.05),
        ("tpd", "fast", 10.55),
        ("bmp-gmdd", "fast", 12.25),
        ("bmp-chase", "slow", 15),
        ("tpd", "slow", 15),
        ("bmp-chase", "slow and spread", 14),
        ("bmp-chase", "erasures", 4.1),
        ("bmp-gmdd", "erasures", 5.35),
        ("bmp-chase", "impulses", 5.2),
    ],
)
def test_the_automatic_scale_is_within_a_tenth_of_a_db_of_true_llrs(algorithm, channel, ebn0_db):
    allowed = lost(algorithm, channel, ebn0_db - 0.1, 1)
    assert 0 < allowed < FRAMES
    assert lost(algorithm, channel, ebn0_db, "auto") <= allowed


def in_slow_fading(code, algorithm, ebn0_db, frames, fades=64):
    """The result, and the information bits that were sent."""
    code, random = as_code(code), np.random.default_rng(1)
    info = random.integers(0, 2, (frames, code.k), np.uint8)
    noise = random.standard_normal((frames, code.n), "f4") * variance_at(code, ebn0_db) ** 0.5
    gain = np.sqrt(random.standard_exponential((frames, fades), "f4"))
    gain = gain.repeat(code.n // fades, axis=1)
    soft = gain * (gain * (2 * code.encode(info).astype("f4") - 1) + noise)
    return Decoder(code, algorithm).decode(soft), info


@pytest.mark.parametrize(
    ("code", "algorithm", "ebn0_db", "frames"),
    [("64,51", "bmp-chase", 12, 2000), ("256,239", "auto", 22, 300)],
)
def test_a_fade_does_not_lead_to_a_wrong_codeword(code, algorithm, ebn0_db, frames):
    assert frames_lost(*in_slow_fading(code, algorithm, ebn0_db, frames)) <= 1


def test_most_frames_that_a_fade_destroys_are_reported_as_failed():
    result, info = in_slow_fading("128,113", "bmp-chase", 11, 1500)
    is_lost = (result.bits != info).any(axis=1)
    assert is_lost.sum() > 100
    assert result.ok[is_lost].mean() < 0.16


@pytest.mark.parametrize(
    ("code", "ebn0_db", "most"), [("64,36", 7.2, 6), ("32,21:staircase=4", 21, 3)]
)
def test_auto_tries_larger_scales_on_a_frame_in_a_slow_fade(code, ebn0_db, most):
    assert frames_lost(*in_slow_fading(code, "auto", ebn0_db, 300, fades=16)) <= most
