import numpy as np
import pytest
from scipy.special import logsumexp

import bmpgmdd
from flowgraphs import through, wait_until
from gnuradio import blocks, digital, gr
from gnuradio import bmpgmdd as gr_bmpgmdd

CONSTELLATIONS = {
    "bpsk": digital.constellation_bpsk,
    "qpsk": digital.constellation_qpsk,
    "8psk": digital.constellation_8psk,
    "16qam": digital.constellation_16qam,
    "64qam": lambda: digital.qam_constellation(64, False, "gray"),
}


def noisy(points, variance, count, amplitude=1):
    random = np.random.default_rng(0)
    noise = random.normal(0, (variance / 2) ** 0.5, (count, 2)) @ [1, 1j]
    return (amplitude * random.choice(points, count) + noise).astype(np.complex64)


def exact(symbols, points, variance):
    metrics = -(np.abs(symbols[:, None].astype(complex) - points) ** 2) / variance
    ones = np.arange(len(points)) >> np.arange(len(points).bit_length() - 1)[::-1, None] & 1 == 1
    return np.transpose(
        [logsumexp(metrics[:, one], axis=1) - logsumexp(metrics[:, ~one], axis=1) for one in ones]
    ).ravel()


@pytest.mark.parametrize("name", CONSTELLATIONS)
@pytest.mark.parametrize("variance", [0.002, 0.3])
def test_llrs_follow_the_exact_formula(name, variance, each_target):
    constellation = CONSTELLATIONS[name]()
    symbols = noisy(constellation.points(), variance, 501)
    expected = pytest.approx(exact(symbols, constellation.points(), variance), rel=1e-4, abs=2e-3)
    assert (
        through(symbols, gr_bmpgmdd.llr_cf(constellation, variance), out=np.float32)[0] == expected
    )
    for _ in each_target():
        assert bmpgmdd.llr(symbols, variance, constellation) == expected


@pytest.mark.parametrize(
    "constellation",
    [*(make() for make in CONSTELLATIONS.values()), digital.psk_constellation(8, "gray", True)],
)
def test_signs_give_back_the_bits_that_gnu_radio_modulated(constellation):
    bits = constellation.bits_per_symbol()
    labels = np.arange(2**bits)
    mapped = (
        np.array(constellation.pre_diff_code()) if constellation.apply_pre_diff_code() else labels
    )
    llrs = bmpgmdd.llr(np.array(constellation.points())[mapped], 0.001, constellation)
    assert ((llrs.reshape(-1, bits) > 0) @ 2 ** np.arange(bits)[::-1] == labels).all()


@pytest.mark.parametrize("name", CONSTELLATIONS)
@pytest.mark.parametrize("variance", [None, 1, 1e-6])
def test_the_llrs_of_silence_are_never_plausible(name, variance):
    llrs = bmpgmdd.llr(np.zeros(2000, complex), variance, CONSTELLATIONS[name]())
    for code in ("8,4", "16,7", "dmr", "32,26", "32,21:staircase=2"):
        decoder = bmpgmdd.Decoder(code, "auto")
        assert not decoder.decode(llrs[: decoder.code.n]).plausible


def test_real_bpsk_is_twice_the_symbol_over_the_variance():
    symbols = np.float32([[-1, 0.25], [0, 3]])
    assert bmpgmdd.llr(symbols, 0.5).tolist() == [[-4, 1], [0, 12]]
    assert through(symbols, gr_bmpgmdd.llr_ff(0.5), out=np.float32)[0].tolist() == [-4, 1, 0, 12]


@pytest.mark.parametrize(
    ("name", "snr_db"), [("bpsk", 4), ("qpsk", 7), ("8psk", 12), ("16qam", 13), ("64qam", 20)]
)
@pytest.mark.parametrize("amplitude", [1e-3, 50])
def test_amplitude_and_variance_are_estimated(name, snr_db, amplitude):
    points = np.array(CONSTELLATIONS[name]().points())
    variance = amplitude**2 * np.mean(np.abs(points) ** 2) / 10 ** (snr_db / 10)
    block = gr_bmpgmdd.llr_cf(points)
    through(noisy(points, variance, 9000, amplitude), block, out=np.float32)
    assert block.amplitude() == pytest.approx(amplitude, rel=0.03)
    assert block.noise_variance() == pytest.approx(variance, rel=0.1)


@pytest.mark.parametrize("count", [3000, 30000])
def test_estimated_llrs_do_not_depend_on_how_the_stream_is_cut(count):
    symbols = 7 * noisy([-1, 1], 0.4, count).real
    symbols[5] = np.nan
    whole, _ = through(symbols, gr_bmpgmdd.llr_ff(), out=np.float32)
    cut, _ = through(symbols, gr_bmpgmdd.llr_ff(), out=np.float32, max_items=333)
    assert np.array_equal(whole, cut, equal_nan=True)
    assert whole[6:] == pytest.approx(symbols[6:] / 7 * 10, rel=0.1)
    assert bmpgmdd.llr(symbols)[6:] == pytest.approx(symbols[6:] / 7 * 10, rel=0.1)


