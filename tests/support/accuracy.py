"""Signals for testing the receiver's stages, and the reports that `pytest -n0 -s` shows."""

import numpy as np

import waveform


def linear(db):
    return 10 ** (db / 10)


def decibels(ratio):
    return 10 * np.log10(ratio)


def power(values):
    return np.mean(np.abs(values) ** 2)


def turn(cycles):
    return np.exp(2j * np.pi * cycles)


def noise(random, count, variance):
    return random.normal(0, (variance / 2) ** 0.5, 2 * count).view(complex)


def qpsk(random, count):
    return waveform.to_symbols(random.integers(0, 2, 2 * count), 2)


def received(random, symbols, sps, esn0_db, *, delay=0.0, cfo=0.0, ppm=0, drift=0.0):
    """Returns the samples and their times in symbols. The CFO is in cycles per symbol."""
    times = np.arange(int(len(symbols) * sps)) / sps * (1 + ppm * 1e-6) - delay
    clean = waveform.signal_at(times, symbols) * turn((cfo + drift * times / 2) * times)
    return clean + noise(random, len(times), sps / linear(esn0_db)), times


def assert_rms(what, errors, *, at_most, bound=None):
    """Checks the RMS of the errors. If `bound` is given, `at_most` is a multiple of it."""
    rms = power(errors) ** 0.5
    beside = f", {rms / bound:.2f} times its bound of {bound:.2g}" if bound else ""
    print(f"\n{what}: RMS error {rms:.2g} in {np.size(errors)} estimates{beside}")
    assert rms < at_most * (bound or 1)
    # An error that is significantly below the theoretical bound would mean that the test is wrong.
    assert rms > (bound or 0) * (1 - 3 / (2 * np.size(errors)) ** 0.5)


def assert_loss(what, loss_db, *, at_most):
    print(f"\n{what}: {loss_db:.3f} dB below the ideal")
    assert -0.05 < loss_db < at_most
