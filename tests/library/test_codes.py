import itertools
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bmpgmdd import BCH, ProductCode, _core

NO_ERROR = 1024


def encode_words(code, info):
    """Encodes words as the first row of a product with a repetition code."""
    return ProductCode(code, BCH(4, 1)).encode(info)[:, : code.n]


def every_word(n):
    return (np.arange(2**n)[:, None] >> np.arange(n) & 1).astype(np.uint8)


@pytest.mark.parametrize(
    ("n", "k", "d"),
    [
        (256, 239, 6),
        (255, 239, 5),
        (255, 238, 6),
        (241, 224, 6),
        (240, 224, 5),
        (7, 4, 3),
        (8, 1, 8),
        (31, 11, 11),
        (63, 30, 13),
        (255, 199, 15),
        (512, 475, 10),
        (1023, 963, 13),
    ],
)
def test_parameters_are_those_of_the_tables(n, k, d):
    code = BCH(n, k)
    assert (code.n, code.k, code.d, code.t) == (n, k, d, (d - 1) // 2)


def test_the_default_code_is_the_papers():
    code = ProductCode("256,239")
    assert (code.n, code.k, code.d, round(code.rate, 4)) == (65536, 57121, 36, 0.8716)
    assert code.rows.generator == 0x16F63
    assert BCH(256, 239).shorten(15) == BCH(241, 224)


def test_encoding_and_bdd_agree_with_galois(monkeypatch):
    monkeypatch.setenv("NUMBA_OPT", "0")  # Compiling takes longer than these few words do.
    import galois

    random = np.random.default_rng(0)
    for n, k, polynomial in [
        (31, 21, 0x25),
        (63, 30, 0x43),
        (255, 239, 0x12B),
        (1023, 993, 0x409),
    ]:
        field = galois.GF(
            n + 1,
            irreducible_poly=polynomial,
            primitive_element=2,
            verify=False,
            compile="python-calculate",
        )
        theirs, ours = galois.BCH(n, d=BCH(n, k).d, extension_field=field), BCH(n, k, polynomial)
        assert int(theirs.generator_poly) == ours.generator
        info = random.integers(0, 2, (8, k), dtype=np.uint8)
        words = np.array(theirs.encode(info))
        assert (encode_words(ours, info) == words).all() and (ours.encode(info) == words).all()
        extended = encode_words(BCH(n + 1, k, polynomial), info)
        assert (extended == np.c_[words, words.sum(axis=1) % 2]).all()
        assert (encode_words(ours.shorten(5), info[:, 5:]) == theirs.encode(info[:, 5:])).all()

        for i, word in enumerate(words):
            word[random.choice(n, ours.t + i % 3, replace=False)] ^= 1
        # galois's pure-Python arithmetic overflows in the narrow integers that it decodes with.
        if n >= 255:
            field.compile("jit-lookup")
        decoded = theirs.decode(words, output="codeword")
        decisions, succeeded = ours.decode(words)
        assert (succeeded == ~theirs.detect(decoded)).all()
        assert (decisions[succeeded] == decoded[succeeded]).all()


@pytest.mark.parametrize(
    "name",
    [
        "7,4",
        "7,3",
        "8,4",
        "7,1",
        "15,7",
        "15,6",
        "16,7",
        "15,5",
        "15,4",
        "16,5",
        "16,1",
        "13,5",
        "14,3",
        "15,7@0x19",
        "511,493-492",
        "512,493-492",
        "511,492-491",
    ],
)
def test_bdd_finds_the_codeword_within_t_of_any_word(name):
    code = ProductCode(name).rows
    codewords = encode_words(code, every_word(code.k))
    words = every_word(code.n)
    distances = np.array([(words != codeword).sum(axis=1) for codeword in codewords])
    decisions, succeeded = code.decode(words)
    assert codewords[1:].sum(axis=1).min() >= code.d
    assert (succeeded == (distances.min(axis=0) <= code.t)).all()
    assert (decisions == codewords[distances.argmin(axis=0)])[succeeded].all()


@pytest.mark.parametrize("name", ["63,45", "64,39", "62,37", "127,99-70"])
def test_closed_forms_correct_every_pattern_within_t_and_return_only_codewords(name):
    code = ProductCode(name).rows
    # Positions past the end stand for fewer errors.
    places = np.array(list(itertools.combinations(range(code.n + code.t), code.t)))
    errors = np.zeros((len(places), code.n + code.t), np.uint8)
    np.put_along_axis(errors, places, 1, axis=1)
    found = np.sort(_core.locate_errors(code._code, errors[:, : code.n].copy()))
    assert (found == np.where(places < code.n, places, NO_ERROR)).all()

    decisions, succeeded = code.decode(
        np.random.default_rng(0).integers(0, 2, (30000, code.n), np.uint8)
    )
    assert succeeded.sum() > 30
    assert (encode_words(code, decisions[succeeded, : code.k]) == decisions[succeeded]).all()


def test_every_field_corrects_t_errors_up_to_six():
    random = np.random.default_rng(1)
    for m, t in itertools.product(range(7, 11), range(1, 7)):
        for code in (BCH(2**m, 2**m - 1 - m * t), BCH(2**m - 1, 2**m - 2 - m * t).shorten(9)):
            sent = encode_words(code, random.integers(0, 2, (60, code.k)))
            errors = random.random(sent.shape).argsort(axis=1) < (np.arange(60) % (t + 2))[:, None]
            decisions, succeeded = code.decode(sent ^ errors)
            assert (succeeded == (errors.sum(axis=1) <= t)).all()
            assert (decisions == sent)[succeeded].all()


@pytest.mark.parametrize("name", ["31,21x16,11", "256,239", "64,36x250,233", "1024,1013x7,4"])
def test_a_frame_has_its_information_top_left_and_codewords_both_ways(name, each_target):
    code = ProductCode(name)
    info = np.random.default_rng(2).integers(0, 2, (code.columns.k, code.rows.k))
    for _ in each_target():
        frame = code.encode(info.ravel()).reshape(code.columns.n, code.rows.n)
        assert (frame[: code.columns.k, : code.rows.k] == info).all()
        for component, words in ((code.rows, frame), (code.columns, frame.T)):
            assert (_core.locate_errors(component._code, words.copy()) == NO_ERROR).all()


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("(256, 239)", "256,239"),
        ("256,239,6", "256,239"),
        ("256,239X128,113", "256,239x128,113"),
        (" (256,239)² ", "256,239"),
        ("(64,57)^2", "64,57"),
        ("(64,57) × (32,26)", "64,57x32,26"),
        ("256,239-15", "241,224"),
        ("256,239x256,239", "256,239"),
        ("255,239@0x11d", "255,239"),
    ],
)
def test_codes_are_read_as_people_type_them(typed, name):
    assert str(ProductCode(typed)) == name


