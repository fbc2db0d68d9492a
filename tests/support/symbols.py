"""Constellations and data patterns that other systems use, and a channel in NumPy."""

import numpy as np

from bmpgmdd._llr import labelled_points
from bmpgmdd._simulation.modulation import gray_qam
from gnuradio import digital

# Each entry has the points, and an Es/N0 in dB at which (32,26)² has almost no frame errors.
SIGNALS = {
    "qpsk": (np.array(labelled_points(digital.constellation_qpsk())) / 2, 7),
    "8psk": (np.array(labelled_points(digital.constellation_8psk())), 12),
    "16qam": (np.array(labelled_points(digital.constellation_16qam())), 15),
    "gray 16qam": (np.array(gray_qam(4).points), 14),
    "64qam": (np.array(gray_qam(6).points), 20),
    "256qam": (np.array(gray_qam(8).points), 26),
}
TEXT = np.unpackbits(np.frombuffer(b"12:04 buoy 7 reports swell 1.5 m\n" * 250, np.uint8))


def modulate(bits, points):
    width = len(points).bit_length() - 1
    filled = np.append(bits, np.zeros(-np.size(bits) % width, np.uint8))
    return np.asarray(points)[filled.reshape(-1, width) @ 2 ** np.arange(width)[::-1]]


def gaussian(random, count, variance=1):
    return random.normal(0, (variance / 2) ** 0.5, 2 * count).view(complex)


def add_noise(random, symbols, snr_db):
    """Adds complex Gaussian noise. The SNR refers to a signal of power 1."""
    return (symbols + gaussian(random, len(symbols), 10 ** (-snr_db / 10))).astype(np.complex64)
