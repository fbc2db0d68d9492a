import numpy as np
import pytest
from scipy.special import logsumexp

from bmpgmdd import Decoder, ProductCode, llr
from flowgraphs import through
from gnuradio import bmpgmdd, digital, filter
from symbols import TEXT, add_noise

CODE = ProductCode("64,57:interleaved")
# Each constellation has an Es/N0 in dB at which the code has almost no frame errors.
CONSTELLATIONS = {
    "bpsk": (digital.constellation_bpsk(), 6),
    "dqpsk": (digital.constellation_dqpsk(), 9),
    "psk 4": (digital.psk_constellation(4), 9),
    "psk 8": (digital.psk_constellation(8), 14),
    "natural 8psk": (digital.constellation_8psk_natural(), 15),
}


def steps_of(constellation):
    code = constellation.pre_diff_code() if constellation.apply_pre_diff_code() else None
    return np.array(code or range(constellation.arity()))


def by_stock_blocks(bits, constellation):
    width = constellation.bits_per_symbol()
    labels = (bits.reshape(-1, width) @ 2 ** np.arange(width)[::-1]).astype(np.uint8)
    symbols, _ = through(
        labels,
        digital.map_bb(steps_of(constellation).tolist()),
        digital.diff_encoder_bb(constellation.arity()),
        digital.chunks_to_symbols_bc(constellation.points()),
        out=np.complex64,
    )
    return symbols / np.abs(symbols)


@pytest.mark.parametrize("name", CONSTELLATIONS)
def test_llrs_sum_over_all_pairs_of_points(name, random, each_target):
    constellation = CONSTELLATIONS[name][0]
    points, steps = np.array(constellation.points()), steps_of(constellation)
    symbols = add_noise(random, random.choice(points, 203), 7)
    metrics = -(np.abs(symbols[:, None] - points) ** 2) / 0.2
    by_label = np.transpose(
        [logsumexp(metrics[:-1] + np.roll(metrics[1:], -step, axis=1), axis=1) for step in steps]
    )
    width = constellation.bits_per_symbol()
    ones = np.arange(len(points)) >> np.arange(width)[::-1, None] & 1 == 1
    exact = [
        logsumexp(by_label[:, one], axis=1) - logsumexp(by_label[:, ~one], axis=1) for one in ones
    ]
    expected = pytest.approx([0] * width + list(np.ravel(exact, "F")), abs=0.01)
    block = bmpgmdd.llr_cf(constellation, 0.2, differential=True)
    assert through(symbols, block, out=np.float32, max_items=50)[0] == expected
    for _ in each_target():
        assert llr(symbols, 0.2, constellation, differential=True) == expected


@pytest.mark.parametrize("name", CONSTELLATIONS)
def test_any_phase_decodes(name, random):
    constellation, snr_db = CONSTELLATIONS[name]
    info = random.integers(0, 2, (3, CODE.k), np.uint8)
    symbols = by_stock_blocks(CODE.encode(info), constellation)
    for turn in [*np.arange(16) / 16, 0.03, 0.4]:
        turned = add_noise(random, symbols * np.exp(2j * np.pi * turn), snr_db)
        llrs = llr(turned, None, constellation, differential=True).reshape(3, -1)
        assert np.array_equal(Decoder(CODE, "tpd").decode(llrs).bits, info)


def test_real_bpsk_decodes_with_either_sign(random):
    info = random.integers(0, 2, (2, CODE.k), np.uint8)
    symbols = add_noise(random, by_stock_blocks(CODE.encode(info), digital.constellation_bpsk()), 6)
    for sign in (1, -1):
        chain = bmpgmdd.llr_ff(differential=True), bmpgmdd.product_decoder(CODE, "tpd")
        assert np.array_equal(through(sign * symbols.real, *chain)[0], info.ravel())
    assert llr(symbols.real, 0.1, differential=True) == pytest.approx(
        llr(symbols, 0.2, differential=True), abs=0.01
    )


@pytest.mark.parametrize("name", CONSTELLATIONS)
def test_it_works_behind_the_stock_modulator_symbol_sync_and_costas_loop(name, random):
    constellation, snr_db = CONSTELLATIONS[name]
    info, sync = TEXT[: 5 * CODE.k].reshape(5, -1), random.integers(0, 2, 64, np.uint8)
    idle = random.integers(0, 2, 12_000, np.uint8)
    bits = np.concatenate([idle, sync, CODE.encode(info).ravel(), idle[:800]])
    modulator = digital.generic_mod(constellation, differential=True, samples_per_symbol=4)
    samples, _ = through(np.packbits(bits), modulator, out=np.complex64)
    samples *= np.exp(1j * (2.2 + 2e-4 * np.arange(len(samples)))) / abs(constellation.points()[0])
    pulse = filter.firdes.root_raised_cosine(1, 4, 1, 0.35, 45)
    got, _ = through(
        add_noise(random, samples, snr_db + 1 - 6),
        filter.fir_filter_ccf(1, pulse),
        digital.symbol_sync_cc(digital.TED_GARDNER, 4, 0.004, 1.0, 1.0, 0.01, 1),
        digital.costas_loop_cc(0.01, constellation.arity()),
        bmpgmdd.llr_cf(constellation, differential=True),
        digital.correlate_access_code_tag_ff("".join(map(str, sync)), 8, "sync"),
        bmpgmdd.product_decoder(CODE, "tpd", frame_tag="sync", frames_per_tag=5),
    )
    assert np.array_equal(got, info.ravel())


def test_a_packet_does_not_step_from_the_one_before():
    block = bmpgmdd.llr_ff(1, differential=True, length_tag="len")
    llrs, _ = through(
        np.float32([1, -1, -1, 1, 1]), block, out=np.float32, tags=[(0, "len", 3), (3, "len", 2)]
    )
    assert np.sign(llrs.round(2)).tolist() == [0, 1, -1, 0, -1]


@pytest.mark.parametrize(
    "constellation",
    [digital.constellation_qpsk(), digital.constellation_8psk(), digital.constellation_16qam()],
)
def test_points_that_a_turn_would_shuffle_are_refused(constellation):
    with pytest.raises(ValueError, match="order round the circle"):
        bmpgmdd.llr_cf(constellation, differential=True)


@pytest.mark.parametrize("variance", [None, 0.04])
def test_a_spike_does_not_turn_the_phase_of_the_symbols_around_it(variance, random):
    constellation = CONSTELLATIONS["psk 8"][0]
    bits = random.integers(0, 2, 3 * 6000, np.uint8)
    symbols = add_noise(random, by_stock_blocks(bits, constellation) * np.exp(0.25j), 14)
    symbols[2000:2020] = 1e9
    wrong = (llr(symbols, variance, constellation, differential=True) > 0) != bits
    assert wrong[: 3 * 2000].mean() < 0.01 and wrong[3 * 2021 :].mean() < 0.01
