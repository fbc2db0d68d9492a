"""A point on the waterfall of each decoder.

The expected rates come from independent floating-point simulations of the algorithms, and for TPD
from AFF3CT's published curves. The frame error rate moves tenfold in about 0.05 dB.
"""

import numpy as np
import pytest
from scipy.stats import binom

import bmpgmdd
from bmpgmdd import Decoder
from helpers import noisy_frames


def lost(code, algorithm, ebn0_db, frames, **options):
    (point,) = bmpgmdd.ber(
        code, algorithm, ebn0_db, max_frames=frames, frame_errors=frames, jobs=1, **options
    )
    return point.frame_errors


@pytest.mark.parametrize(
    ("algorithm", "ebn0_db", "fer", "frames"),
    [
        ("ibdd", 5.0, 1.5e-2, 3000),
        ("anchor", 4.8, 2.5e-2, 2000),
        ("ibdd-sr", 4.75, 1.2e-2, 3000),
        ("ideal-ibdd", 4.7, 4.1e-2, 1500),
        ("bmp-gmdd", 4.33, 3.8e-2, 3000),
        ("igmdd-sr", 4.3, 1.2e-2, 2000),
        ("bmp-chase", 3.62, 4e-3, 1500),
    ],
)
def test_the_papers_code_loses_the_expected_share_of_frames(algorithm, ebn0_db, fer, frames):
    assert (
        binom.ppf(1e-3, frames, fer / 2)
        <= lost("256,239", algorithm, ebn0_db, frames)
        <= binom.isf(1e-3, frames, fer * 1.2)
    )


def test_bmp_gmdd_loses_at_most_one_frame_in_twenty_at_4_33_db():
    assert 0 < lost("256,239", "bmp-gmdd", 4.33, 6000) <= 300


@pytest.mark.parametrize(
    ("code", "ebn0_db", "fer", "frames"),
    [
        ("32,26", 2.25, 1.84e-2, 4000),
        ("64,57", 2.75, 7.03e-2, 600),
        ("128,120", 3.5, 1.11e-1, 200),
        ("256,247", 4.25, 6.55e-1, 60),
        ("32,21", 1.75, 1.91e-2, 3000),
        ("128,113", 2.9, 1.67e-1, 150),
    ],
)
def test_tpd_is_within_a_tenth_of_a_db_of_aff3ct(code, ebn0_db, fer, frames):
    assert lost(code, "tpd", ebn0_db + 0.1, frames, iterations=8) <= fer * frames


def test_tpd_decodes_the_papers_code_at_3_8_db():
    assert lost("256,239", "tpd", 3.8, 100) == 0


def test_bmp_chase_seldom_ends_on_a_wrong_codeword():
    info, _, llrs = noisy_frames("31,21", 3, 8000)
    result = Decoder("31,21", "bmp-chase").decode(llrs)
    assert result.ok.mean() > 0.99
    assert (result.bits != info).any(axis=1)[result.ok].sum() <= 4


def test_bmp_chase_does_not_stall_on_values_that_are_too_strong():
    info, _, llrs = noisy_frames("256,239", 4.2, 300)
    assert np.array_equal(Decoder("256,239", "bmp-chase", llr_scale=5).decode(llrs).bits, info)
