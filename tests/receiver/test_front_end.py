"""The stages from samples to symbols, each alone. The signals come from the NumPy transmitter."""

import numpy as np
import pytest
import receiver_stages as stages

import waveform
from accuracy import assert_loss, assert_rms, decibels, linear, noise, power, qpsk, received, turn

ROLLOFF = 0.35
BLOCK = 64  # symbols
TIMING_WINDOW = 13 * BLOCK


@pytest.mark.parametrize("level_db", [-10, 20])
def test_a_spur_at_any_frequency_is_cancelled(random, level_db):
    samples, times = received(random, qpsk(random, 6400), 4, 10)
    residues = []
    for frequency in [0, *random.uniform(-2, 2, 60)]:
        spur = linear(level_db) ** 0.5 * turn(frequency * times)
        left = stages.cancel_spurs(samples + spur, 4) - samples
        residues.append(decibels(power(left[4 * 1500 :])))
    usual, worst_tenth = np.percentile(residues, [50, 90])
    print(f"\nspur of {level_db} dB: leaves {usual:.1f} dB, and one in ten {worst_tenth:.1f} dB")
    assert residues[0] < -30 and usual < -27 and worst_tenth < -18


def test_the_spur_canceller_leaves_a_clean_signal_alone(random):
    samples, _ = received(random, qpsk(random, 6400), 4, 10)
    assert decibels(power((stages.cancel_spurs(samples, 4) - samples)[4 * 1000 :])) < -28


@pytest.mark.parametrize("drift", [0, 5e-6])
def test_the_band_edges_give_a_cfo_of_up_to_one_symbol_rate(random, drift):
    errors = []
    for cfo in np.linspace(-1, 0.96, 12):
        samples, _ = received(random, qpsk(random, 6400), 4, 4, cfo=cfo, drift=drift)
        found = stages.coarse_cfo(samples, 4, ROLLOFF)[0]
        errors += [(found - cfo - drift * BLOCK * np.arange(1, len(found) + 1))[2000 // BLOCK :]]
    assert_rms(f"coarse CFO, drift {drift}", errors, at_most=0.012)


def test_noise_and_a_signal_at_another_rate_leave_the_coarse_cfo_at_the_centre(random):
    other, _ = received(random, qpsk(random, 6400), 6, 20, cfo=0.7)
    for samples in (noise(random, 50_000, 1), other):
        assert np.median(np.abs(stages.coarse_cfo(samples, 4, ROLLOFF)[0])) < 0.01


def timing_errors(samples, times, sps):
    """Returns each timing error in symbols, and the index of the nearest true symbol."""
    found = stages.symbol_times(stages.coarse_cfo(samples, sps, ROLLOFF)[1], sps)
    at = np.interp(found[found > 1500 * sps], np.arange(len(times)), times)
    return at - np.rint(at), np.rint(at)


@pytest.mark.parametrize(("esn0_db", "at_most"), [(4, 3.5), (10, 4.1)])
@pytest.mark.parametrize("sps", [2, 5.3])
def test_the_timing_is_found_at_any_delay_with_a_clock_100_ppm_off(random, sps, esn0_db, at_most):
    errors = []
    for delay in (0, 0.3, 0.5, 0.9):
        heard = received(random, qpsk(random, 12_000), sps, esn0_db, delay=delay, ppm=100)
        error, symbols = timing_errors(*heard, sps)
        assert np.all(np.diff(symbols) == 1)
        errors += list(error[::BLOCK])
    # The modified Cramér-Rao bound, which takes the symbols to be known. The first line is the
    # pulse's mean square bandwidth.
    bandwidth = 1 / 12 + ROLLOFF**2 * (1 / 4 - 2 / np.pi**2)
    bound = (8 * np.pi**2 * bandwidth * TIMING_WINDOW * linear(esn0_db)) ** -0.5
    assert_rms(f"timing at {esn0_db} dB, {sps} samples", errors, bound=bound, at_most=at_most)


@pytest.mark.parametrize("sps", [2, 5.3])
def test_a_clock_offset_of_up_to_half_a_percent_is_found(random, sps):
    errors = []
    for ppm in (-5000, -1580, 0, 100, 3000, 5000):
        samples, _ = received(random, qpsk(random, 12_000), sps, 6, ppm=ppm)
        offsets = stages.clock_offset(stages.coarse_cfo(samples, sps, ROLLOFF)[1])
        errors += list(offsets[3000 // BLOCK :] - ppm * 1e-6)
    assert_rms(f"clock offset, {sps} samples", errors, at_most=1e-4)


def test_the_clock_runs_on_through_a_gap_of_3000_symbols(random):
    symbols = qpsk(random, 10_000)
    symbols[4000:7000] = 0
    _, found = timing_errors(*received(random, symbols, 2, 10, delay=0.4, ppm=100), 2)
    assert np.all(np.diff(found) == 1)


@pytest.mark.parametrize(("sps", "cfo"), [(2, 0.05), (4, -0.9), (7.3, 0.4)])
def test_the_front_end_gives_nearly_the_snr_of_an_ideal_matched_filter(random, sps, cfo):
    sent, esn0_db = qpsk(random, 30_000), 5
    samples, _ = received(random, sent, sps, esn0_db, delay=0.37, cfo=cfo)
    half = round(16 * sps * waveform.pulse_length(ROLLOFF))
    pulse = waveform.root_raised_cosine(np.arange(-half, half + 1) / (32 * sps), ROLLOFF)
    symbols = stages.front_end(samples, pulse, 32, sps, ROLLOFF)

    # The symbols keep the channel's CFO, and lag by a whole number of symbols.
    wanted = (sent * turn(cfo * np.arange(len(sent))))[3000:-1000]
    lag = max(range(2900, 3600), key=lambda at: abs(np.vdot(wanted[:500], symbols[at : at + 500])))
    runs = (symbols[lag : lag + len(wanted)] / wanted).reshape(-1, 1000)
    snr = power(runs.mean(axis=1)) / runs.var(axis=1).mean()
    assert_loss(f"front end, {sps} samples", esn0_db - decibels(snr), at_most=0.05)
