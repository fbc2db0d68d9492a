import numpy as np
import pytest
from scipy.special import logsumexp

from bmpgmdd import llr
from flowgraphs import source
from gnuradio import blocks, bmpgmdd, gr
from symbols import SIGNALS, add_noise, gaussian


def exact(symbols, gains, variances, points):
    metrics = -(np.abs(symbols[:, None] - gains[:, None] * points) ** 2) / np.c_[variances]
    ones = np.arange(len(points)) >> np.arange(len(points).bit_length() - 1)[::-1, None] & 1 == 1
    return np.transpose(
        [logsumexp(metrics[:, one], axis=1) - logsumexp(metrics[:, ~one], axis=1) for one in ones]
    ).ravel()


def with_gains(symbols, gains, block, tags=()):
    graph, sink = gr.top_block(), blocks.vector_sink_f()
    graph.connect(source(symbols, tags), block, sink)
    graph.connect(source(gains.astype(np.complex64)), (block, 1))
    graph.run()
    return np.array(sink.data())


@pytest.mark.parametrize("name", ["qpsk", "8psk", "16qam", "64qam"])
def test_llrs_with_gains_and_variances_follow_the_exact_formula(name, random, each_target):
    points, gains = SIGNALS[name][0], gaussian(random, 1100)
    symbols = add_noise(random, gains * random.choice(points, 1100), 10)
    expected = pytest.approx(exact(symbols, gains, 0.1, points), rel=1e-4, abs=3e-3)
    assert with_gains(symbols, gains, bmpgmdd.llr_cf(points, 0.1, gains=True)) == expected
    variances = random.uniform(0.05, 2, 1100)
    for _ in each_target():
        assert llr(symbols, 0.1, points, gains=gains) == expected
    for given, used in ((gains, gains), (None, np.ones(1100))):
        assert llr(symbols, variances, points, gains=given) == pytest.approx(
            exact(symbols, used, variances, points), rel=1e-4, abs=3e-3
        )


@pytest.mark.parametrize(("name", "snr_db"), [("qpsk", 5), ("16qam", 15), ("64qam", 30)])
@pytest.mark.parametrize("size", [1e-4, 300])
def test_the_noise_is_estimated_beside_known_gains(name, snr_db, size, random):
    points, gains = SIGNALS[name][0], gaussian(random, 3000)
    symbols = size * add_noise(random, gains * random.choice(points, 3000), snr_db)
    block = bmpgmdd.llr_cf(points, gains=True)
    with_gains(symbols, size * gains, block)
    assert block.noise_variance() == pytest.approx(size**2 * 10 ** (-snr_db / 10), rel=0.15)


@pytest.mark.parametrize("gains", [30, 50, 70])
def test_the_block_ends_with_the_shorter_input_even_inside_a_packet(gains):
    block = bmpgmdd.llr_cf([-1, 1], 1, gains=True, length_tag="len")
    llrs = with_gains(np.ones(50, np.complex64), np.ones(gains), block, [(0, "len", 99)])
    assert llrs == pytest.approx([4] * min(50, gains), abs=0.01)


def test_real_bpsk_is_twice_the_gain_times_the_symbol_over_the_variance_of_its_carrier():
    values = llr([[1, -2, 3], [4, 5, 6]], [0.5, 2, np.inf], gains=[[1], [-3]])
    assert values == pytest.approx(np.array([[4, -2, 0], [-48, -15, 0]]), abs=1e-4)


def test_a_gain_that_is_zero_or_not_finite_gives_erasures():
    for variance in (0.1, None):
        llrs = llr(np.ones(4, complex), variance, SIGNALS["16qam"][0], gains=[0, np.nan, np.inf, 1])
        assert np.abs(llrs[:12]).max() < 1e-3 < np.abs(llrs[12:]).max()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"gains": [1, 2]}, "shape"),
        ({"noise_variance": [1, 0, 1]}, "positive"),
        ({"noise_variance": [1, np.nan, 1]}, "positive"),
        ({"gains": [1, 2, 3]}, "need their noise_variance"),
        ({"gains": [1j, 2, 3], "differential": True}, "no phase ambiguity"),
        ({"noise_variance": [1, 2, 3], "differential": True}, "one noise_variance"),
    ],
)
def test_what_does_not_fit_is_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        llr([1.0, 2, 3], **options)


def test_impulses_do_not_raise_the_noise_beside_known_gains(random):
    points, gains = SIGNALS["gray 16qam"][0], gaussian(random, 6000)
    symbols = add_noise(random, gains * random.choice(points, 6000), 15)
    symbols[::100] *= 10 ** random.uniform(1, 10, 60)
    block = bmpgmdd.llr_cf(points, gains=True)
    whole = with_gains(symbols, gains, block)
    assert block.noise_variance() == pytest.approx(10**-1.5, rel=0.15)
    cut = bmpgmdd.llr_cf(points, gains=True)
    cut.set_max_noutput_items(99)
    assert np.array_equal(whole, with_gains(symbols, gains, cut))