@given(
    st.sampled_from([(256, 239, None), (255, 239, 0x12B), (255, 238, None), (32, 21, None)]),
    st.integers(0, 237),
)
def test_a_codes_name_gives_the_same_code_back(full, shortening):
    code = BCH(*full).shorten(shortening % full[1])
    back = ProductCode(str(code)).rows
    assert (back.n, back.k, back.d, back.generator, back.extended) == (
        code.n,
        code.k,
        code.d,
        code.generator,
        code.extended,
    )
    assert pickle.loads(pickle.dumps(code)) == code


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("256,240", r"nearest: \(256,239\) and \(256,247\)"),
        ("2048,2036", "from 2 to 1024"),
        ("256,239,5", "d = 6"),
        ("255,239@0x11b", "not a primitive polynomial"),
        ("256", "write n,k"),
        ("9" * 30 + ",1", "write n,k"),
        ("256,239-239", "from 0 to 238"),
        ("256,239\0", "write n,k"),
    ],
)
def test_a_code_that_does_not_exist_is_refused_with_the_cause(name, cause):
    with pytest.raises(ValueError, match=cause):
        ProductCode(name)


@pytest.mark.parametrize(
    ("info", "cause"),
    [([0] * 15, "shape"), ([2] * 16, "0 and 1"), ([0.5] * 16, "0 and 1"), ([-1] * 16, "0 and 1")],
)
def test_the_information_must_be_k_bits(info, cause):
    with pytest.raises(ValueError, match=cause):
        ProductCode("8,4").encode(info)


def test_a_size_that_only_a_longer_code_has_is_refused_with_that_codes_string():
    with pytest.raises(ValueError, match="write 128,120-64 or 127,119-63 or 255,247-191"):
        ProductCode("64,56")
    assert (ProductCode("128,120-64").rows.n, ProductCode("128,120-64").rows.k) == (64, 56)
