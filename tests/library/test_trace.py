"""`Decoder.trace`."""

import numpy as np
import pytest

from bmpgmdd import BCH, Decoder, ProductCode
from bmpgmdd._algorithms import find
from bmpgmdd._codes import as_code
from helpers import ALGORITHMS, noisy_frames


@pytest.mark.parametrize("algorithm", ["ibdd", "ideal-ibdd"])
def test_the_counts_of_ibdd_are_those_of_a_plain_loop(algorithm):
    code = ProductCode("31,21x40,33")
    _, sent, llrs = noisy_frames(code, 3.8, 40)
    trace = Decoder(code, algorithm, iterations=4).trace(llrs, sent)
    truth, words = sent.reshape(-1, 40, 31), (llrs > 0).reshape(-1, 40, 31)
    for half, component in enumerate([code.rows, code.columns] * 4):
        decoded, ok = component.decode(words)
        is_codeword = ok & (decoded == words).all(axis=2)
        is_wrong = ok & ~is_codeword & (decoded != truth).any(axis=2)
        if algorithm == "ideal-ibdd":
            decoded[is_wrong], ok, is_wrong = words[is_wrong], ok & ~is_wrong, is_wrong & False
        assert (trace.bit_errors[:, half] == (decoded != truth).sum(axis=(1, 2))).all()
        assert (trace.bdd_calls[:, half] == (~is_codeword).sum(axis=1)).all()
        assert (trace.failures[:, half] == (~ok).sum(axis=1)).all()
        assert (trace.miscorrections[:, half] == is_wrong.sum(axis=1)).all()
        words, truth = decoded.transpose(0, 2, 1), truth.transpose(0, 2, 1)
    assert trace.miscorrections.any() == (algorithm == "ibdd") and trace.bit_errors.shape == (40, 8)


def test_the_first_half_iteration_makes_the_calls_that_each_algorithm_is_defined_by():
    _, sent, llrs = noisy_frames("64,51", 3, 1)
    rows = (llrs > 0).reshape(64, 64)
    decoded, ok = BCH(64, 51).decode(rows)
    unsolved, failed = (~ok | (decoded != rows).any(axis=1)).sum(), (~ok).sum()
    expected = dict.fromkeys(["ibdd", "anchor", "ibdd-sr"], unsolved)
    expected |= {"bmp-gmdd": unsolved + 2 * failed, "igmdd-sr": 3 * unsolved}
    expected |= dict.fromkeys(["tpd", "bmp-chase"], 64 * 2**4)
    for algorithm, calls in expected.items():
        assert Decoder("64,51", algorithm, llr_scale=1).trace(llrs, sent).bdd_calls[0, 0] == calls


@pytest.mark.parametrize("algorithm", ["tpd", "bmp-chase"])
@pytest.mark.parametrize("code", ["128,113x70,55", "32,26:interleaved:scrambled"])
def test_each_iteration_has_the_errors_of_a_decoder_that_stops_there(code, algorithm):
    _, sent, llrs = noisy_frames(code, 2.4, 20)
    trace = Decoder(code, algorithm, iterations=5, llr_scale=1).trace(llrs, sent)
    for count in range(1, 6):
        stopped = Decoder(code, algorithm, iterations=count, llr_scale=1).decode_soft(llrs)
        assert (trace.bit_errors[:, 2 * count - 1] == (stopped.codeword != sent).sum(axis=1)).all()


@pytest.mark.parametrize(
    ("code", "algorithm"),
    [
        (code, algorithm)
        for code in ("64,51", "31,21x16,11:aff3ct:crc16:scrambled", "64,51:staircase=4:scrambled")
        for algorithm in ALGORITHMS
        if find(algorithm).decodes(as_code(code))
    ],
)
def test_a_trace_ends_as_decode_does(code, algorithm):
    parts = [noisy_frames(code, level, 10, level) for level in (1, 2, 3, 4, 5, 20)]
    info, sent, llrs = map(np.concatenate, zip(*parts, strict=True))
    decoder = Decoder(code, algorithm, post_process="stair" not in code, threads=2)
    trace = decoder.trace(llrs, sent)
    result = decoder.decode(llrs, sent if algorithm == "ideal-ibdd" else None)
    info_errors, final = (result.bits != info).sum(axis=1), trace.bit_errors[:, -1]
    assert (final >= info_errors).all() and info_errors.any()
    if find(algorithm).has_test_bits:
        assert (final == (decoder.decode_soft(llrs).codeword != sent).sum(axis=1)).all()
    assert (trace.bdd_calls.sum(axis=1)[result.iterations > 0] > 0).all()
    if "stair" not in code:  # The last parity bits of a staircase may stay incorrect.
        assert ((final == 0) == (result.ok & (info_errors == 0))).all()
    for counts in vars(trace).values():
        assert counts.shape == trace.bit_errors.shape and not counts[-10:].any()


def test_ofec_counts_each_bit_once_for_each_visit():
    code = as_code("ofec=30")
    sent = code.encode(np.zeros(code.k))
    llrs = 8.0 * sent - 4
    # Three rows of a square cross three words of a later step, which is a stall pattern.
    llrs[[12 * 4096 + 16 * row + column for row in range(3) for column in range(3)]] *= -1
    trace = Decoder(code, "ibdd", iterations=3).trace(llrs, sent)
    assert trace.bit_errors.tolist() == [9] * 3 and trace.failures.tolist() == [6] * 3
    assert trace.bdd_calls.tolist() == [6] * 3 and not trace.miscorrections.any()


def test_a_staircase_counts_each_bit_once_for_each_visit():
    code = as_code("32,26:staircase=3")
    sent = code.encode(np.zeros(code.k))
    llrs = 8.0 * sent - 4
    # Two errors in each of two rows and two columns are a stall pattern.
    llrs[[256, 257, 272, 273]] *= -1
    trace = Decoder(code, "ibdd", iterations=3, passes=2).trace(llrs, sent)
    assert trace.bit_errors.tolist() == trace.failures.tolist() == [4] * 6
    assert trace.bdd_calls.tolist() == [4] * 6 and not trace.miscorrections.any()


@pytest.mark.parametrize(
    ("sent", "cause"),
    [(np.zeros(16), "sent must have"), (np.zeros((2, 64)), "sent has"), (None, "sent must hold")],
)
def test_sent_must_be_the_frames(sent, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        Decoder("8,4").trace(np.ones(64), sent)
