import numpy as np
import pytest
from scipy import stats

from bmpgmdd import _core


def test_the_noise_is_standard_normal_and_white():
    noise = np.concatenate([_core.noise(3, frame, 1 << 16) for frame in range(256)]).astype(float)
    assert abs(noise.mean()) < 4 / len(noise) ** 0.5
    assert abs(noise.var() - 1) < 4 * (2 / len(noise)) ** 0.5
    assert stats.kstest(noise[:500_000], "norm").pvalue > 1e-3
    for lag in (1, 16, 32, 1 << 16):
        for values in (noise, (noise**2 - 1) / 2**0.5):
            assert abs(np.mean(values[lag:] * values[:-lag])) < 4 / len(noise) ** 0.5


def test_the_tails_hold_their_share_to_six_sigma():
    size, frames = 1 << 16, 1 << 16
    beyond = []
    for frame in range(frames):
        noise = _core.noise(0, frame, size)
        if noise.max() > 5 or noise.min() < -5:
            beyond.extend(np.abs(noise[np.abs(noise) > 5]))
    for sigmas in (5, 5.5, 6):
        low, high = stats.poisson.interval(0.99, 2 * stats.norm.sf(sigmas) * size * frames)
        assert 0 < low <= np.sum(np.array(beyond) > sigmas) <= high


def test_the_transform_is_box_mullers_out_to_seven_sigma(each_target):
    radius_words = np.repeat(np.geomspace(1, 2**32 - 1, 256).astype(np.uint32) - 1, 16).reshape(
        -1, 16
    )
    angle_words = np.random.default_rng(0).integers(0, 2**32, radius_words.shape, dtype=np.uint32)
    radius = np.sqrt(-2 * np.log(((radius_words >> 1) + (angle_words & 255 | 1) / 256) / 2**31))
    angle = np.pi * ((angle_words >> 8) / 2**23 - 0.5)
    expected = np.hstack([radius * np.cos(angle), radius * np.sin(angle)]).ravel()
    assert radius.max() > 7
    for _ in each_target():
        assert _core.noise_from_words(np.hstack([radius_words, angle_words])) == pytest.approx(
            expected, abs=3e-4
        )


def test_every_target_gives_the_same_stream(each_target):
    first, *others = (_core.noise(5, 9, 4096) for _ in each_target())
    for other in others:
        assert other == pytest.approx(first, abs=1e-4)
