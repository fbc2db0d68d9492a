"""`Decoder.decode_soft`."""

import numpy as np
import pytest

from bmpgmdd import Decoder
from bmpgmdd._algorithms import find
from bmpgmdd._codes import as_code
from helpers import ALGORITHMS, noisy_frames

SOFT = ["tpd", "bmp-chase", "auto"]
CODES = [
    "32,26",
    "15,7x70,69",
    "64,51:interleaved:crc16:scrambled",
    "31,21:aff3ct",
    "dmr",
    "40,27x31,21:b=5:q=40",
    "64,51:staircase=3:scrambled",
]


def across_the_waterfall(code):
    parts = [noisy_frames(code, level, 12, seed) for seed, level in enumerate([0, 1.5, 2.5, 4, 12])]
    return map(np.concatenate, zip(*parts, strict=True))


@pytest.mark.parametrize(
    ("code", "algorithm"),
    [(code, name) for code in CODES for name in SOFT if find(name).decodes(as_code(code))],
)
def test_it_adds_to_what_decode_gives(code, algorithm):
    is_product = "staircase" not in code
    _, sent, llrs = across_the_waterfall(code)
    decoder = Decoder(code, algorithm, post_process=is_product, threads=2)
    soft, plain = decoder.decode_soft(llrs), decoder.decode(llrs)
    assert 0 < plain.ok.sum() < len(llrs)
    for name in ("bits", "ok", "iterations", "corrected", "plausible"):
        assert np.array_equal(getattr(soft, name), getattr(plain, name))
    assert ((soft.posterior > 0) == soft.codeword).all() and np.isfinite(soft.posterior).all()
    assert (soft.codeword[-12:] == sent[-12:]).all()
    if is_product and code != "dmr" and ":b=" not in code:  # where every bit of the matrix is sent
        assert ((soft.codeword != (llrs > 0)).sum(axis=1) == plain.corrected).all()
        assert (as_code(code).encode(soft.bits[soft.ok]) == soft.codeword[soft.ok]).all()


@pytest.mark.parametrize(
    ("code", "algorithm", "ebn0_db", "frames"),
    [
        ("256,239", "tpd", 3.6, 20),
        ("256,239", "bmp-chase", 3.45, 10),
        ("256,239", "auto", 3, 4),
        ("128,120", "tpd", 3.4, 60),
        ("64,57", "bmp-chase", 2.6, 100),
        ("32,26", "auto", 1.5, 300),
        ("63,45x64,57:interleaved:scrambled", "auto", 2, 100),
        ("128,113:staircase=6", "bmp-chase", 2.3, 10),
        ("ofec=60", "bmp-chase", 3.55, 3),
    ],
)
@pytest.mark.parametrize("llr_scale", [1, "auto"])
def test_failed_frames_are_calibrated(code, algorithm, ebn0_db, frames, llr_scale):
    _, sent, llrs = noisy_frames(code, ebn0_db, frames)
    result = Decoder(code, algorithm, llr_scale=llr_scale).decode_soft(llrs)
    is_wrong, size = (result.codeword != sent)[~result.ok], abs(result.posterior[~result.ok])
    near_2, near_6 = (is_wrong[abs(size - level) < 0.5] for level in (2, 6))
    assert len(near_2) > 500 and 0.05 < near_2.mean() < 0.25 and near_6.mean() < 0.025


def test_a_frame_that_is_nearly_decoded_says_far_more_than_its_input():
    _, sent, llrs = noisy_frames("256,239", 4.2, 4)
    result = Decoder("256,239", "bmp-chase", iterations=1, llr_scale=1).decode_soft(llrs)
    before, after = (np.logaddexp(0, (1 - 2.0 * sent) * x).mean() for x in (llrs, result.posterior))
    assert not result.ok.any() and after < before / 3


