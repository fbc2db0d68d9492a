"""`auto` has the error rate of the strongest decoder, whichever one it runs."""

import numpy as np
import pytest

from bmpgmdd import Decoder
from helpers import frames_lost, noisy_frames


@pytest.mark.parametrize(
    ("code", "strongest", "ebn0_db", "frames"),
    [
        ("256,239", "bmp-chase", 3.56, 100),
        ("64,51:staircase=8", "bmp-chase", 2.8, 300),
        ("128,106", "bmp-chase", 2.42, 100),
        ("64,51", "tpd", 2.0, 500),
        ("64,57", "tpd", 2.8, 1000),
        ("32,26", "tpd", 2.3, 3000),
        ("dmr", "tpd", 3, 5000),
        ("27,26", "bmp-chase", 5.5, 3000),
    ],
)
def test_it_loses_no_more_frames_than_the_strongest(code, strongest, ebn0_db, frames):
    info, _, llrs = noisy_frames(code, ebn0_db, frames)
    lost, least = (
        frames_lost(Decoder(code, name).decode(llrs), info) for name in ("auto", strongest)
    )
    assert least > 0
    assert lost <= 1.05 * least + 1


@pytest.mark.parametrize(("code", "ebn0_db"), [("16,11", 5), ("dmr", 5.5)])
def test_a_cheap_decoder_is_not_trusted_where_it_ends_on_wrong_codewords(code, ebn0_db):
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
