import itertools

import numpy as np
import pytest

from bmpgmdd import Decoder, ProductCode
from helpers import frames_lost, noisy_frames

CODE = ProductCode("256,239")


def with_errors(rows, columns):
    """Makes a clean frame with high-magnitude errors where these rows and columns cross."""
    info, sent, _ = noisy_frames(CODE, 9, 1)
    llrs = 20.0 * sent.reshape(256, 256) - 10
    llrs[np.ix_(rows, columns)] *= -1.2
    return info[0], llrs.ravel()


def a_codewords_positions():
    """Returns the positions of the ones in a row codeword of weight 6."""
    rows = CODE.encode(np.eye(239, CODE.k, dtype=np.uint8))[:, :256]
    return np.flatnonzero(next(row for row in rows if row.sum() == 6))


@pytest.mark.parametrize(
    ("algorithm", "shape"),
    [("ibdd", "3 x 3"), *itertools.product(["ibdd", "bmp-gmdd"], ["3 x 4", "3 x 4, transposed"])],
)
def test_it_corrects_a_stall_pattern_and_only_when_asked(algorithm, shape):
    lines = [[5, 90, 200], [7, 8, 100] if shape == "3 x 3" else a_codewords_positions()[:4]]
    info, llrs = with_errors(*(reversed(lines) if "transposed" in shape else lines))
    assert not Decoder(CODE, algorithm).decode(llrs).ok
    mended = Decoder(CODE, algorithm, post_process=True).decode(llrs)
    assert mended.ok and np.array_equal(mended.bits, info)


def test_it_lowers_a_floor_and_leaves_the_other_frames_as_they_were():
    info, _, llrs = noisy_frames("32,26", 6, 8000)
    plain, mended = (Decoder("32,26", "ibdd", post_process=on).decode(llrs) for on in (0, 1))
    assert frames_lost(mended, info) < frames_lost(plain, info) / 2
    kept = plain.ok | ~mended.ok
    assert np.array_equal(mended.bits[kept], plain.bits[kept])


@pytest.mark.parametrize("algorithm", ["tpd", "bmp-chase", "auto"])
def test_ok_still_means_a_codeword_behind_a_search(algorithm):
    code = ProductCode("64,57")
    _, _, llrs = noisy_frames(code, 3.2, 300)
    plain, processed = (Decoder(code, algorithm, 2, post_process=on).decode(llrs) for on in (0, 1))
    distances = (code.encode(processed.bits) != (llrs > 0)).sum(axis=1)
    assert processed.ok.sum() > plain.ok.sum()
    assert np.array_equal(distances[processed.ok], processed.corrected[processed.ok])


def test_a_staircase_refuses_it():
    with pytest.raises(ValueError, match="post_process"):
        Decoder("32,26:staircase", post_process=True)
