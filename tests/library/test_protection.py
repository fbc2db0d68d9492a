"""The suffixes :crc16, :crc32 and :scrambled."""

import binascii
import pickle
import zlib

import numpy as np
import pytest

import bmpgmdd
from bmpgmdd import Decoder, ProductCode, StaircaseCode
from bmpgmdd._codes import as_code
from helpers import ALGORITHMS, frames_lost, noisy_frames, random_bytes

STRUCTURES = ["256,239", "64,57:interleaved", "dmr", "16,11x9,8:b=3:q=5", "32,21:staircase=4"]


def bits_of(data):
    return np.unpackbits(np.frombuffer(data, np.uint8))


def crc_of(data, width):
    """Computes the CRC with the standard library. zlib reads the lowest bit first, and inverts."""
    if width == 16:
        return binascii.crc_hqx(data, 0xFFFF).to_bytes(2, "big")
    mirrored = np.packbits(bits_of(data), bitorder="little").tobytes()
    crc = (zlib.crc32(mirrored) ^ 0xFFFFFFFF).to_bytes(4, "little")
    return np.packbits(bits_of(crc), bitorder="little").tobytes()


def prbs(first, count):
    state, bits = 0xFFFFFFFF, []
    for _ in range(first + count):
        bits.append(state & 1)
        state = state >> 1 ^ (0xEDB88320 if state & 1 else 0)
    return np.uint8(bits[first:])


