"""The stages from a frame's symbols to its LLRs, each alone."""

import numpy as np
import pytest
import receiver_stages as stages
from scipy.optimize import brentq

import waveform
from accuracy import assert_loss, assert_rms, decibels, linear, noise, power, qpsk, turn

CODE_BITS = 256 * 256
GROUP = 32
GROUPS = 1062  # of such a frame in QPSK


@pytest.mark.parametrize(("drift", "at_most"), [(0, 7), (3e-5, 23)])
def test_the_pilots_give_the_cfo_and_its_drift(random, drift, at_most):
    """The CFO is in cycles per group, and the drift is in cycles per symbol squared."""
    groups, snr, errors = np.arange(GROUPS), linear(7), []
    for _ in range(100):
        rough, wrong_by = random.uniform(-10, 10), random.uniform(-0.45, 0.45)
        phase = (wrong_by + drift * GROUP**2 * groups / 2) * groups
        seen = turn(phase + random.random()) + noise(random, GROUPS, 1 / snr)
        left = stages.track_cfo(seen, rough, 0) - rough * groups - phase
        errors += list(np.diff(left[::160]) / 160 / GROUP)
    # The Cramér-Rao bound for the frequency of a linear chirp, as an RMS over the frame. The
    # estimator stays well above it, since it also follows a CFO whose drift is not steady.
    bound = (36 / (snr * GROUPS**3)) ** 0.5 / (2 * np.pi * GROUP)
    assert_rms(f"fine CFO, drift {drift}", errors, bound=bound, at_most=at_most)


def test_a_dropout_slips_no_cycle_of_the_cfo(random):
    groups = np.arange(GROUPS)
    seen = turn(0.3 * groups) * (np.abs(groups - 500) > 50) + noise(random, GROUPS, 0.2)
    assert np.ptp(stages.track_cfo(seen, 0, 0) - 0.3 * groups) < 0.25


@pytest.mark.parametrize("step_variance", [5e-4, 5e-3, 5e-2, 0.5])
def test_the_gain_is_followed_as_well_as_a_random_walk_allows(random, step_variance):
    variance, errors = 0.2, []
    for _ in range(20):
        gains = 1 + noise(random, GROUPS, step_variance).cumsum()
        found, _ = stages.track_gain(gains + noise(random, GROUPS, variance), GROUPS * [1])
        errors.append(found - gains)
    # The Bayesian Cramér-Rao bound, which the Wiener smoother reaches.
    bound = (variance / (1 + 4 * variance / step_variance) ** 0.5) ** 0.5
    assert_rms(f"gain, steps of {step_variance}", errors, bound=bound, at_most=1.1)


def test_a_steady_gain_gets_the_longest_window_and_gives_the_noise(random):
    measured = (0.6 - 0.8j) + noise(random, 10 * GROUPS, 0.2)
    found, error = stages.track_gain(measured, len(measured) * [1])
    assert power(found - (0.6 - 0.8j)) < 0.2 / 65
    assert error == pytest.approx(0.2, rel=0.05)


def test_a_measurement_without_weight_does_not_move_the_gain():
    found, _ = stages.track_gain([1j] * 50 + [1000] + [1j] * 50, [1] * 50 + [0] + [1] * 50)
    assert found == pytest.approx(101 * [1j])


KNOWN = np.r_[:128, 128 + 16 : GROUPS * GROUP : GROUP]
PATHS = {
    "one late": [1, 0.63j],
    "one four symbols late": [1, 0, 0, 0, -0.63],
    "four late": [1, 0.3, -0.3j, 0.35, 0.3j],
    "one early": [0.5, 0, 1],
}


@pytest.mark.parametrize("name", PATHS)
def test_the_equaliser_comes_near_the_ideal_linear_one(random, name):
    paths, variance, losses = PATHS[name] / np.linalg.norm(PATHS[name]), 1 / linear(12), []
    # The SINR of the MMSE equaliser of infinite length, which knows the channel.
    ideal = 1 / np.mean(variance / (np.abs(np.fft.fft(paths, 1024)) ** 2 + variance)) - 1
    for _ in range(5):
        sent = qpsk(random, GROUPS * GROUP)
        heard = np.convolve(sent, paths)[np.argmax(np.abs(paths)) :][: len(sent)]
        ratios = stages.equalise(heard + noise(random, len(sent), variance), KNOWN, sent) / sent
        losses.append(decibels(ideal * ratios.var() / abs(ratios.mean()) ** 2))
    assert_loss(f"equaliser, {name}", np.mean(losses), at_most=0.2)


