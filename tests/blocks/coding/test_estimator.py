"""Estimated LLRs, on data that is not random and on levels that change."""

import numpy as np
import pytest

from bmpgmdd import Decoder, ProductCode, llr
from bmpgmdd._simulation.modulation import gray_qam
from flowgraphs import live, logs_of, through, wait_until
from gnuradio import blocks, bmpgmdd
from symbols import SIGNALS, TEXT, add_noise, gaussian, modulate

CODE = ProductCode("32,26")


def frames_of(kind, count, random):
    info = np.zeros((count, CODE.k), np.uint8)
    if kind == "text":
        info[:] = TEXT[: info.size].reshape(info.shape)
    elif kind == "padding":
        info[:, :48] = TEXT[:48]
    elif kind == "zeros first":
        info[count // 2 :] = random.integers(0, 2, info[count // 2 :].shape)
    return info


def both_ways(symbols, points):
    return llr(symbols, None, points), through(symbols, bmpgmdd.llr_cf(points), out=np.float32)[0]


def decoded(llrs):
    return Decoder(CODE, "tpd").decode(llrs.reshape(-1, CODE.n)).bits


@pytest.mark.filterwarnings("ignore:the symbols repeat")
@pytest.mark.parametrize("name", SIGNALS)
@pytest.mark.parametrize("kind", ["zeros", "text", "padding", "zeros first"])
def test_data_that_is_not_random_decodes_at_any_gain(name, kind, random):
    points, snr_db = SIGNALS[name]
    info = frames_of(kind, 6, random)
    for gain, snr in ((1, 35), (0.02, 35), (1, snr_db)):
        symbols = gain * add_noise(random, modulate(CODE.encode(info), points), snr)
        assert np.array_equal(decoded(llr(symbols, None, points)), info)


@pytest.mark.parametrize("label", [0, 5, 15])
def test_symbols_that_cannot_tell_keep_the_last_scale_or_the_constellations_own(label, random):
    points = SIGNALS["gray 16qam"][0]
    alike = np.full(20_000, points[label])
    for gain, sent in ((1, alike), (3, np.append(random.choice(points, 1000), alike))):
        block = bmpgmdd.llr_cf(points)
        llrs, _ = through(gain * add_noise(random, sent, 25), block, out=np.float32)
        assert ((llrs[-80_000:].reshape(-1, 4) > 0) @ [8, 4, 2, 1] == label).all()
        assert block.amplitude() == pytest.approx(gain, rel=0.02)


@pytest.mark.parametrize("name", SIGNALS)
def test_each_burst_gets_its_own_level_however_long_the_silence(name, random):
    points, snr_db = SIGNALS[name]
    info = random.integers(0, 2, (8, CODE.k), np.uint8)
    parts, places = [], []
    for frame, gap in zip(
        CODE.encode(info), (9000, 50, 3000, 700, 1, 20_000, 255, 256), strict=True
    ):
        parts += [np.zeros(gap), random.uniform(1, 8) * modulate(frame, points)]
        places.append(sum(map(len, parts[:-1])) * int(np.log2(len(points))) + np.arange(CODE.n))
    symbols = 1e-3 * add_noise(random, np.concatenate([*parts, np.zeros(100)]), snr_db + 2)
    for llrs in both_ways(symbols, points):
        assert np.array_equal(decoded(llrs[np.array(places)]), info)


def test_bursts_decode_behind_an_agc_that_makes_the_silence_as_strong(random):
    points, info = SIGNALS["gray 16qam"][0], random.integers(0, 2, (100, CODE.k), np.uint8)
    bursts = add_noise(random, modulate(CODE.encode(info), points), 11).reshape(100, -1)
    symbols = np.hstack([gaussian(random, 100 * 3000).reshape(100, -1), bursts])
    llrs = llr(symbols, None, points)[:, -CODE.n :]
    assert np.array_equal(decoded(llrs), info)


def test_impulses_leave_no_wrong_scale_behind(random):
    points, code = SIGNALS["gray 16qam"][0], ProductCode("256,239")
    info = random.integers(0, 2, (30, code.k), np.uint8)
    symbols = add_noise(random, modulate(code.encode(info), points), 13.5)
    symbols += (random.random(len(symbols)) < 0.005) * gaussian(random, len(symbols), 4.5)
    for llrs in both_ways(symbols, points):
        assert np.array_equal(Decoder(code, "bmp-chase").decode(llrs.reshape(30, -1)).bits, info)


@pytest.mark.parametrize("name", ["qpsk", "gray 16qam", "64qam"])
@pytest.mark.parametrize("step", [0.01, 0.5, 2, 100])
def test_a_step_in_gain_costs_no_frame(name, step, random):
    points, snr_db = SIGNALS[name]
    info = random.integers(0, 2, (60, CODE.k), np.uint8)
    symbols = add_noise(random, modulate(CODE.encode(info), points), snr_db + 3)
    symbols[len(symbols) - 777 :] *= step
    for llrs in both_ways(symbols, points):
        assert np.array_equal(decoded(llrs), info)


def test_padded_bursts_of_a_dense_constellation_do_not_use_up_the_budget_of_work():
    random, points = np.random.default_rng(0), gray_qam(10).points
    info = np.pad(random.integers(0, 2, (10, 48)), ((0, 0), (0, CODE.k - 48))).astype(np.uint8)
    bursts = [random.uniform(1, 8) * modulate(frame, points) for frame in CODE.encode(info)]
    symbols = add_noise(random, np.pad(bursts, ((0, 0), (300, 0))).ravel(), 41)
    llrs = through(symbols, bmpgmdd.llr_cf(points), out=np.float32)[0].reshape(10, -1)
    assert np.array_equal(decoded(llrs[:, 3000 : 3000 + CODE.n]), info)


@pytest.mark.parametrize("bits", [4, 6])
@pytest.mark.parametrize("ones", [0.1, 0.25, 0.75])
def test_bursts_of_uneven_data_decode_when_the_budget_of_work_is_low(bits, ones):
    random, points, code = np.random.default_rng(0), gray_qam(bits).points, ProductCode("48,41")
    info = (random.random((120, code.k)) < ones).astype(np.uint8)
    bursts = [random.uniform(1, 4) * modulate(frame, points) for frame in code.encode(info)]
    symbols = add_noise(random, np.pad(bursts, ((0, 0), (700, 0))).ravel(), 26)
    llrs = llr(symbols, None, points).reshape(120, -1)[:, -code.n :]
    assert np.array_equal(Decoder(code).decode(llrs).bits, info)


def test_a_small_step_in_gain_is_followed_where_the_points_run_together():
    random, points = np.random.default_rng(0), gray_qam(10).points
    for _ in range(10):
        block, symbols = bmpgmdd.llr_cf(points), add_noise(random, random.choice(points, 5000), 29)
        symbols[2000:] *= 1.1
        through(symbols, block, out=np.float32)
        assert block.amplitude() == pytest.approx(1.1, rel=0.02)


@pytest.mark.parametrize("name", ["qpsk", "16qam"])
def test_silence_leaves_the_last_amplitude_and_gives_its_own_noise(name, random):
    points = SIGNALS[name][0]
    block, burst = bmpgmdd.llr_cf(points), 5 * random.choice(points, 600)
    through(add_noise(random, np.pad(burst, 10_000), 10), block, out=np.float32)
    assert block.amplitude() == pytest.approx(5, rel=0.03)
    assert block.noise_variance() == pytest.approx(0.1, rel=0.4)


def test_symbols_with_nothing_behind_them_come_out(random):
    points, sink, sent = SIGNALS["16qam"][0], blocks.vector_sink_f(), 0
    with live(np.complex64, bmpgmdd.llr_cf(points), sink) as send:
        for count in (32, 1, 700, 9000, 3):
            send(add_noise(random, count * random.choice(points, count), 20))
            sent += count
            wait_until(lambda sent=sent: len(sink.data()) == 4 * sent, seconds=5)


def test_a_burst_that_trickles_in_is_estimated_from_all_of_it_so_far(random):
    points, sink = SIGNALS["gray 16qam"][0], blocks.vector_sink_f()
    block, symbols = bmpgmdd.llr_cf(points), 0.2 * add_noise(random, random.choice(points, 300), 20)
    with live(np.complex64, block, sink) as send:
        for end in range(5, 301, 5):
            send(symbols[end - 5 : end])
            wait_until(lambda end=end: len(sink.data()) == 4 * end)
    assert block.amplitude() == pytest.approx(0.2, rel=0.02)
    assert block.noise_variance() == pytest.approx(4e-4, rel=0.2)


@pytest.mark.filterwarnings("ignore:the symbols repeat")
@pytest.mark.parametrize("name", ["qpsk", "16qam"])
def test_wild_input_gives_no_nan_and_is_forgotten(name, random):
    points, snr_db = SIGNALS[name]
    info = random.integers(0, 2, (4, CODE.k), np.uint8)
    wild = [
        np.zeros(600),
        [1e37, np.nan, np.inf, 1e-42] * 90,
        np.ones(300),
        gaussian(random, 99) ** 9,
    ]
    good = add_noise(random, modulate(CODE.encode(info), points), snr_db + 3)
    for llrs in both_ways(np.concatenate([*wild, good]).astype(np.complex64), points):
        assert not np.isnan(llrs).any()
        assert np.array_equal(decoded(llrs[-4 * CODE.n :]), info)


def changing_signal(random, points):
    """Returns a signal with bursts, steps in level and impulses."""
    gains = np.repeat(random.choice([0, 1, 1.5, 9], 14), random.integers(30, 1500, 14))
    symbols = add_noise(random, gains * random.choice(points, len(gains)), 20)
    symbols[::997] *= 1e6
    return symbols


@pytest.mark.parametrize("kind", ["qam", "differential", "offset", "packets"])
def test_the_llrs_of_a_changing_signal_do_not_depend_on_how_it_is_cut(kind, random):
    points = {"differential": [1, 1j, -1, -1j], "offset": [1, 3, -1, -3]}.get(
        kind, SIGNALS["64qam"][0]
    )
    symbols = changing_signal(random, points)
    tags = [(1500, "len", 300), (2000, "len", 9999), (5000, "len", 40)] * (kind == "packets")

    def llrs(**cut):
        if kind == "offset":
            items, block = symbols.real + 2, bmpgmdd.llr_ff(levels=points, remove_dc=True)
        else:
            items = symbols
            block = bmpgmdd.llr_cf(points, differential=kind == "differential", length_tag="len")
        return through(items, block, out=np.float32, tags=tags, **cut)[0]

    whole = llrs()
    assert np.array_equal(whole, llrs(max_items=77))
    assert np.array_equal(whole, llrs(max_buffer=512))


def test_a_pause_changes_the_llrs_of_no_later_symbol(random):
    points, sink = SIGNALS["gray 16qam"][0], blocks.vector_sink_f()
    symbols = changing_signal(random, points)
    with live(np.complex64, bmpgmdd.llr_cf(points), sink) as send:
        for first, end in ((0, 1300), (1300, len(symbols))):
            send(symbols[first:end])
            wait_until(lambda end=end: len(sink.data()) == 4 * end, seconds=5)
    unbroken, _ = through(symbols, bmpgmdd.llr_cf(points), out=np.float32)
    assert np.array_equal(sink.data()[4 * 1300 :], unbroken[4 * 1300 :])


@pytest.mark.parametrize("name", ["qpsk", "gray 16qam", "256qam"])
def test_impulses_leave_the_llrs_of_the_other_symbols_as_they_were(name, random):
    points, snr_db = SIGNALS[name]
    symbols = add_noise(random, random.choice(points, 20_000), snr_db)
    is_hit = random.random(len(symbols)) < 0.01
    impulses = is_hit * gaussian(random, len(symbols)) * 10 ** random.uniform(1, 10, len(symbols))
    true = llr(symbols[:, None], 10 ** (-snr_db / 10), points)[~is_hit]
    for llrs in both_ways((symbols + impulses).astype(np.complex64), points):
        assert np.std(llrs.reshape(len(symbols), -1)[~is_hit] - true) < 0.1 * np.std(true)


def test_a_guessed_scale_is_reported_once_with_its_remedy(random):
    points = SIGNALS["64qam"][0]
    with pytest.warns(RuntimeWarning, match=":scrambled"):
        llr(add_noise(random, np.full(3000, 3 * points[0]), 25), None, points)
    logged = logs_of("""
from gnuradio import digital
runs = np.repeat([5, 0.01, 70], 9000) * np.complex64(1 + 1j)
through(runs.astype(np.complex64), bmpgmdd.llr_cf(digital.constellation_16qam()), out=np.float32)
""")
    assert logged.count(":scrambled") == 1


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SIGNALS)
def test_random_data_and_silence_give_no_warning(name, random):
    points, snr_db = SIGNALS[name]
    for count in (1, 5, 40, 300, 5000):
        llr(0.3 * add_noise(random, random.choice(points, count), snr_db), None, points)
        llr(gaussian(random, count), None, points)
        llr(np.zeros(count, complex), None, points)
    llr(changing_signal(random, points), None, points)
