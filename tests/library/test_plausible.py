import itertools
import pickle

import numpy as np
import pytest

from bmpgmdd import Decoder, ProductCode
from bmpgmdd._codes import as_code
from helpers import noisy_frames


@pytest.mark.parametrize("code", ["dmr", "16,11", "8,4", "16,15", "8,7:staircase=1"])
def test_noise_can_be_a_codeword_and_hardly_ever_plausible(code, random):
    codewords = 0
    for algorithm, scale in itertools.product(["bmp-chase", "bmp-gmdd"], ["auto", 0.05, 50]):
        decoder = Decoder(code, algorithm, llr_scale=scale)
        result = decoder.decode(random.normal(size=(400, decoder.code.n)))
        assert result.plausible.sum() <= 3
        codewords += result.ok.sum()
    assert codewords > 40


@pytest.mark.parametrize(
    ("code", "algorithm", "ebn0_db", "frames"),
    [
        ("dmr", "tpd", 3.2, 2000),
        ("dmr", "ibdd", 6, 2000),
        ("32,26", "tpd", 2.4, 500),
        ("64,57", "bmp-chase", 3.3, 200),
        ("256,239", "bmp-chase", 3.6, 20),
        ("64,51:staircase=8", "bmp-chase", 3, 50),
    ],
)
def test_right_frames_stay_plausible_in_the_waterfall(code, algorithm, ebn0_db, frames):
    info, _, llrs = noisy_frames(code, ebn0_db, frames)
    result = Decoder(code, algorithm).decode(llrs)
    right = result.ok & (result.bits == info).all(axis=1)
    assert right.mean() > 0.8 and result.plausible[right].mean() > 0.995
    assert not (result.plausible & ~result.ok).any()


@pytest.mark.parametrize("code", ["dmr", "64,57", "256,239", "64,51:staircase=4"])
def test_silence_with_a_few_values_is_ok_but_not_plausible(code):
    decoder = Decoder(code)
    soft = np.zeros(decoder.code.n)
    soft[::10] = -1
    result = decoder.decode(soft)
    assert result.ok and not result.plausible


def test_erasures_that_a_frame_can_tolerate_leave_it_plausible():
    info, _, llrs = noisy_frames("64,57", 7, 20)
    llrs[:, ::31] = 0
    result = Decoder("64,57", "tpd").decode(llrs)
    assert np.array_equal(result.bits, info) and result.plausible.all()


def clean_frames(name, count, random, used_bits=None):
    code = as_code(name)
    info = random.integers(0, 2, (count, code.k), np.uint8)
    info[:, used_bits or code.k :] = 0
    return info, random.normal(2.0 * code.encode(info) - 1, 0.3)


def allowed_share(name):
    """A replaced row or column of only 16 bits is not always detected."""
    return 0.2 if name == "16,11" else 0.02


def wrong_frames(name, algorithm, values, info):
    """Returns how many incorrect frames are ok, and how many are plausible."""
    result = Decoder(name, algorithm).decode(values)
    wrong = (result.bits != info).any(axis=1)
    return (wrong & result.ok).sum(), (wrong & result.plausible).sum()


@pytest.mark.parametrize(
    ("name", "frames"),
    [("256,239", 20), ("128,113", 60), ("64,57", 100), ("32,26", 200), ("16,11", 200)],
)
def test_a_cycle_slip_is_not_plausible(name, frames, random):
    info, y = clean_frames(name, frames, random)
    slips = random.uniform(0.1, 0.8, (frames, 1)) * y.shape[1]
    ok, plausible = wrong_frames(name, "auto", np.where(np.arange(y.shape[1]) < slips, y, -y), info)
    assert ok > frames / 10 and plausible <= frames * allowed_share(name)


