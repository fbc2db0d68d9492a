import pickle

import numpy as np
import pytest

import bmpgmdd
from bmpgmdd import BCH, Decoder, ProductCode
from flowgraphs import through
from gnuradio import bmpgmdd as blocks
from helpers import ALGORITHMS, cli, frames_lost, noisy_frames, random_bytes

CUBE = "32,26x32,26x4,3"
UNEVEN = "15,11x8,7x16,7"
DECODERS = ["ibdd", "tpd", "auto"]


def encoded_axis_by_axis(code, info):
    cube = info.reshape(-1, code.depth.k, code.columns.k, code.rows.k)
    for axis, component in (3, code.rows), (2, code.columns), (1, code.depth):
        cube = np.moveaxis(component.encode(np.moveaxis(cube, axis, -1)), -1, axis)
    return cube


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("(32,26)² x (4,3)", CUBE),
        ("16,11^3", "16,11x16,11x16,11"),
        ("8,4³:crc16:columns", "8,4x8,4x8,4:columns:crc16"),
    ],
)
def test_its_string_names_all_three_components(typed, name):
    code = ProductCode(typed)
    assert str(code) == name and code == ProductCode(name) == pickle.loads(pickle.dumps(code))


def test_its_parameters_are_the_products_of_its_components():
    code = ProductCode("32,26", depth=BCH(4, 3))
    assert (str(code), code.n, code.k, code.d, code.depth) == (CUBE, 4096, 2028, 32, BCH(4, 3))
    assert ProductCode("32,26").depth is None


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("8,4x8,4x8,4x8,4", "two or three dimensions"),
        ("1024,1013^3", "at most 2097152 bits"),
        ("8,4^3:aff3ct", "no layout but"),
        ("8,4^3:b=1", "no layout but"),
        ("16,11^3:staircase", "one component"),
    ],
)
def test_a_wrong_string_is_refused_with_the_cause(name, cause):
    with pytest.raises(ValueError, match=cause):
        Decoder(name, "auto")


@pytest.mark.parametrize("name", [CUBE, UNEVEN, "3,2x70,62x5,4"])
def test_it_encodes_the_rows_the_columns_and_the_depth(name, random):
    code = ProductCode(name)
    info = random.integers(0, 2, (3, code.k))
    cube = encoded_axis_by_axis(code, info)
    assert np.array_equal(code.encode(info), cube.reshape(3, -1))
    by_column = ProductCode(f"{name}:columns").encode(info)
    assert np.array_equal(by_column, cube.swapaxes(2, 3).reshape(3, -1))


@pytest.mark.parametrize("algorithm", ["tpd", "auto"])
@pytest.mark.parametrize(("name", "ebn0_db"), [(CUBE, 2.2), ("16,11^3", 1.5)])
def test_it_loses_under_one_frame_in_a_hundred(name, ebn0_db, algorithm):
    info, _, llrs = noisy_frames(name, ebn0_db, 1000)
    assert frames_lost(Decoder(name, algorithm).decode(llrs), info) <= 3


@pytest.mark.parametrize("algorithm", DECODERS)
@pytest.mark.parametrize("suffix", ["", ":columns", ":interleaved:crc16:scrambled"])
def test_it_decodes_soft_and_hard_input_in_any_layout(suffix, algorithm):
    info, sent, llrs = noisy_frames(UNEVEN + suffix, 9, 20)
    for hard_input, values in (False, llrs), (True, llrs > 0):
        result = Decoder(UNEVEN + suffix, algorithm, hard_input=hard_input).decode(values)
        assert np.array_equal(result.bits, info) and result.plausible.all()
        assert np.array_equal(result.corrected, ((llrs > 0) != sent).sum(axis=1))


@pytest.mark.parametrize("algorithm", sorted(set(ALGORITHMS) - set(DECODERS)))
def test_the_other_decoders_name_those_that_take_it(algorithm):
    with pytest.raises(ValueError, match="three-dimensional code; choose from ibdd, tpd, auto"):
        Decoder(CUBE, algorithm)


