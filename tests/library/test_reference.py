"""The C++ against the NumPy references, bit for bit."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from bmpgmdd import Decoder, reference
from bmpgmdd._algorithms import find
from bmpgmdd._codes import as_code
from bmpgmdd.reference import _bmp_chase, _decode
from helpers import ALGORITHMS, noisy_frames

# Some tests give the same options to every algorithm.
pytestmark = pytest.mark.filterwarnings("ignore:.*has no effect")


def check(code, algorithm, ebn0_db, targets, frames=1, seed=0, gain=1, **options):
    _, sent, llrs = noisy_frames(code, ebn0_db, frames, seed)
    llrs = np.round(4 * gain * llrs) / 4  # many equal values and some zeros, so that ties matter
    weights = Decoder(code, algorithm, **options).weights
    names = ("iterations", "test_bits", "passes", "post_process")
    shared = {name: options[name] for name in names if name in options}
    expected = [
        reference.decode(code, llr, algorithm, weights=weights, sent=frame, **shared)
        for llr, frame in zip(llrs, sent, strict=True)
    ]
    sign = 2 * options.get("positive_bit", 1) - 1
    for target in targets():
        decoder = Decoder(code, algorithm, llr_scale=1, **options)
        result = decoder.decode(sign * llrs, sent if algorithm == "ideal-ibdd" else None)
        assert decoder.simd_target == target
        for field in ("bits", "ok", "iterations", "corrected", "plausible"):
            assert np.array_equal(getattr(result, field), [getattr(one, field) for one in expected])


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    ("code", "ebn0_db"),
    [
        ("32,26x15,11", 2.5),
        ("31,21x32,21", 2),
        ("15,6x40,21", 2.5),
        ("270,251x7,4", 4.5),
        ("32,11x15,5", 2),
        ("27,26x15,10-4:b=9:q=30:interleaved", 3),
        ("16,11x2,1:aff3ct", 2),
        ("dmr", 3),
    ],
)
def test_every_algorithm_agrees_on_every_target(algorithm, code, ebn0_db, each_target):
    searches = algorithm in ("tpd", "bmp-chase", "auto")
    options = {"iterations": 3, "test_bits": 4} if searches else {}
    check(code, algorithm, ebn0_db - searches, each_target, frames=1 if searches else 3, **options)


@pytest.mark.parametrize(
    ("algorithm", "code", "ebn0_db"),
    [("ibdd", "16,11x15,11", 4), ("bmp-gmdd", "16,11x15,7", 2.5), ("bmp-gmdd", "dmr", 3)],
)
def test_post_processing_agrees(algorithm, code, ebn0_db, each_target):
    check(code, algorithm, ebn0_db, each_target, frames=25, iterations=3, post_process=True)


@pytest.mark.parametrize("algorithm", ["tpd", "bmp-chase", "auto"])
def test_post_processing_agrees_behind_a_search(algorithm, each_target):
    options = {"iterations": 1, "test_bits": 2, "post_process": True}
    check("40,33x16,11", algorithm, 3.5, each_target, frames=8, **options)


@settings(max_examples=120)
@given(
    structure=st.sampled_from(
        ["16,11", "15,7x16,11", "36,29x8,4", "dmr", "16,11x9,8:b=3:q=5", "16,11:staircase=3"]
    ),
    suffixes=st.sets(st.sampled_from([":interleaved", ":crc16", ":scrambled"])),
    algorithm=st.sampled_from(ALGORITHMS),
    options=st.fixed_dictionaries(
        {
            "iterations": st.integers(1, 3),
            "tail": st.integers(0, 1),
            "test_bits": st.integers(1, 4),
            "passes": st.integers(1, 2),
            "post_process": st.booleans(),
            "positive_bit": st.integers(0, 1),
            "threads": st.integers(1, 2),
        }
    ),
    ebn0_db=st.integers(2, 6),
    seed=st.integers(0, 1000),
)
def test_any_combination_of_options_agrees(
    each_target, structure, suffixes, algorithm, options, ebn0_db, seed
):
    if "staircase" in structure:
        suffixes, options = suffixes - {":interleaved"}, options | {"post_process": False}
    code = as_code(structure + "".join(sorted(suffixes)))
    assume(find(algorithm).decodes(code))
    check(code, algorithm, ebn0_db, each_target, frames=2, seed=seed, **options)


@pytest.mark.parametrize("code", ["32,26", "32,21:staircase=3"])
def test_the_plausibility_of_a_partly_replaced_row_agrees(code):
    _, _, llrs = noisy_frames(code, 8, 12)
    for count, frame in enumerate(llrs):
        frame[:count] *= -1
    result = Decoder(code, "ibdd", llr_scale=1).decode(llrs)
    slow = [reference.decode(code, frame, "ibdd", passes=3).plausible for frame in llrs]
    assert np.array_equal(result.plausible, slow) and 0 < sum(slow) < result.ok.sum()


@pytest.mark.parametrize("code", ["256,239", "255,239"])
def test_bmp_gmdd_agrees_in_the_waterfall_for_even_and_odd_d(code, each_target):
    check(code, "bmp-gmdd", 4.3, each_target)


@pytest.mark.parametrize(
    ("code", "test_bits"),
    [
        ("64,51", 5),
        ("31,26", 5),
        ("64,57x12,7", 5),
        ("16,7", 7),
        ("5,1x16,11", 6),
        ("32,21", 1),
        ("9,8", 1),
        ("3,2x20,19", 4),
        ("12,7x7,4", 10),
        ("127,112x8,4", 3),
    ],
)
@pytest.mark.parametrize("algorithm", ["tpd", "bmp-chase"])
def test_chase_searches_agree_for_any_number_of_test_bits(code, test_bits, algorithm, each_target):
    check(code, algorithm, 1.5, each_target, iterations=2, test_bits=test_bits)


@pytest.mark.parametrize("algorithm", ["tpd", "bmp-chase"])
@pytest.mark.parametrize("code", ["256,239x8,4", "255,247x8,4", "150,134x8,7", "100,78x7,4"])
@pytest.mark.parametrize("gain", [1, 8])
def test_chase_searches_agree_on_long_rows_weak_or_strong(code, gain, algorithm, each_target):
    check(code, algorithm, 2.5, each_target, gain=gain, iterations=2, test_bits=4)


@pytest.mark.parametrize(
    ("code", "ebn0_db"),
    [
        ("256,239x65,50", 3.5),
        ("70,62x255,239", 4),
        ("200,183x127,112", 3.7),
        ("300,281x66,44", 3.2),
        ("600,579x65,57", 4.5),
        ("70,55x80,65:b=45:q=29", 3),
    ],
)
def test_triage_agrees_on_every_kind_of_component(code, ebn0_db, each_target, monkeypatch):
    accepted, real = set(), _bmp_chase.triage

    def watched(*arguments):
        accepted.add((result := real(*arguments)) is not None)
        return result

    monkeypatch.setattr(_bmp_chase, "triage", watched)
    check(code, "bmp-chase", ebn0_db, each_target, iterations=2, test_bits=3)
    assert accepted == {False, True}


@pytest.mark.parametrize("code", ["32,11", "64,24"])
def test_a_saturated_sum_of_likelihoods_agrees(code, each_target):
    check(code, "bmp-chase", 4, each_target, frames=2, gain=0.25, iterations=2, test_bits=3)


@pytest.mark.parametrize("code", ["8,4", "16,7"])
def test_the_largest_weights_agree_on_short_components(code, each_target):
    check(code, "bmp-chase", 2, each_target, frames=30, gain=12, iterations=3, test_bits=3)


@pytest.mark.parametrize(
    ("code", "options"),
    [
        ("66,51", {"gain": 0.55}),
        ("70,55x40,27", {"gain": 0.6}),
        ("66,51:staircase=2", {"gain": 0.7, "passes": 2}),
    ],
)
def test_frames_agree_with_a_weak_line_and_without(code, options, each_target, monkeypatch):
    found, real = set(), _bmp_chase.has_weak_column

    def watched(channel):
        found.add(result := real(channel))
        return result

    monkeypatch.setattr(_bmp_chase, "has_weak_column", watched)
    check(code, "auto", 3.5, each_target, frames=4, iterations=3, test_bits=3, **options)
    assert found == {False, True}


@pytest.mark.parametrize(
    ("code", "ebn0_db", "attempts"),
    [
        ("66,51", 4, ["bmp-chase"]),
        ("128,106x70,48", 0, ["bmp-chase", "bmp-chase"]),
        ("66,51", 1.8, ["bmp-chase", "bmp-chase", "tpd"]),
        ("32,21", -3, ["bmp-chase", "tpd", "tpd", "bmp-chase"]),
    ],
)
def test_auto_agrees_whichever_attempt_decides(code, ebn0_db, attempts, each_target, monkeypatch):
    made, real = [], _decode.decode_product

    def watched(code, llrs, attempt, *others):
        made.append(attempt.algorithm)
        return real(code, llrs, attempt, *others)

    monkeypatch.setattr(_decode, "decode_product", watched)
    check(code, "auto", ebn0_db, each_target, iterations=3, test_bits=3)
    assert made == attempts


@pytest.mark.parametrize(
    "algorithm", ["ibdd", "ibdd-sr", "bmp-gmdd", "igmdd-sr", "bmp-chase", "auto"]
)
@pytest.mark.parametrize(
    ("code", "ebn0_db", "window"),
    [
        ("32,21:staircase=6", 3.5, 4),
        ("16,11:staircase=9", 4, 12),
        ("50,37:staircase=1", 3, 1),
        ("70,48:staircase=2", 4, 3),
        ("72,57:staircase=3", 4.5, 3),
    ],
)
def test_the_window_decoder_agrees(algorithm, code, ebn0_db, window, each_target):
    searches = algorithm in ("bmp-chase", "auto")
    options = {"iterations": window, "passes": 2, "test_bits": 3}
    check(code, algorithm, ebn0_db - 1.5 * searches, each_target, frames=2 - searches, **options)


WINDOW_DECODERS = [
    ("ibdd", 1.3, {}),
    ("ibdd-sr", 1.1, {}),
    ("bmp-gmdd", 0.6, {}),
    ("bmp-gmdd", 1.3, {"iterations": 2}),
    ("igmdd-sr", 0.6, {"iterations": 4}),
    ("bmp-chase", 0.5, {"iterations": 3, "test_bits": 3}),
    ("auto", 0.6, {"iterations": 8, "test_bits": 2}),
]
ZIPPER_CODES = [
    ("ofec:continuous", 3.9, 45),
    ("ofec=11:crc16:scrambled", 5, 1),
    ("32,21:staircase:continuous:scrambled", 2.6, 16),
]


@pytest.mark.parametrize(
    ("algorithm", "gap_db", "options", "code", "ebn0_db", "blocks"),
    [
        (*decoder, *code)
        for decoder in WINDOW_DECODERS
        for code in ZIPPER_CODES
        # This pair is slow, and auto runs the same step decoder on that stream.
        if (decoder[0], code[0]) != ("bmp-chase", "ofec:continuous")
    ],
)
def test_ofec_and_endless_streams_agree(
    algorithm, gap_db, options, code, ebn0_db, blocks, each_target
):
    llrs = np.round(4 * noisy_frames(code, ebn0_db + gap_db, blocks)[2].squeeze()) / 4
    options = options | {"passes": 2}
    weights = Decoder(code, algorithm, **options).weights
    expected = reference.decode(code, llrs, algorithm, weights=weights, **options)
    for _ in each_target():
        result = Decoder(code, algorithm, llr_scale=1, **options).decode(llrs)
        for field in ("bits", "ok", "iterations", "corrected", "plausible"):
            assert np.array_equal(getattr(result, field), getattr(expected, field))


@given(
    algorithm=st.sampled_from(["ibdd-sr", "bmp-gmdd", "igmdd-sr"]),
    code=st.sampled_from(["16,7", "15,7x16,11", "20,9x7,3", "8,7x16,11"]),
    weights=st.lists(st.floats(0.1, 20), min_size=1, max_size=4),
    tail=st.integers(0, 2),
    seed=st.integers(0, 1000),
)
def test_any_weights_agree_rising_or_not(each_target, algorithm, code, weights, tail, seed):
    check(
        code,
        algorithm,
        1,
        each_target,
        seed=seed,
        weights=weights,
        tail=tail,
        iterations=len(weights) + tail,
    )


@pytest.mark.parametrize(
    ("size", "algorithm", "cause"),
    [(25, "ibdd", "256 values"), (256, "best", "no algorithm"), (256, "ideal-ibdd", "were sent")],
)
def test_a_wrong_call_is_named(size, algorithm, cause):
    with pytest.raises(ValueError, match=cause):
        reference.decode("16,11", np.ones(size), algorithm)


@pytest.mark.parametrize("algorithm", ["ibdd", "tpd", "auto"])
@pytest.mark.parametrize(
    ("code", "ebn0_db"),
    [("8,4x7,4x4,3", 2), ("3,2x15,7x5,4:columns:crc16", 6), ("70,62x2,1x3,2:interleaved", 4)],
)
def test_three_dimensions_agree_on_every_target(algorithm, code, ebn0_db, each_target):
    level = ebn0_db + 4 * (algorithm == "ibdd")
    check(code, algorithm, level, each_target, frames=3, iterations=2, test_bits=4)
