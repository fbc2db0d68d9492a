"""Real symbols with several levels, and with a DC offset."""

import numpy as np
import pytest

from bmpgmdd import Decoder, ProductCode, llr
from flowgraphs import logs_of, through
from gnuradio import bmpgmdd
from symbols import gaussian, modulate

CODE = ProductCode("32,26")
# Each entry has the levels, and a standard deviation of the noise at which the code has almost no
# frame errors.
LEVELS = {
    "bpsk": ([-1, 1], 0.4),
    "on-off": ([0, 1], 0.2),
    "4fsk": ([1, 3, -1, -3], 0.45),
    "pam8": ([-7, -5, -1, -3, 7, 5, 1, 3], 0.45),
}


def received(name, random, frames=8, ones=0.5):
    levels, deviation = LEVELS[name]
    info = (random.random((frames, CODE.k)) < ones).astype(np.uint8)
    return info, random.normal(modulate(CODE.encode(info), levels), deviation)


def llrs_of(symbols, *arguments, tags=(), **options):
    block = bmpgmdd.llr_ff(*arguments, **options)
    return through(np.float32(symbols), block, out=np.float32, tags=tags)[0]


def decodes(llrs, info):
    frames = llrs[: len(info) * CODE.n].reshape(-1, CODE.n)
    return np.array_equal(Decoder(CODE, "tpd").decode(frames).bits, info)


def test_the_llrs_of_levels_follow_the_formula_for_real_noise():
    symbols = np.linspace(-4, 4, 30)
    a, b, c, d = (-((symbols - level) ** 2) / (2 * 0.3) for level in (1, 3, -1, -3))
    add = np.logaddexp
    exact = np.ravel([add(c, d) - add(a, b), add(b, d) - add(a, c)], "F")
    assert llrs_of(symbols, 0.3, levels=[1, 3, -1, -3]) == pytest.approx(exact, abs=0.01)
    assert llrs_of(symbols, 0.5, levels=[2, -2]) == pytest.approx(-8 * symbols)


@pytest.mark.parametrize("name", LEVELS)
@pytest.mark.parametrize("gain", [0.003, 40])
def test_the_amplitude_and_the_real_variance_are_found_at_any_gain(name, gain, random):
    (levels, deviation), (info, symbols) = LEVELS[name], received(name, random)
    block = bmpgmdd.llr_ff(levels=levels)
    assert decodes(through(np.float32(gain * symbols), block, out=np.float32)[0], info)
    assert block.amplitude() == pytest.approx(gain, rel=0.04)
    assert block.noise_variance() == pytest.approx((gain * deviation) ** 2, rel=0.2)


@pytest.mark.parametrize("name", ["4fsk", "pam8"])
@pytest.mark.parametrize("across", [0, 0.45])
def test_complex_points_on_a_line_decode_whatever_the_noise_across_it(name, across, random):
    info, symbols = received(name, random)
    symbols = symbols + 1j * random.normal(0, across, len(symbols))
    for turn in (1, np.exp(2j)):
        assert decodes(llr(0.07 * turn * symbols, None, turn * np.array(LEVELS[name][0])), info)


@pytest.mark.parametrize("name", LEVELS)
@pytest.mark.parametrize("ones", [0.5, 0.03, 0.97])
def test_an_offset_is_removed_from_balanced_and_unbalanced_data(name, ones, random):
    (levels, deviation), (info, symbols) = LEVELS[name], received(name, random, ones=ones)
    assert decodes(llrs_of(0.1 * symbols - 2, levels=levels, remove_dc=True), info)
    assert decodes(llrs_of(symbols + 0.8, deviation**2, levels=levels, remove_dc=True), info)


@pytest.mark.parametrize("name", ["bpsk", "4fsk"])
def test_each_burst_and_each_packet_has_its_own_offset(name, random):
    info, symbols = received(name, random)
    bursts = symbols.reshape(8, -1) + random.uniform(-2, 2, (8, 1))
    options, length = {"levels": LEVELS[name][0], "remove_dc": True}, bursts.shape[1]
    tags = [(length * i, "len", length) for i in range(8)]
    assert decodes(llrs_of(bursts, tags=tags, length_tag="len", **options), info)
    # A discriminator's output is louder without a signal.
    llrs = llrs_of(np.hstack([random.normal(0, 8, (8, 700)), bursts]), **options)
    assert decodes(llrs.reshape(8, -1)[:, -CODE.n :].ravel(), info)


def test_missing_samples_stay_erasures_when_an_offset_is_removed(random):
    info, symbols = received("bpsk", random)
    symbols += 3
    symbols[100::50], symbols[101], symbols[102] = 0, np.nan, np.inf
    llrs = llrs_of(symbols, remove_dc=True)
    assert not llrs[100::50].any() and not llrs[101:103].any() and decodes(llrs, info)


def test_impulses_move_neither_the_offset_nor_the_scale(random):
    _, symbols = received("4fsk", random, frames=20)
    is_hit = random.random(len(symbols)) < 0.01
    impulses = is_hit * 10 ** random.uniform(1.5, 10, len(symbols))
    clean, hit = (
        llrs_of(x + 5, levels=LEVELS["4fsk"][0], remove_dc=True).reshape(-1, 2)[~is_hit]
        for x in (symbols, symbols + impulses * gaussian(random, len(symbols)).real)
    )
    assert np.std(hit - clean) < 0.1 * np.std(clean)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"levels": [1, 2, 3]}, "not 3"),
        ({"levels": []}, "not 0"),
        ({"levels": [1, 1]}, "differ"),
        ({"levels": [1, np.nan]}, "finite"),
        ({"levels": [1, 1j]}, "real numbers"),
        ({"levels": [1, 3, -1, -3], "differential": True}, "two levels"),
    ],
)
def test_levels_that_cannot_work_are_refused(options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        bmpgmdd.llr_ff(**options)


@pytest.mark.parametrize("turn", [1, 1j])
def test_short_clean_bursts_on_one_axis_are_not_taken_for_impulses(turn):
    random, points = np.random.default_rng(0), turn * np.array([-3, -1, 3, 1], complex)
    labels = random.integers(0, 4, (10, 100))
    symbols = np.pad(points[labels], ((0, 0), (700, 0))).ravel() + 0.03 * gaussian(random, 8000)
    bits = llr(symbols, None, points).reshape(10, 800, 2)[:, 700:] > 0
    assert np.array_equal(bits @ [2, 1], labels)


@pytest.mark.parametrize("points", [[0, 1], [0, 1, 3, 2]])
def test_a_run_of_a_point_at_zero_is_read_as_that_point(points):
    symbols = np.random.default_rng(0).normal(0, 0.1, 40_000).view(complex)
    assert (llr(symbols, None, np.array(points, complex)) < 0).all()


def test_a_few_symbols_that_repeat_by_chance_give_no_warning():
    logged = logs_of("""
random, levels = np.random.default_rng(0), [1, 3, -1, -3]
for count in range(4, 32):
    symbols = np.float32(random.normal(random.choice([5, 7], count), 0.01))
    through(symbols, bmpgmdd.llr_ff(levels=levels, remove_dc=True), out=np.float32)
""")
    assert ":scrambled" not in logged