@pytest.mark.parametrize(
    ("name", "used_bits"),
    [("256,239", None), ("128,113", 2000), ("64,57", None), ("31,26", None), ("16,11", None)],
)
@pytest.mark.parametrize("shift", [-1, 1])
def test_a_shifted_frame_is_not_plausible(name, used_bits, shift, random):
    frames = 20 if name == "256,239" else 200
    info, y = clean_frames(name, frames, random, used_bits)
    ok, plausible = wrong_frames(name, "auto", np.roll(y, shift), info)
    assert ok > frames / 3 and plausible <= frames * allowed_share(name)


@pytest.mark.parametrize(("name", "run"), [("256,239", 512), ("64,57", 64), ("16,11", 20)])
@pytest.mark.parametrize("gain", [0, 0.1])
def test_a_burst_of_erasures_or_a_deep_fade_stays_plausible(name, run, gain, random):
    info, y = clean_frames(name, 30, random)
    for frame in y:
        burst = frame[random.integers(len(frame) - run) :][:run]
        burst[:] = gain * random.normal(gain * np.sign(burst), 0.3)
    result = Decoder(name, "auto").decode(y)
    assert np.array_equal(result.bits, info) and result.plausible.all()


@pytest.mark.parametrize("name", ["64,57", "256,239"])
def test_a_slow_fade_stays_plausible_though_the_values_do_not_show_their_gains(name, random):
    info, sent, _ = noisy_frames(name, 0, 60)
    gains = np.sqrt(random.exponential(1, (60, 64))).repeat(sent.shape[1] // 64, axis=1)
    result = Decoder(name, "auto").decode(random.normal(gains * (2.0 * sent - 1), 0.12))
    right = (result.bits == info).all(axis=1)
    assert right.sum() > 40 and result.plausible[right].all()


def test_hard_decisions_in_a_mild_fade_stay_plausible_and_shifted_ones_do_not(random):
    info, sent, _ = noisy_frames("256,239", 0, 10)
    gains = 1 - 0.3 * np.hanning(sent.shape[1]) ** 4
    bits, decoder = (
        random.normal(gains * (2.0 * sent - 1), 0.36) > 0,
        Decoder("256,239", hard_input=True),
    )
    right, shifted = decoder.decode(bits), decoder.decode(np.roll(sent, 1))
    assert np.array_equal(right.bits, info) and right.plausible.all()
    assert shifted.ok.all() and not shifted.plausible.any()


@pytest.mark.parametrize("name", ["32,26", "128,113", "256,239:interleaved"])
@pytest.mark.parametrize("size", [1, 7, 200])
def test_a_packet_of_erasures_is_not_plausible_however_much_of_its_frame_is_known(name, size):
    values = np.zeros(len(ProductCode(name).encode_packet(bytes(size))))
    for few in (0, 5):
        values[:few] = -1
        assert not Decoder(name, "auto").decode_packet(values).plausible


@pytest.mark.parametrize("symbol", [[-1e-7], [2e-16, 0, 2e-16], [-3e-8, -4, -6e-8, -4]])
def test_the_rounding_residue_of_silence_is_not_plausible_but_a_weak_signal_is(symbol):
    assert not Decoder("32,26", "auto").decode(np.resize(symbol, 1024)).plausible
    assert Decoder("32,26", "auto").decode(1e-20 * noisy_frames("32,26", 6, 5)[2]).plausible.all()


def test_a_result_keeps_the_field_through_a_pickle():
    result = Decoder("dmr").decode(
        [2.0 * ProductCode("dmr").encode(np.ones(96)) - 1, np.zeros(196)]
    )
    assert pickle.loads(pickle.dumps(result)).plausible.tolist() == [True, False]


@pytest.mark.parametrize("name", ["32,11", "32,6", "64,24"])
def test_a_clean_packet_of_very_low_rate_is_plausible_at_any_level(name):
    symbols = 2.0 * ProductCode(name).encode_packet(b"U") - 1
    decoder = Decoder(name, "auto")
    assert all(decoder.decode_packet(level * symbols).plausible for level in range(1, 30))