def test_the_posteriors_are_in_llr_units_and_have_the_inputs_polarity():
    _, _, llrs = noisy_frames("64,57", 2.4, 20)
    true = Decoder("64,57", "tpd", llr_scale=1).decode_soft(llrs)
    scaled = Decoder("64,57", "tpd", llr_scale=1 / 64).decode_soft(64 * llrs)
    inverted = Decoder("64,57", "tpd", llr_scale=1, positive_bit=0).decode_soft(-llrs)
    assert (true.posterior == scaled.posterior).all() and (true.codeword == inverted.codeword).all()
    assert (true.posterior == -inverted.posterior).all()
    automatic = Decoder("64,57", "tpd")
    tiny, as_bytes = llrs / 2**20, np.rint(4 * llrs).astype(np.int8)
    assert automatic.decode_soft(tiny).posterior == pytest.approx(
        automatic.decode_soft(llrs).posterior, rel=1e-3, abs=1e-3
    )
    exact = Decoder("64,57", "tpd", llr_scale=0.25).decode_soft
    assert (exact(as_bytes).posterior == exact(as_bytes.astype(float)).posterior).all()


@pytest.mark.parametrize("code", ["256,239", "64,39", "64,51:staircase=4"])
def test_erasures_alone_give_no_confidence(code):
    llrs = np.zeros((2, as_code(code).n))
    llrs[1] = np.nan
    posterior = abs(Decoder(code, "auto").decode_soft(llrs).posterior)
    assert posterior[:, : llrs.shape[1] // 2].max() < 0.1  # a staircase ends in known bits


@pytest.mark.parametrize("blocks", [[0, 1], [1], [2, 3]])
def test_erased_blocks_of_a_staircase_are_not_trusted(blocks):
    code = "64,51:staircase=5"
    _, sent, llrs = noisy_frames(code, 7, 20)
    is_erased = np.isin(np.arange(llrs.shape[1]) // 1024, blocks)
    posterior = Decoder(code, "auto", llr_scale=1).decode_soft(llrs * ~is_erased).posterior
    is_wrong = (posterior > 0) != sent
    assert is_wrong[:, is_erased].mean() > 0.3 and (is_wrong & (abs(posterior) > 5)).mean() < 1e-3


def test_decoded_frames_of_a_code_of_small_distance_allow_for_wrong_codewords():
    _, sent, llrs = noisy_frames("32,26", 2, 3000)
    result = Decoder("32,26", "auto", llr_scale=1).decode_soft(llrs)
    wrong = (result.codeword != sent)[result.plausible].sum()
    expected = (1 / (1 + np.exp(abs(result.posterior[result.plausible])))).sum()
    assert wrong > 300 and expected / 10 < wrong < expected * 10


def test_a_decoded_frame_is_confident_of_bits_that_arrived_wrong_or_infinite():
    _, sent, llrs = noisy_frames("64,51", 6, 1)
    llrs[0, :3] = np.array([-1e9, np.inf, np.nan]) * (2.0 * sent[0, :3] - 1)
    posterior = Decoder("64,51", "auto").decode_soft(llrs).posterior
    assert (posterior * (2.0 * sent - 1) > 10).all() and np.isfinite(posterior).all()


@pytest.mark.parametrize("shape", [(), (0,), (2, 3)])
def test_a_batch_has_any_shape(shape):
    result = Decoder("8,4", "tpd", hard_input=True).decode_soft(np.ones((*shape, 64), bool))
    assert result.posterior.shape == result.codeword.shape == (*shape, 64)
    assert result.ok.shape == shape and (result.posterior > 0).all()


@pytest.mark.parametrize("algorithm", sorted({*ALGORITHMS} - {*SOFT}))
def test_the_other_algorithms_say_why_they_cannot(algorithm):
    with pytest.raises(ValueError, match=f"{algorithm} has no soft output: .*tpd, bmp-chase"):
        Decoder("8,4", algorithm).decode_soft(np.ones(64))
