"""A few very large values must not make soft decoding worse than hard decoding of their signs."""

import numpy as np
import pytest

from bmpgmdd import Decoder, llr
from bmpgmdd._codes import as_code
from helpers import frames_lost
from symbols import SIGNALS, add_noise, gaussian, modulate


@pytest.mark.parametrize(
    ("name", "share", "frames"),
    [
        ("dmr", 0.03, 1500),
        ("32,26", 0.02, 400),
        ("64,57", 0.015, 150),
        ("256,239", 0.018, 8),
        ("64,51:staircase=8", 0.05, 30),
    ],
)
@pytest.mark.parametrize(("deviation", "size"), [(0.1, 5), (0.3, 1e6)])
def test_soft_decoders_lose_no_more_frames_than_ibdd(name, share, frames, deviation, size, random):
    code = as_code(name)
    info = random.integers(0, 2, (frames, code.k), np.uint8)
    y = random.normal(2.0 * code.encode(info) - 1, deviation)
    y += (random.random(y.shape) < share) * random.normal(0, size, y.shape)
    hard = frames_lost(Decoder(code, "ibdd").decode(y), info)
    for algorithm in ("bmp-gmdd", "igmdd-sr", "bmp-chase", "auto"):
        for values in (y, np.int8(np.clip(20 * y, -127, 127))):
            assert frames_lost(Decoder(code, algorithm).decode(values), info) <= 1.2 * hard + 2


@pytest.mark.parametrize("algorithm", ["tpd", "bmp-chase", "auto"])
@pytest.mark.parametrize("channel", ["16qam", "fading"])
def test_impulses_cost_few_frames_where_the_right_values_differ_in_size_too(
    algorithm, channel, random
):
    code, points = as_code("dmr"), SIGNALS["gray 16qam"][0]
    info = random.integers(0, 2, (1000, code.k), np.uint8)
    sent = modulate(code.encode(info), points if channel == "16qam" else [-1, 1])
    gains = 1 if channel == "16qam" else gaussian(random, len(sent))
    y = add_noise(random, gains * sent, 20)
    y += (random.random(len(y)) < 0.01) * gaussian(random, len(y), 20)
    values = llr(y, 0.01, points) if channel == "16qam" else llr(y, 0.01, gains=gains)
    soft, hard = (
        Decoder(code, name).decode(values.reshape(1000, -1)) for name in (algorithm, "ibdd")
    )
    assert frames_lost(soft, info) <= frames_lost(hard, info) + 20


def test_a_given_scale_takes_every_value_as_it_is():
    """Four strong values in a codeword of weight nine outweigh its five weak ones."""
    code = as_code("7,4")
    word = next(word for word in code.encode(np.eye(16)) if word.sum() == 9)
    y = np.where(word & (np.cumsum(word) <= 4), 15, -1.0)
    assert Decoder(code, "bmp-chase", llr_scale=1).decode(y).bits.any()
    assert not Decoder(code, "bmp-chase").decode(y).bits.any()