def test_what_needs_two_dimensions_says_so():
    with pytest.raises(ValueError, match="three-dimensional"):
        Decoder(CUBE, "tpd", post_process=True)
    assert "two-dimensional" in cli("floor", "--code", CUBE, "--algorithm", "tpd", status=2).errors


@pytest.mark.parametrize("name", ["15,11^3", "16,11^3", CUBE])
def test_noise_and_shifted_frames_are_not_plausible(name, random):
    code, decoder = ProductCode(name), Decoder(name, "auto")
    _, _, llrs = noisy_frames(code, 6, 21)
    assert not decoder.decode(random.standard_normal((20, code.n))).plausible.any()
    for shift in 1, code.rows.n, code.rows.n * code.columns.n:
        shifted = llrs.ravel()[shift:][: 20 * code.n].reshape(20, -1)
        assert not decoder.decode(shifted).plausible.any()


@pytest.mark.parametrize("suffix", ["", ":columns", ":interleaved:crc16"])
def test_packets_of_every_length_survive_noise(suffix, random):
    code = ProductCode("8,4x16,11x8,4" + suffix)
    decoder, lengths = Decoder(code, "auto"), []
    for size in range(1, 50):
        sent = code.encode_packet(random_bytes(size, size))
        result = decoder.decode_packet(2.0 * sent - 1 + 0.6 * random.standard_normal(sent.size))
        assert result.plausible and np.packbits(result.bits).tobytes() == random_bytes(size, size)
        lengths.append(sent.size)
    assert (np.diff(lengths) > 0).all()


def test_a_short_packet_leaves_out_the_empty_planes():
    # Its plane and the parity plane each send 8 bits, the 6 of their row, and 6 rows of parity.
    assert ProductCode(CUBE).encode_packet(b"x").size == 8 * -(-2 * (8 + 6 + 6 * 32) // 8)


def test_a_trace_has_three_steps_in_each_iteration():
    _, sent, llrs = noisy_frames(CUBE, 2.5, 20)
    decoder = Decoder(CUBE, "tpd", iterations=6)
    trace, result = decoder.trace(llrs, sent), decoder.decode(llrs)
    assert trace.bit_errors.shape == (20, 18)
    assert (np.diff(trace.bit_errors.sum(axis=0)[:6]) < 0).all()
    assert np.array_equal(trace.bit_errors[:, -1] == 0, result.ok)
    assert not trace.bdd_calls[:, 2::3].any() and trace.bdd_calls[:, :2].all()


def test_the_soft_output_ranks_the_wrong_decisions_low():
    _, sent, llrs = noisy_frames(CUBE, 1.3, 40)
    result = Decoder(CUBE, "tpd", llr_scale=1).decode_soft(llrs)
    is_wrong, sizes = result.codeword != sent, abs(result.posterior)
    assert np.array_equal(result.posterior > 0, result.codeword) and is_wrong.sum() > 1000
    assert sizes[is_wrong].mean() < sizes[~is_wrong].mean() / 3


def test_the_blocks_and_the_simulation_take_it():
    info, sent, llrs = noisy_frames(CUBE, 3, 8)
    assert np.array_equal(through(info, blocks.product_encoder(CUBE))[0], sent.ravel())
    assert np.array_equal(through(llrs, blocks.product_decoder(CUBE, "auto"))[0], info.ravel())
    weak, strong = bmpgmdd.ber(CUBE, "tpd", [0.5, 3], max_frames=20)
    assert (weak.frame_errors, strong.frame_errors) == (20, 0)


def test_it_crosses_the_radio_link():
    cli("tx", "-", "--code", CUBE, "--to", "air.sigmf-data", input=random_bytes(1000))
    assert cli("rx", "--from", "air.sigmf-data", "-o", "-").stdout == random_bytes(1000)
