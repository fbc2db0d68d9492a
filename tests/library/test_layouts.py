import pickle

import numpy as np
import pytest

from bmpgmdd import BCH, Decoder, ProductCode, llr
from gnuradio import digital
from helpers import ALGORITHMS, frames_lost, noisy_frames

INTERLEAVED = ProductCode("256,239:interleaved")


def random_info(code, count):
    return np.random.default_rng(0).integers(0, 2, (count, code.k), dtype=np.uint8)


def documented_order(width, height):
    """The row and the column of each bit on the wire, as the manual gives them."""
    diagonal, step = np.divmod(np.arange(width * height), height)
    row = (diagonal * (diagonal + 1) // 2 % 16 + step) % height
    return row, (diagonal + row * width // height) % width


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("DMR", "dmr"),
        ("dmr : Interleaved", "dmr:interleaved"),
        ("(128,113)²:interleaved:aff3ct", "128,113:aff3ct:interleaved"),
        ("256,239@0x171:aff3ct", "256,239:aff3ct"),
        ("256,239@0x11d:aff3ct", "256,239@0x11d:aff3ct"),
        ("27,26x16,11:Q=3:b=9", "27,26x16,11:b=9:q=3"),
        ("32,26:b=0:q=0", "32,26"),
        ("1024,1023-24", "1000,999"),
    ],
)
def test_a_layout_is_part_of_a_codes_name(typed, name):
    code = ProductCode(typed)
    assert str(code) == name
    assert ProductCode(name) == code == pickle.loads(pickle.dumps(code))


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("32,26:random", "after a colon"),
        ("32,26:", "after a colon"),
        ("32,26:b=27", "at most the 26"),
        ("8,4:b=4:q=12", "none of the 16"),
        ("8,4:b=1:q=2147483647", "none of the 16"),
        ("32,26:aff3ct:q=1", "gr-fec's"),
        ("dmr:aff3ct", "both"),
        ("dmr-long-lc", "dmr-embedded-lc, dmr-short-lc"),
        ("dmr:columns", "its own order"),
        ("32,26:columns:interleaved", "one order"),
        (":interleaved", "cannot read"),
    ],
)
def test_a_wrong_layout_is_refused_with_the_cause(name, cause):
    with pytest.raises(ValueError, match=cause):
        ProductCode(name)


def test_a_component_has_no_layout():
    with pytest.raises(ValueError, match="whole code"):
        ProductCode("32,26:interleaved", "16,11")


@pytest.mark.parametrize("name", ["256,239", "31,21x128,113", "100,85x7,4", "3,2"])
def test_the_interleaver_has_its_documented_order(name):
    code = ProductCode(name)
    info = random_info(code, 20)
    row, column = documented_order(code.rows.n, code.columns.n)
    plain = code.encode(info).reshape(20, code.columns.n, code.rows.n)
    assert (ProductCode(f"{name}:interleaved").encode(info) == plain[:, row, column]).all()


@pytest.mark.parametrize(("width", "height"), [(256, 256), (255, 255), (256, 64), (64, 256)])
def test_that_order_spreads_runs_and_the_bits_of_a_symbol(width, height):
    for line, count in zip(documented_order(width, height), (height, width), strict=True):
        for start in range(0, width * height - 1300, 777):
            assert np.bincount(line[start : start + 1300]).max() < 1300 / count + 1 + max(
                1, height / width
            )
        for bits in (2, 3, 4, 6, 8):
            shares = np.bincount(line[::bits], minlength=count) * bits * count / len(line)
            assert shares.min() > 0.4 and shares.max() < 1.6


def test_interleaved_frames_tolerate_an_erased_run_of_two_percent_anywhere():
    info, _, llrs = noisy_frames(INTERLEAVED, 12, 100)
    run = round(0.02 * INTERLEAVED.n)
    for frame, start in zip(llrs, np.linspace(0, INTERLEAVED.n - run, 100, dtype=int), strict=True):
        frame[start : start + run] = 0
    assert frames_lost(Decoder(INTERLEAVED).decode(llrs), info) == 0


def test_interleaved_frames_survive_gnu_radios_16qam():
    points = np.array(digital.constellation_16qam().points())
    info = random_info(INTERLEAVED, 200)
    symbols = points[INTERLEAVED.encode(info).reshape(200, -1, 4) @ [8, 4, 2, 1]]
    variance = np.mean(np.abs(points) ** 2) / (4 * INTERLEAVED.rate * 10**0.94)
    noise = np.random.default_rng(1).normal(0, (variance / 2) ** 0.5, (*symbols.shape, 2)) @ [1, 1j]
    result = Decoder(INTERLEAVED).decode(llr(symbols + noise, variance, points))
    assert frames_lost(result, info) <= 1


@pytest.mark.parametrize(
    ("n", "k", "polynomial"), [(16, 11, 0x13), (31, 21, 0x25), (128, 113, 0x83), (256, 239, 0x171)]
)
def test_aff3cts_frames_have_the_low_degrees_first(n, k, polynomial):
    code, generator = ProductCode(f"{n},{k}:aff3ct"), BCH(n, k, polynomial).generator
    cyclic = n - (n % 2 == 0)
    (info,) = random_info(code, 1)
    frame = code.encode(info).reshape(n, n)
    assert (frame[cyclic - k : cyclic, cyclic - k : cyclic].ravel() == info).all()
    for word in (*frame, *frame.T):
        rest = sum(int(bit) << degree for degree, bit in enumerate(word[:cyclic]))
        while rest.bit_length() >= generator.bit_length():
            rest ^= generator << rest.bit_length() - generator.bit_length()
        assert rest == 0 and (cyclic == n or word.sum() % 2 == 0)


