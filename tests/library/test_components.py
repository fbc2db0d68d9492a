"""A BCH code by itself: `encode`, `decode` and `decode_soft`."""

import itertools
import sys
import threading

import numpy as np
import pytest

from bmpgmdd import BCH, Decoder, ProductCode

SMALL = [BCH(2, 1), BCH(8, 4), BCH(9, 8), BCH(15, 5), BCH(15, 6), BCH(16, 7), BCH(13, 5)]
LARGE = [BCH(64, 57), BCH(200, 183), BCH(256, 231), BCH(255, 199), BCH(1024, 963), BCH(700, 660)]


def all_codewords(code):
    return code.encode(list(itertools.product([0, 1], repeat=code.k)))


def llrs_of(words, mean, random):
    return mean * (2.0 * words - 1) + random.normal(0, (2 * mean) ** 0.5, words.shape)


@pytest.mark.parametrize("code", SMALL + LARGE, ids=str)
def test_words_are_the_rows_of_the_product_code(code, random):
    product = ProductCode(code, BCH(70, 69))
    info = random.integers(0, 2, (69, code.k))
    assert (code.encode(info) == product.encode(info.ravel()).reshape(70, code.n)[:69]).all()


@pytest.mark.parametrize("code", SMALL, ids=str)
@pytest.mark.parametrize("erased", [None, 0.1, 0.4])
def test_a_word_decodes_exactly_if_a_codeword_has_2e_plus_m_below_d(code, erased, random):
    codewords, words = all_codewords(code), random.integers(0, 2, (1000, code.n))
    mask = random.random(words.shape) < (erased or 0)
    costs = 2 * ((words[:, None] != codewords) & ~mask[:, None]).sum(2) + mask.sum(1)[:, None]
    is_near = costs.min(axis=1) < code.d
    decoded, ok = code.decode(words, mask if erased else None)
    assert (ok == is_near).all()
    assert (decoded == np.where(is_near[:, None], codewords[costs.argmin(axis=1)], words)).all()


@pytest.mark.parametrize("code", LARGE, ids=str)
def test_errors_and_erasures_are_corrected_up_to_the_distance(code, random):
    sent = code.encode(random.integers(0, 2, (130, code.k)))
    ranks = random.random(sent.shape).argsort(axis=1)
    errors = np.arange(130)[:, None] % (code.t + 1)
    mask = (errors <= ranks) & (ranks < code.d - 1 - errors)
    words = np.where(mask, random.integers(0, 2, sent.shape), sent ^ (ranks < errors))
    decoded, ok = code.decode(words, erasures=mask)
    assert ok.all() and (decoded == sent).all()


@pytest.mark.parametrize("shape", [(), (0,), (3, 0, 2), (2, 3, 33)])
def test_a_batch_has_any_shape_and_one_mask_serves_all_its_words(shape, random):
    code = BCH(15, 7)
    sent = code.encode(random.integers(0, 2, (*shape, 7)))
    mask = np.arange(15) < 4
    decoded, ok = code.decode(sent ^ mask, mask)
    assert np.array_equal(decoded, sent) and ok.shape == shape and ok.all()
    assert np.array_equal(code.decode_soft(4.0 * sent[..., ::-1][..., ::-1] - 2) > 0, sent)


@pytest.mark.parametrize(("code", "test_bits"), [(BCH(8, 4), 7), (BCH(12, 11), 1), (BCH(7, 4), 10)])
def test_posteriors_are_exact_where_the_search_or_the_parity_covers_the_code(
    code, test_bits, random
):
    codewords = all_codewords(code)
    llrs = llrs_of(codewords[random.integers(len(codewords), size=200)], 3, random)
    likelihoods = np.exp(llrs @ codewords.T)
    exact = np.log(likelihoods @ codewords) - np.log(likelihoods @ (1 - codewords))
    assert code.decode_soft(llrs, test_bits) == pytest.approx(exact, abs=1e-4)


@pytest.mark.parametrize(("code", "mean"), [(BCH(256, 239), 8), (BCH(63, 45), 5), (BCH(32, 26), 5)])
def test_posteriors_are_calibrated_and_correct_errors(code, mean, random):
    sent = code.encode(random.integers(0, 2, (300_000 // code.n, code.k)))
    llrs = llrs_of(sent, mean, random)
    posterior = code.decode_soft(llrs)
    is_wrong = (posterior > 0) != sent
    assert is_wrong[abs(abs(posterior) - 2) < 0.5].mean() == pytest.approx(1 / (1 + np.e**2), 0.15)
    assert is_wrong.sum() < ((llrs > 0) != sent).sum()


def test_the_test_bits_are_the_weakest_at_any_scale(random):
    code = BCH(64, 57)
    sent = code.encode(random.integers(0, 2, (2000, 57)))
    llrs = llrs_of(sent, 10, random)
    lost = [((code.decode_soft(scale * llrs) > 0) != sent).any(axis=1).sum() for scale in (2, 6)]
    assert 20 < lost[1] < 1.2 * lost[0]
    assert np.isfinite(BCH(4, 1).decode_soft([1, 2, 3, 4])).all()


def test_erasures_and_huge_llrs_give_posteriors_that_are_numbers():
    code = BCH(64, 51)
    sent = code.encode(np.arange(51) % 2)
    llrs = 1e30 * (2.0 * sent - 1)
    llrs[:4] = 0, np.nan, -llrs[2], np.copysign(np.inf, llrs[3])
    assert ((code.decode_soft(llrs) > 0) == sent).all()
    assert code.decode_soft(np.zeros(64)) == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize("method", ["encode", "decode", "decode_soft"])
def test_other_threads_run_meanwhile(method, monkeypatch):
    code, ticks = BCH(256, 239), []
    shape = {"encode": (200_000, 239), "decode": (200_000, 256), "decode_soft": (3000, 256)}[method]
    words = np.zeros(shape, np.float32 if method == "decode_soft" else np.uint8)
    # NumPy's check of the bits would release the GIL as well.
    monkeypatch.setattr("bmpgmdd._checks.bits", lambda name, values, size: values)
    getattr(code, method)(words[:1])
    worker = threading.Thread(target=lambda: ticks.append(getattr(code, method)(words)))
    interval = sys.getswitchinterval()
    # With this interval, the main thread runs again only if the worker releases the GIL.
    sys.setswitchinterval(100)
    try:
        worker.start()
        assert ticks == []
    finally:
        sys.setswitchinterval(interval)
        worker.join()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda code: code.encode(np.zeros(15)), r"bits must have the shape \(\.\.\., 7\)"),
        (lambda code: code.encode([[0] * 7, [0]]), "bits must"),
        (lambda code: code.decode(np.full(15, 0.5)), "words must hold only 0 and 1"),
        (lambda code: code.decode(np.zeros(15), [1, 5]), "erasures must have the shape"),
        (lambda code: code.decode(np.zeros(15), range(15)), "erasures must be a mask"),
        (lambda code: code.decode(np.zeros((2, 15)), np.zeros((3, 15))), "erasures has the shape"),
        (lambda code: code.decode_soft(np.zeros(15, complex)), "llr must hold real"),
        (lambda code: code.decode_soft(np.zeros(15, np.uint8)), "llr must be signed"),
        (lambda code: code.decode_soft(np.zeros(15), 11), "test_bits must be from 1 to 10"),
        (lambda code: code.decode_soft(np.zeros(15), 2.5), "test_bits must be a whole"),
        (lambda code: Decoder(code).decode(np.zeros((4, 15))), "BCH.decode or BCH.decode_soft"),
    ],
)
def test_a_bad_argument_is_named(call, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        call(BCH(15, 7))