def test_a_channel_without_multipath_gets_no_equaliser(random):
    for _ in range(20):
        sent = qpsk(random, GROUPS * GROUP)
        assert stages.equalise(sent + noise(random, len(sent), 0.2), KNOWN, sent) is None


def test_a_clean_channel_gets_no_equaliser_for_a_faint_echo(random):
    sent = qpsk(random, GROUPS * GROUP)
    assert stages.equalise(sent + 0.03 * np.roll(sent, 1), KNOWN, sent) is None
    assert stages.equalise(sent + 0.3 * np.roll(sent, 1), KNOWN, sent) is not None


def equivocation(llrs, bits):
    return np.mean(np.logaddexp(0, llrs * (1 - 2.0 * bits)))


def llr_loss_db(llrs, bits, true_llrs, variance):
    """Returns the added noise in dB that would give the true LLRs the equivocation of `llrs`."""
    signal = (2.0 * bits - 1) * variance / 2

    def excess(db):
        weaker = signal / linear(db) + (true_llrs - signal) / linear(db / 2)
        return equivocation(weaker, bits) - equivocation(llrs, bits)

    return brentq(excess, -1, 10)


def noisy_frame(random, bits_per_symbol, esn0_db, version):
    """The code bits, the symbols at a gain of one, and the bits' true LLRs with their variance."""
    bits = random.integers(0, 2, CODE_BITS)
    sent = waveform.frame_symbols(bits, bits_per_symbol, version)
    heard = sent + noise(random, len(sent), 1 / linear(esn0_db))
    data = heard[128:] if version == 1 else np.delete(heard[128:], np.s_[16::GROUP])
    axes = (data.real if bits_per_symbol == 1 else data.view(float) / 2**0.5)[:CODE_BITS]
    llrs = 4 * linear(esn0_db) * axes * (1 - 2.0 * waveform.prbs(128, CODE_BITS))
    return bits, heard, (llrs, 8 * linear(esn0_db) / bits_per_symbol)


@pytest.mark.parametrize(("bits_per_symbol", "esn0_db"), [(1, 4), (2, 7)])
def test_soft_decisions_correct_a_wrong_gain(random, bits_per_symbol, esn0_db):
    bits, heard, truth = noisy_frame(random, bits_per_symbol, esn0_db, 2)
    guess = np.full(len(heard) // GROUP, 0.95 * turn(10 / 360))
    llrs, _ = stages.decide_softly(heard, CODE_BITS, bits_per_symbol, guess, 1 / linear(esn0_db))
    assert_loss(
        f"soft decisions, {bits_per_symbol} bits", llr_loss_db(llrs, bits, *truth), at_most=0.08
    )


def test_soft_decisions_erase_a_burst_of_noise(random):
    bits, heard, _ = noisy_frame(random, 1, 7, 2)
    heard[128:][100 * GROUP : 120 * GROUP] += noise(random, 20 * GROUP, 100)
    llrs, snr = stages.decide_softly(heard, CODE_BITS, 1, np.ones(len(heard) // GROUP), 0.2)
    assert equivocation(llrs[3100:3720], bits[3100:3720]) < 1.05 * np.log(2)
    assert decibels(snr) == pytest.approx(7, abs=0.1)


@pytest.mark.parametrize(("bits_per_symbol", "esn0_db"), [(1, 4), (2, 7)])
@pytest.mark.parametrize("version", [2, 1])
def test_a_demodulator_gives_true_llrs_the_snr_and_the_cfo(
    random, version, bits_per_symbol, esn0_db
):
    losses, snr_errors = [], []
    for _ in range(20):
        bits, heard, truth = noisy_frame(random, bits_per_symbol, esn0_db, version)
        cfo, gain = random.uniform(-0.5, 0.5), 10 ** random.uniform(-3, 3) * turn(random.random())
        heard *= gain * turn(cfo * np.arange(len(heard)))
        rough = cfo + random.uniform(-1e-3, 1e-3)
        llrs, snr, found = stages.demodulate(heard, CODE_BITS, bits_per_symbol, version, rough)
        assert found == pytest.approx(cfo, abs=1e-4)
        losses.append(llr_loss_db(llrs, bits, *truth))
        snr_errors.append(decibels(snr) - esn0_db)
    what = f"format {version}, {bits_per_symbol} bits"
    assert_loss(what, np.mean(losses), at_most=0.02)
    # The Cramér-Rao bound for the SNR if all symbols were known, in dB.
    bound = 10 / np.log(10) * ((1 + 2 / linear(esn0_db)) / len(heard)) ** 0.5
    assert_rms(f"SNR in dB, {what}", snr_errors, bound=bound, at_most=2.3)