def dmr_bursts(info, reserved):
    """Encodes DMR bursts with the parity checks of ETSI TS 102 361-1, annex B."""
    checks = [
        [0, 1, 2, 3, 5, 7, 8],
        [1, 2, 3, 4, 6, 8, 9],
        [2, 3, 4, 5, 7, 9, 10],
        [0, 1, 2, 4, 6, 7, 10],
    ]
    count = len(info)
    matrix = np.c_[np.tile(reserved[1:], (count, 1)), info].reshape(count, 9, 11)
    matrix = np.dstack([matrix, *(matrix[:, :, check].sum(axis=2) % 2 for check in checks)])
    # The columns' code is the same without its first two bits.
    below = [matrix[:, [i - 2 for i in check if i >= 2]].sum(axis=1) % 2 for check in checks]
    bits = np.column_stack([np.full(count, reserved[0]), matrix.reshape(count, -1), *below])
    bursts = np.empty_like(bits)
    bursts[:, 181 * np.arange(196) % 196] = bits
    return bursts


def test_dmr_is_the_standards_bptc():
    code = ProductCode("dmr")
    info = random_info(code, 50)
    assert (code.n, code.k) == (196, 96)
    assert (code.encode(info) == dmr_bursts(info, [0, 0, 0, 0])).all()


@pytest.mark.parametrize("algorithm", ["ibdd", "bmp-gmdd", "tpd"])
def test_reserved_bits_that_arrive_set_do_not_lose_a_dmr_message(algorithm):
    info = random_info(ProductCode("dmr"), 196)
    values = (2.0 * dmr_bursts(info, [1, 1, 1, 1]) - 1) * (1 - 1.5 * np.eye(196))
    result = Decoder("dmr", algorithm).decode(values)
    assert result.ok.all() and frames_lost(result, info) == 0


def test_known_zeros_are_certain_whatever_arrives():
    code = ProductCode("16,11:b=4:q=40")
    info = random_info(code, 5)
    values = 4.0 * code.encode(info) - 2
    values[:, :7] = values[:, 12:23] = values[:, 28:39] = 9
    result = Decoder(code, "ibdd").decode(values)
    assert frames_lost(result, info) == 0 and not result.iterations.any()


@pytest.mark.parametrize("algorithm", ["bmp-gmdd", "igmdd-sr", "tpd", "bmp-chase"])
@pytest.mark.parametrize("code", ["27,26x15,10-4:b=9:q=3", "5,4", "dmr:interleaved"])
def test_a_frame_decodes_the_same_whatever_came_before(algorithm, code):
    llrs, decoder = noisy_frames(code, 1, 3000)[2], Decoder(code, algorithm)
    assert (decoder.decode(llrs).bits == decoder.decode(llrs[::-1]).bits[::-1]).all()


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_two_parity_checks_need_a_decoder_that_weighs_its_bits(algorithm):
    if algorithm in ("ibdd", "ideal-ibdd", "anchor", "ibdd-sr"):
        with pytest.raises(ValueError, match="use tpd"):
            Decoder("9,8", algorithm)
        return
    info, _, llrs = noisy_frames("9,8", 6.5, 2000)
    uncoded = ((llrs.reshape(-1, 9, 9)[:, :8, :8].reshape(-1, 64) > 0) != info).any(axis=1)
    assert frames_lost(Decoder("9,8", algorithm).decode(llrs), info) < uncoded.sum() / 5


@pytest.mark.parametrize("name", ["256,239", "31,21x128,113", "100,85x7,4", "3,2"])
def test_columns_sends_the_transposed_matrix(name):
    code = ProductCode(name)
    info = random_info(code, 5)
    matrices = code.encode(info).reshape(5, code.columns.n, code.rows.n)
    sent = ProductCode(f"{name}:columns").encode(info)
    assert np.array_equal(sent, matrices.swapaxes(1, 2).reshape(5, -1))
    assert np.array_equal(Decoder(f"{name}:columns").decode(2.0 * sent - 1).bits, info)


@pytest.mark.parametrize(
    ("name", "row_code", "height", "sent_at"),
    [
        ("dmr-embedded-lc", BCH(16, 11, 0x13), 8, lambda row, column: 8 * column + row),
        ("dmr-short-lc", BCH(31, 26, 0x25).shorten(14), 4, lambda row, column: 4 * column + row),
        ("dmr-single-burst", BCH(16, 11, 0x13), 2, lambda row, j: (2 * j + 17 * row) % 32),
    ],
)
def test_dmrs_short_codes_have_their_documented_order(name, row_code, height, sent_at):
    code = ProductCode(name)
    info = random_info(code, 50)
    rows = row_code.encode(info.reshape(50, height - 1, -1))
    matrices = np.concatenate([rows, rows.sum(axis=1, keepdims=True) % 2], axis=1)
    sent = code.encode(info)
    assert str(code) == name
    assert np.array_equal(sent[:, sent_at(*np.indices(matrices.shape[1:]))], matrices)
    received = 2.0 * sent - 1
    received[:, 5] *= -0.5
    assert np.array_equal(Decoder(code, "auto").decode(received).bits, info)