@pytest.mark.parametrize("name", ["real", "qpsk", "8psk"])
@pytest.mark.parametrize("max_items", [1, 10**6])
def test_bytes_are_the_llrs_in_eighths(name, max_items):
    points = [-1, 1] if name == "real" else CONSTELLATIONS[name]().points()
    symbols = noisy(points, 0.4, 1500)
    if name == "real":
        symbols, block = symbols.real, gr_bmpgmdd.llr_ff(0.2, int8_output=True)
        llrs = 10 * symbols
    else:
        block, llrs = gr_bmpgmdd.llr_cf(points, 0.4, int8_output=True), exact(symbols, points, 0.4)
    given = through(symbols, block, out=np.uint8, max_items=max_items)[0].view(np.int8)
    assert given == pytest.approx(np.clip(8 * llrs, -127, 127), abs=0.52)


def test_the_largest_constellation_is_exact_in_any_order():
    grid = np.arange(-31, 32, 2) / 26
    points = np.random.default_rng(0).permutation(np.add.outer(grid, 1j * grid).ravel())
    symbols = noisy(points, 0.01, 100)
    assert bmpgmdd.llr(symbols, 0.01, points) == pytest.approx(
        exact(symbols, points, 0.01), abs=0.01
    )


@pytest.mark.parametrize("name", CONSTELLATIONS)
@pytest.mark.parametrize("gain", [1e-30, 1e30])
def test_estimated_llrs_are_the_same_at_any_gain_and_zero_where_a_symbol_is_not_finite(name, gain):
    points = np.array(CONSTELLATIONS[name]().points())
    symbols = noisy(points, np.mean(np.abs(points) ** 2) / 100, 3000)
    symbols[:2] = np.nan, complex(1, np.inf)
    with np.errstate(invalid="ignore"):
        llrs = bmpgmdd.llr(symbols * np.float32(gain), None, points).reshape(3000, -1)
    assert not llrs[:2].any()
    assert llrs.ravel() == pytest.approx(bmpgmdd.llr(symbols, None, points), rel=0.02, abs=0.02)


@pytest.mark.parametrize(("gain", "snr_db"), [(1, 13), (1.2, 13), (30, 13), (1, 30), (0.01, 25)])
def test_the_estimate_follows_a_change_within_three_windows(gain, snr_db):
    points = np.array(CONSTELLATIONS["16qam"]().points())
    energy = np.mean(np.abs(points) ** 2)
    variance = gain**2 * energy / 10 ** (snr_db / 10)
    symbols = [noisy(points, energy / 50, 20000), noisy(points, variance, 3 * 8192, gain)]
    block = gr_bmpgmdd.llr_cf(points)
    through(np.concatenate(symbols), block, out=np.float32)
    assert block.amplitude() == pytest.approx(gain, rel=0.03)
    assert block.noise_variance() == pytest.approx(variance, rel=0.1)


def test_tags_follow_their_symbol_even_one_llr_at_a_time():
    symbols = noisy(digital.constellation_8psk().points(), 0.1, 50)
    block = gr_bmpgmdd.llr_cf(digital.constellation_8psk(), 0.1)
    llrs, tags = through(symbols, block, out=np.float32, tags=[(7, "mark")], max_items=1)
    assert (len(llrs), tags) == (150, [(21, "mark", True)])


def test_the_variance_can_be_set_while_running():
    graph, block, probe = gr.top_block(), gr_bmpgmdd.llr_ff(1), blocks.probe_signal_f()
    graph.connect(blocks.vector_source_f([1.0] * 999, True), block, probe)
    graph.start()
    try:
        for variance, llr in ((1, 2), (0.5, 4), (None, pytest.approx(2e6, rel=0.01)), (4, 0.5)):
            block.set_noise_variance(variance)
            wait_until(lambda llr=llr: probe.level() == llr)
        with pytest.raises(ValueError, match="positive"):
            block.set_noise_variance(0)
    finally:
        graph.stop()
        graph.wait()


def test_the_manuals_ways_round_the_symbol_map_match_the_constellation_encoder():
    def is_right(symbol_map, take=lambda constellation: constellation):
        points = [-1 - 1j, -1 + 1j, 1 + 1j, 1 - 1j]
        made = digital.constellation_calcdist(points, symbol_map, 4, 1).base()
        chain = digital.constellation_encoder_bc(made), gr_bmpgmdd.llr_cf(take(made), 0.1)
        llrs, _ = through(np.arange(4, dtype=np.uint8), *chain, out=np.float32)
        return list(llrs > 0) == [0, 0, 0, 1, 1, 0, 1, 1]

    assert not is_right([0, 1, 3, 2])
    assert is_right([]) and is_right([0, 1, 3, 2], lambda made: made.points())
