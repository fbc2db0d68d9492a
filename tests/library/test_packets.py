import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bmpgmdd import Decoder, ProductCode, StaircaseCode
from helpers import BLOCK_ALGORITHMS, random_bytes

CODES = ["32,26", "15,11x13,9", "64,51:interleaved", "9,8x31,21", "63,45x16,11:interleaved"]


def by_the_manual(name, data):
    """Encodes a packet as the manual defines it, from full frames in the plain layout."""
    code = ProductCode(name.split(":")[0])
    width, height = code.rows.n, code.columns.n
    order = np.arange(code.n)
    if "interleaved" in name:
        diagonal, step = np.divmod(order, height)
        rows = (diagonal * (diagonal + 1) // 2 % 16 + step) % height
        order = rows * width + (diagonal + rows * width // height) % width
    row, column = np.divmod(order, width)
    bits, parts = np.unpackbits(np.frombuffer(data, np.uint8)), []
    for first in range(0, len(bits), code.k):
        info = bits[first : first + code.k]
        frame = code.encode(np.pad(info, (0, code.k - len(info))))[order]
        is_filling = (column < code.rows.k) & (row * code.rows.k + column >= len(info))
        is_unsent = (row < code.columns.k) & (is_filling | (row * code.rows.k >= len(info)))
        parts.append(frame[~is_unsent])
    coded = np.concatenate(parts)
    return np.pad(coded, (0, -len(coded) % 8))


@given(
    name=st.sampled_from(CODES), data=st.binary(min_size=1, max_size=900), extra=st.integers(0, 7)
)
def test_a_packet_has_the_manuals_format_and_comes_back_whatever_follows_it(name, data, extra):
    coded = ProductCode(name).encode_packet(data)
    assert np.array_equal(coded, by_the_manual(name, data))
    result = Decoder(name).decode_packet(np.append(2.0 * coded - 1, np.ones(extra)))
    assert np.packbits(result.bits).tobytes() == data
    assert (result.ok, result.plausible, result.iterations, result.corrected) == (True, True, 0, 0)


def test_every_length_is_that_of_one_packet_or_is_refused():
    code, decoder = ProductCode("16,11"), Decoder("16,11")
    sizes = {len(code.encode_packet(bytes(size))) // 8: size for size in range(1, 50)}
    assert len(sizes) == 49
    for values in range(8 * max(sizes)):
        if values // 8 in sizes:
            assert len(decoder.decode_packet(-np.ones(values)).bits) == 8 * sizes[values // 8]
        else:
            with pytest.raises(ValueError, match=f"no packet of 16,11 has {values} code bits"):
                decoder.decode_packet(-np.ones(values))


def test_a_short_packet_costs_its_rows_and_the_parity_of_the_columns():
    assert len(ProductCode("256,239").encode_packet(bytes(20))) == 160 + 17 + 17 * 256 + 7


@pytest.mark.parametrize("algorithm", BLOCK_ALGORITHMS)
@pytest.mark.parametrize("size", [20, 406, 407, 1500])
def test_every_algorithm_corrects_packets_and_counts_it(algorithm, size, random):
    data = random_bytes(size)
    coded = ProductCode("64,57").encode_packet(data)
    soft = np.round(random.normal(2.0 * coded - 1, 0.36) * 30).astype(np.int8)
    result = Decoder("64,57", algorithm).decode_packet(soft)
    assert np.packbits(result.bits).tobytes() == data and result.plausible
    assert result.corrected == pytest.approx(np.sum((soft > 0) != coded), abs=1)


def test_the_unsent_bits_are_never_corrected():
    """Three errors put these columns one flip in an unsent row from a codeword."""
    code, decoder = ProductCode("64,57"), Decoder("64,57", "ibdd", iterations=1)
    soft = 2.0 * code.encode_packet(bytes(7)) - 1
    parity_rows = soft[63 : 63 + 7 * 64].reshape(7, 64)
    parity_rows[:3, :2] *= -1
    assert decoder.decode_packet(soft).corrected == 0


def test_a_short_packet_of_a_long_code_decodes_as_with_true_llrs(random):
    code, decoder, lost = ProductCode("256,247"), Decoder("256,247"), 0
    for seed in range(40):
        data = random_bytes(100, seed)
        soft = random.normal(2.0 * code.encode_packet(data) - 1, 0.56)
        lost += np.packbits(decoder.decode_packet(soft).bits).tobytes() != data
    assert lost <= 3


def test_one_bad_frame_makes_a_packet_bad(random):
    soft = 2.0 * ProductCode("32,26").encode_packet(bytes(300)) - 1
    soft[1024:2048] = random.normal(size=1024)
    result = Decoder("32,26").decode_packet(soft)
    assert not result.ok and not result.plausible and result.iterations == 10


@pytest.mark.parametrize(
    "data", [bytearray(b"ab"), memoryview(b"ab"), [97, 98], np.uint8([97, 98])]
)
def test_a_packet_may_be_any_sequence_of_bytes(data):
    assert np.array_equal(ProductCode("8,4").encode_packet(data), by_the_manual("8,4", b"ab"))


@pytest.mark.parametrize(
    ("code", "data", "cause"),
    [
        (ProductCode("32,26"), b"", "from 1 to 16777216, not 0"),
        (ProductCode("32,26"), bytes(2**24 + 1), "not 16777217"),
        (ProductCode("32,26"), "text", "must be bytes"),
        (ProductCode("32,26"), 5, "must be bytes"),
        (ProductCode("32,26"), [256], "0 to 255"),
        (ProductCode("dmr"), b"1", "another system"),
        (ProductCode("32,26:aff3ct"), b"1", "another system"),
        (ProductCode("32,26:q=3"), b"1", "another system"),
        (StaircaseCode("32,26"), b"1", "staircase"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_packet_is_refused(code, data, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        code.encode_packet(data)
