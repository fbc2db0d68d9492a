import pickle

import numpy as np
import pytest

from bmpgmdd import BCH, Decoder, ProductCode, StaircaseCode
from bmpgmdd.reference._component import Component
from helpers import frames_lost, megabytes_grown, noisy_frames


@pytest.mark.parametrize(
    "component", ["256,239", "32,26", "50,37", "128,106-20", "4,3", "1024,1003"]
)
def test_a_column_of_each_block_and_a_row_of_the_next_are_a_word(component, each_target):
    code = StaircaseCode(component, 3)
    side, parity = code.component.n // 2, code.component.n - code.component.k
    info = np.random.default_rng(0).integers(0, 2, (3, side, side - parity))
    assert (code.k, code.n) == (info.size, 3 * side**2 + 2 * side * parity)
    for _ in each_target():
        frame = code.encode(info.ravel())
        whole = frame[: 3 * side**2].reshape(3, side, side)
        closing = np.pad(
            frame[3 * side**2 :].reshape(2, side, parity), [(0, 0), (0, 0), (side - parity, 0)]
        )
        blocks = np.concatenate([0 * whole[:1], whole, closing])
        words = np.concatenate([blocks[:-1].transpose(0, 2, 1), blocks[1:]], axis=2)
        assert (whole[:, :, : side - parity] == info).all()
        assert Component(code.component).has_all(words.reshape(-1, 2 * side)[:: 1 + side // 50])


def test_its_string_gives_the_same_code_back():
    code = StaircaseCode(BCH(64, 57), blocks=9)
    assert (str(code), code.blocks, code.component) == ("64,57:staircase=9", 9, BCH(64, 57))
    assert StaircaseCode(str(code)) == code == pickle.loads(pickle.dumps(Decoder(str(code)))).code
    assert (
        StaircaseCode("(256, 239) : Staircase")
        == StaircaseCode("256,239")
        != ProductCode("256,239")
    )


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: StaircaseCode("255,239"), "even length"),
        (lambda: StaircaseCode("8,4"), "k above n/2"),
        (lambda: StaircaseCode("256,239", 0), "from 1 to 2047 blocks"),
        (lambda: StaircaseCode("256,239", 2048), "from 1 to 2047 blocks"),
        (lambda: StaircaseCode("256,239:staircase=8", 9), "names its blocks"),
        (lambda: StaircaseCode("64,57x32,26"), "product of two"),
        (lambda: Decoder("64,57:staircase:interleaved"), "no layout"),
        (lambda: ProductCode("64,57:staircase"), "use StaircaseCode"),
        (lambda: Decoder("64,57:staircase", "tpd"), "does not decode a staircase"),
        (lambda: Decoder("64,57:staircase", "anchor"), "does not decode a staircase"),
        (lambda: Decoder("64,57:staircase", passes=0), "passes"),
    ],
)
def test_what_is_no_staircase_is_refused_with_the_cause(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


@pytest.mark.parametrize(
    ("algorithm", "ebn0_db"), [("ibdd", 4.95), ("bmp-gmdd", 4.28), ("bmp-chase", 3.48)]
)
def test_a_chain_decodes_where_the_product_code_loses_frames(algorithm, ebn0_db):
    info, _, llrs = noisy_frames(StaircaseCode("256,239"), ebn0_db, 4)
    result = Decoder(StaircaseCode("256,239"), algorithm).decode(llrs)
    assert frames_lost(result, info) == 0 and result.ok.all()
    info, _, llrs = noisy_frames("256,239", ebn0_db, 64)
    assert frames_lost(Decoder("256,239", algorithm).decode(llrs), info) > 0


@pytest.mark.parametrize(
    ("algorithm", "ebn0_db"), [("ibdd", 4.2), ("bmp-gmdd", 3.2), ("bmp-chase", 2)]
)
def test_errors_are_no_likelier_at_the_ends_than_in_the_middle(algorithm, ebn0_db):
    code = StaircaseCode("64,51", 16)
    info, _, llrs = noisy_frames(code, ebn0_db, 400)
    result = Decoder(code, algorithm).decode(llrs)
    errors = (result.bits != info).reshape(400, 16, -1).sum(axis=(0, 2))
    assert errors[6:10].mean() > 20
    assert max(errors[0], errors[-1]) < errors[6:10].mean()


def test_the_working_memory_does_not_follow_the_chain():
    script = """
import numpy as np, bmpgmdd
code = bmpgmdd.StaircaseCode("256,239", 1000)
soft, bits = np.full(code.n, -9, np.int8), np.ones(code.k, np.uint8)

def work():
    bmpgmdd.Decoder(code, "bmp-chase")._decoder.decode(soft, bits, None)
    assert not bits.any()
"""
    assert megabytes_grown(script) < 3
