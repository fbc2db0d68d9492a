import pickle

import numpy as np
import pytest

from bmpgmdd import Decoder, ProductCode
from helpers import noisy_frames


@pytest.mark.parametrize("code", ["dmr", "32,26", "16,11", "8,4", "16,15", "16,11:staircase=1"])
@pytest.mark.parametrize("scale", ["auto", 0.05, 50])
def test_noise_can_be_a_codeword_and_hardly_ever_plausible(code, scale, random):
    decoder = Decoder(code, "bmp-chase", llr_scale=scale)
    result = decoder.decode(random.normal(size=(400, decoder.code.n)))
    assert result.plausible.sum() <= 3
    assert result.ok.sum() > (3 if code == "32,26" else 20) or scale != "auto"


@pytest.mark.parametrize(
    ("code", "algorithm", "ebn0_db", "frames"),
    [
        ("dmr", "tpd", 3.2, 2000),
        ("dmr", "ibdd", 6, 2000),
        ("32,26", "tpd", 2.4, 500),
        ("64,57", "bmp-chase", 3.3, 200),
        ("256,239", "bmp-chase", 3.6, 20),
        ("64,51:staircase=8", "bmp-chase", 3, 50),
    ],
)
def test_right_frames_stay_plausible_in_the_waterfall(code, algorithm, ebn0_db, frames):
    info, _, llrs = noisy_frames(code, ebn0_db, frames)
    result = Decoder(code, algorithm).decode(llrs)
    right = result.ok & (result.bits == info).all(axis=1)
    assert right.mean() > 0.8 and result.plausible[right].mean() > 0.995
    assert not (result.plausible & ~result.ok).any()


@pytest.mark.parametrize("code", ["dmr", "64,57", "256,239", "64,51:staircase=4"])
def test_silence_with_a_few_values_is_ok_but_not_plausible(code):
    decoder = Decoder(code)
    soft = np.zeros(decoder.code.n)
    soft[::10] = -1
    result = decoder.decode(soft)
    assert result.ok and not result.plausible


def test_erasures_that_a_frame_can_bear_leave_it_plausible():
    info, _, llrs = noisy_frames("64,57", 7, 20)
    llrs[:, ::31] = 0
    result = Decoder("64,57", "tpd").decode(llrs)
    assert np.array_equal(result.bits, info) and result.plausible.all()


def test_a_result_keeps_the_field_through_a_pickle():
    result = Decoder("dmr").decode(
        [2.0 * ProductCode("dmr").encode(np.ones(96)) - 1, np.zeros(196)]
    )
    assert pickle.loads(pickle.dumps(result)).plausible.tolist() == [True, False]