@pytest.mark.parametrize(("width", "check"), [(16, "29b1"), (32, "0376e6e7")])
@pytest.mark.parametrize("name", ["128,120", "512,502x512,484", "32,26:staircase=4"])
def test_the_crc_fills_the_end_of_the_information_bits(name, width, check):
    assert crc_of(b"123456789", width).hex() == check
    plain, code = as_code(name), as_code(f"{name}:crc{width}")
    data = random_bytes(code.k // 8)
    assert (code.n, code.k) == (plain.n, plain.k - width)
    assert np.array_equal(
        code.encode(bits_of(data)), plain.encode(bits_of(data + crc_of(data, width)))
    )


@pytest.mark.parametrize("name", STRUCTURES)
def test_the_sent_bits_are_xored_with_the_prbs(name):
    info, sent, _ = noisy_frames(name, 0, 2)
    code = as_code(f"{name}:scrambled")
    assert np.array_equal(code.encode(info), sent ^ prbs(8192, code.n))


@pytest.mark.parametrize("layout", ["", ":interleaved"])
def test_each_frame_of_a_packet_has_its_own_crc_and_starts_the_scrambler_again(layout):
    plain, code = (ProductCode(f"32,26x13,12{layout}{s}") for s in ("", ":crc16:scrambled"))
    parts = random_bytes(37), b"rest"
    expected = plain.encode_packet(b"".join(part + crc_of(part, 16) for part in parts))
    sent = plain.n + 48 + 2 * 6 + 32
    expected[:sent] ^= np.resize(prbs(8192, plain.n), sent)
    assert np.array_equal(code.encode_packet(b"".join(parts)), expected)


@pytest.mark.parametrize("width", [16, 32])
def test_a_packet_of_any_length_has_the_right_crc_and_is_ok(width):
    plain, code = ProductCode("256,239"), ProductCode(f"256,239:crc{width}")
    for size in [*range(1, 40), 899, 900, 901, 1535, 1536, 1537]:
        data = random_bytes(size)
        assert np.array_equal(
            code.encode_packet(data), plain.encode_packet(data + crc_of(data, width))
        )
    code = ProductCode(f"16,11:crc{width}:scrambled")
    decoder = Decoder(code)
    for size in range(1, 120):
        assert decoder.decode_packet(2.0 * code.encode_packet(random_bytes(size)) - 1).plausible


@pytest.mark.parametrize("name", ["8,7:crc32", "6,5:crc16", "15,11x7,4:crc32"])
def test_a_frame_with_fewer_data_bits_than_its_crc_is_ok(name):
    info, _, llrs = noisy_frames(name, 25, 20)
    result = Decoder(name, "tpd").decode(llrs)
    assert np.array_equal(result.bits, info) and result.ok.all()


@pytest.mark.parametrize("name", ["64,57", "32,21:staircase=4"])
def test_a_right_crc_keeps_a_frame_plausible_whose_row_was_overwritten(name):
    for suffix in ("", ":crc32"):
        _, _, llrs = noisy_frames(name + suffix, 14, 1)
        llrs[0, :14] *= -1
        result = Decoder(name + suffix, "ibdd").decode(llrs)
        assert result.ok and result.plausible == bool(suffix)


def test_suffixes_combine_in_any_order_and_survive_a_pickle():
    code = ProductCode("32,26:Scrambled:crc32:interleaved")
    assert str(code) == "32,26:interleaved:crc32:scrambled"
    chain = StaircaseCode("32,26:crc16:staircase=4")
    assert str(chain) == "32,26:staircase=4:crc16"
    assert pickle.loads(pickle.dumps([code, chain])) == [code, chain]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ProductCode("32,26:crc8"), "crc16 or crc32"),
        (lambda: ProductCode("32,26:crc16:crc32"), "one CRC"),
        (lambda: ProductCode("8,4:crc16"), "leaves none of the 16"),
        (lambda: ProductCode("32,26:crc16", "32,26"), "whole code"),
        (lambda: StaircaseCode("32,26:scrambled", 4), "whole code"),
    ],
)
def test_a_suffix_that_cannot_work_is_refused(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_decodes_floats_bytes_and_hard_bits(algorithm, each_target):
    code = "40,27x15,7:interleaved:crc16:scrambled"
    info, sent, llrs = noisy_frames(code, 8, 10)
    genie = sent if algorithm == "ideal-ibdd" else None
    for _ in each_target():
        for options, values in (
            ({"threads": 2}, llrs),
            ({"positive_bit": 0}, np.int8(-2 * llrs)),
            ({"hard_input": True}, llrs > 0),
        ):
            result = Decoder(code, algorithm, **options).decode(values, genie)
            assert np.array_equal(result.bits, info) and result.plausible.all()


@pytest.mark.parametrize("name", STRUCTURES)
def test_shifted_inverted_and_constant_inputs_are_not_ok(name, random):
    code = as_code(f"{name}:crc32:scrambled")
    info = np.zeros(code.k, np.uint8)
    info[:8] = 1
    y, decoder = random.normal(2.0 * code.encode(info) - 1, 0.2), Decoder(code, "auto")
    wrong = [np.roll(y, shift) for shift in (-256, -16, -1, 1, 2, 64)]
    wrong += [-y, np.ones(code.n), -np.ones(code.n), np.zeros(code.n)]
    assert decoder.decode(y).plausible and not decoder.decode(wrong).ok.any()


@pytest.mark.parametrize("name", ["16,11:crc16:scrambled", "64,57:interleaved:crc32:scrambled"])
def test_a_packet_that_is_cut_off_is_ok_only_if_it_is_right(name, random):
    code, decoder, outcomes = ProductCode(name), Decoder(name, "auto"), set()
    for size in random.integers(1, 500, 150):
        data = random.bytes(size)
        y = random.normal(2.0 * code.encode_packet(data) - 1, 0.3)
        y[-random.integers(1, 80) :] = random.choice([0, -1, 1])
        result = decoder.decode_packet(y)
        outcomes.add((bool(result.ok), np.packbits(result.bits).tobytes() == data))
    assert {(True, True), (False, False)} <= outcomes and (True, False) not in outcomes


def test_a_codeword_with_a_wrong_crc_goes_on_to_the_next_attempt():
    """On this code `auto` tries bmp-chase after tpd, which often ends on a wrong codeword."""
    info, _, llrs = noisy_frames("15,7x16,15:crc32", 2.5, 4000)
    unchecked = Decoder("15,7x16,15", "auto").decode(llrs)
    wrong = unchecked.ok & (unchecked.bits[:, :-32] != info).any(axis=1)
    checked = Decoder("15,7x16,15:crc32", "auto").decode(llrs)
    assert np.array_equal(checked.bits[checked.ok], info[checked.ok])
    assert checked.ok[wrong].sum() > 10


def test_ber_counts_the_data_bits_at_their_own_rate():
    code = "16,11:crc32:scrambled"
    info, _, llrs = noisy_frames(code, 3.2, 4000)
    lost = frames_lost(Decoder(code, "tpd").decode(llrs), info)
    for flowgraph in (False, True):
        (point,) = bmpgmdd.ber(
            code, "tpd", 3.2, frame_errors=4000, max_frames=4000, flowgraph=flowgraph
        )
        assert lost > 100 and point.frame_errors == pytest.approx(lost, rel=0.3)
