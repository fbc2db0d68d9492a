"""`auto` has the error rate of the strongest decoder, whichever one it runs."""

import math

import numpy as np
import pytest

from bmpgmdd import Decoder
from helpers import frames_lost, noisy_frames


@pytest.mark.parametrize(
    ("code", "strongest", "ebn0_db", "frames"),
    [
        ("256,239", "bmp-chase", 3.56, 100),
        ("64,51:staircase=8", "bmp-chase", 2.3, 300),
        ("128,106", "bmp-chase", 2.42, 100),
        ("64,51", "tpd", 2.0, 500),
        ("64,57", "tpd", 2.8, 1000),
        ("32,26", "tpd", 2.3, 3000),
        ("dmr", "tpd", 3, 5000),
        ("27,26", "bmp-chase", 5.5, 3000),
        ("127,106x16,7", "tpd", 2.3, 3000),
        ("63,51", "tpd", 2.1, 1500),
    ],
)
def test_it_loses_no_more_frames_than_the_strongest(code, strongest, ebn0_db, frames):
    info, _, llrs = noisy_frames(code, ebn0_db, frames)
    lost, least = (
        frames_lost(Decoder(code, name).decode(llrs), info) for name in ("auto", strongest)
    )
    assert least > 0
    assert lost <= 1.05 * least + 1


@pytest.mark.parametrize(("code", "ebn0_db"), [("128,113", 3.55), ("64,57", 3.8), ("32,21", 3)])
def test_with_one_test_bit_it_still_matches_every_named_decoder(code, ebn0_db):
    info, _, llrs = noisy_frames(code, ebn0_db, 400)
    named = [Decoder(code, name, test_bits=1) for name in ("tpd", "bmp-chase")]
    least = min(frames_lost(one.decode(llrs), info) for one in [*named, Decoder(code, "igmdd-sr")])
    assert frames_lost(Decoder(code, "auto", test_bits=1).decode(llrs), info) <= least
    assert frames_lost(named[0].decode(llrs), info) > 0


def test_its_fallback_is_tried_at_the_larger_scales_too():
    """Without those attempts, auto has about three times the frame errors of bmp-chase here."""
    code = "170,113x31,21"
    info, _, llrs = noisy_frames(code, 2.6, 500)
    lost, least = (
        frames_lost(Decoder(code, name).decode(llrs), info) for name in ("auto", "bmp-chase")
    )
    assert least > 5
    assert lost <= 1.5 * least


def test_it_goes_on_with_more_test_bits_where_bmp_chase_stops():
    info, _, llrs = noisy_frames("256,239", 3.53, 200)
    result = Decoder("256,239", "auto").decode(llrs)
    assert frames_lost(result, info) <= 3
    assert frames_lost(Decoder("256,239", "bmp-chase").decode(llrs), info) > 25
    assert result.iterations.max() == 10


def test_it_gives_up_early_on_noise(random):
    result = Decoder("256,239", "auto").decode(random.normal(size=(20, 256 * 256)))
    assert not result.ok.any() and result.iterations.mean() < 4


@pytest.mark.parametrize("shape", [(32, 1), (1, 32)], ids=["rows", "columns"])
def test_it_does_not_give_up_on_a_fade_along_either_side(shape, random):
    info, sent, _ = noisy_frames("128,113", 0, 500)
    gains = np.sqrt(random.exponential(1, (500, *shape))).repeat(4, axis=1 + shape.index(32))
    symbols = random.normal(gains * (2.0 * sent.reshape(500, 128, 128) - 1), 0.16)
    values = (gains * symbols).reshape(500, -1)
    lost, least = (
        frames_lost(Decoder("128,113", name).decode(values), info) for name in ("auto", "bmp-chase")
    )
    assert least > 10
    assert lost <= least


@pytest.mark.parametrize("code", ["256,239", "128,106"])
def test_erased_rows_are_not_taken_for_codewords(code, random):
    """A column can fill in seven erasures, but rows of zeros pass every check."""
    info, sent, _ = noisy_frames(code, 0, 60)
    values = random.normal(2.0 * sent - 1, 0.2).reshape(60, math.isqrt(sent.shape[1]), -1)
    for frame in values:
        frame[random.integers(100) + np.arange(7)] = 0
    assert frames_lost(Decoder(code, "auto").decode(values.reshape(60, -1)), info) <= 2


def test_an_erased_run_of_three_percent_rarely_leads_to_a_wrong_codeword(random):
    info, sent, _ = noisy_frames("256,239", 0, 200)
    values = random.normal(2.0 * sent - 1, 0.2)
    for frame in values:
        frame[random.integers(60_000) + np.arange(1966)] = 0
    result = Decoder("256,239", "auto").decode(values)
    assert np.sum(result.ok & (result.bits != info).any(axis=1)) <= 10


@pytest.mark.parametrize("algorithm", ["bmp-chase", "auto"])
@pytest.mark.parametrize(
    ("code", "ebn0_db", "test_bits", "form"),
    [
        ("64,24", 6, 5, np.asarray),
        ("128,78", 5, 5, np.asarray),
        ("40,15", 6, 5, np.asarray),
        ("64,39", 4.5, 1, np.asarray),
        ("64,39:staircase=4", 6.5, 5, np.asarray),
        ("32,11", 6, 5, np.sign),
    ],
)
def test_components_that_expect_many_errors_are_decoded(code, ebn0_db, test_bits, form, algorithm):
    info, _, llrs = noisy_frames(code, ebn0_db, 50)
    assert frames_lost(Decoder(code, algorithm, test_bits=test_bits).decode(form(llrs)), info) == 0


@pytest.mark.parametrize(("code", "ebn0_db"), [("16,11", 5), ("dmr", 5.5), ("32,21", 2.6)])
def test_it_ends_on_no_more_wrong_codewords_than_tpd(code, ebn0_db):
    info, _, llrs = noisy_frames(code, ebn0_db, 30_000)

    def wrong_codewords(algorithm):
        result = Decoder(code, algorithm).decode(llrs)
        return np.sum(result.ok & (result.bits != info).any(axis=1))

    assert wrong_codewords("bmp-gmdd") > wrong_codewords("tpd")
    assert wrong_codewords("auto") <= wrong_codewords("tpd")


@pytest.mark.parametrize("code", ["128,113", "32,26", "64,51:staircase=4"])
def test_the_result_depends_on_the_frame_alone(code, random):
    llrs = np.vstack([noisy_frames(code, db, 6)[2] for db in (0, 2.8, 3.5, 5, 9)])
    order = random.permutation(len(llrs))
    shuffled = Decoder(code, "auto", threads=3).decode(llrs[order])
    alone = [Decoder(code, "auto").decode(frame) for frame in llrs[order]]
    for field in ("bits", "ok", "iterations", "corrected", "plausible"):
        assert np.array_equal(getattr(shuffled, field), [getattr(one, field) for one in alone])


def test_it_takes_no_weights():
    with pytest.raises(ValueError, match="auto takes no weights"):
        Decoder("64,57", "auto", weights=8 * [1])
