"""The channels that the radio link must survive. Times are in symbols."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from bmpgmdd import ProductCode
from gnuradio import blocks, bmpgmdd, gr
from radio import run_receiver, with_clock_error
from waveform import BITS

POWER = 0.25


@dataclass
class Setting:
    """The parameters that each stage of a channel receives in addition to the samples."""

    random: np.random.Generator
    sps: float
    noise_power: float
    frame: int  # the length of a frame
    first: int  # the start of the first frame

    def time(self, x):
        return np.arange(len(x)) / self.sps

    def sign(self):
        return self.random.choice([-1, 1])

    def noise(self, count, power):
        parts = self.random.standard_normal(2 * count, np.float32)
        return parts.view(np.complex64) * np.float32((power / 2) ** 0.5)

    def runs(self, x):
        """Yields a slice over 2% of each frame.

        In a third of the transmissions, every slice covers a preamble.
        """
        length, over_words = int(0.02 * self.frame), self.random.random() < 1 / 3
        for start in range(self.first, int(len(x) / self.sps) - self.frame, self.frame):
            start += -length // 2 if over_words else self.random.integers(self.frame - length)
            yield slice(int(start * self.sps), int((start + length) * self.sps))


def turned(x, turns):
    angle = (2 * np.pi * (turns % 1)).astype(np.float32)
    return x * (np.cos(angle) + 1j * np.sin(angle))


def crystal(x, setting):
    x = with_clock_error(x, 100 * setting.sign(), setting.random)
    return turned(x, 0.05 * setting.sign() * setting.time(x) + setting.random.random())


def wrong_rate(x, setting):
    ppm = setting.random.choice([-5000, 5000, setting.random.uniform(-5000, 5000)])
    x = with_clock_error(x, ppm, setting.random)
    return turned(x, 0.05 * setting.time(x))


def wide_cfo(x, setting):
    x = turned(x, setting.random.choice([-1, 1, setting.random.uniform(-1, 1)]) * setting.time(x))
    return x.conj() if setting.random.random() < 0.5 else x


def drift(x, setting):
    """Applies a linear Doppler drift, with the CFO within one symbol rate of zero."""
    time, sign = setting.time(x), setting.sign()
    start = setting.random.uniform(-1, 1 - 2e-6 * time[-1])
    return turned(x, sign * (start + 1e-6 * time) * time)


def multipath(x, setting):
    count = setting.random.integers(1, 5)
    delays = setting.random.choice(int(4 * setting.sps), count, replace=False) + 1
    gains = setting.noise(count, 1)
    taps = np.zeros(delays.max() + 1, np.complex64)
    taps[0], taps[delays] = 1, gains * (0.4 / np.sum(np.abs(gains) ** 2)) ** 0.5
    y = np.convolve(x, taps)
    # The Eb/N0 refers to the total received power.
    return y * np.float32(np.linalg.norm(x) / np.linalg.norm(y))


def phase_noise(x, setting):
    return turned(x, setting.random.normal(0, 1.5 / 360 / setting.sps**0.5, len(x)).cumsum())


def dropouts(x, setting):
    for run in setting.runs(x):
        x[run] = 0
    return x


def missing(x, setting):
    return np.delete(x, np.r_[tuple(setting.runs(x))])


def bursts(x, setting):
    for run in setting.runs(x):
        x[run] += setting.noise(len(x[run]), 99 * setting.noise_power)
    return x


def spur(x, setting):
    return x + turned(
        np.float32((POWER * 10**-0.4) ** 0.5), setting.random.uniform(-0.6, 0.6) * setting.time(x)
    )


def fading(x, setting):
    """Applies Clarke's fading model, normalised to the mean power of the transmission."""
    coarse = np.arange(0, len(x) / setting.sps + 20, 20)
    angles, phases = setting.random.uniform(0, 2 * np.pi, (2, 64, 1))
    gain = np.exp(1j * (2e-4 * np.pi * np.cos(angles) * coarse + phases)).sum(axis=0)
    return x * np.interp(
        setting.time(x), coarse, gain / np.sqrt(np.mean(np.abs(gain) ** 2))
    ).astype(np.complex64)


def iq_imbalance(x, setting):
    """Applies an imbalance of 0.5 dB in gain and 3° in phase, which leaves an image 28 dB down."""
    gain, angle = 10 ** (0.5 / 20 * setting.sign()), np.radians(3) * setting.sign()
    y = x.real + 1j * gain * (x.imag * np.cos(angle) + x.real * np.sin(angle))
    return (y * (np.linalg.norm(x) / np.linalg.norm(y))).astype(np.complex64)


def compression(x, _setting):
    """Rapp's model of an amplifier with p = 2, whose saturation is 3 dB above the mean input."""
    y = x / (1 + (np.abs(x) ** 2 / (2 * POWER)) ** 2) ** 0.25
    return y * np.float32(np.linalg.norm(x) / np.linalg.norm(y))


@dataclass
class Row:
    ebn0_db: float
    stages: list
    sps: float = 2
    code: str = "256,239"


ROWS = {
    "a CFO of 5%, 100 ppm, any gain": Row(4.7, [crystal]),
    "a CFO of up to ±1; an inverted spectrum": Row(5, [wide_cfo], sps=4),
    "a CFO that drifts by 2e-6 each symbol": Row(6, [drift], sps=4),
    "multipath within four symbols, 0.4 of the power": Row(9, [multipath]),
    "phase noise of 1.5° a symbol": Row(9, [phase_noise]),
    "dropouts of 2%": Row(12, [dropouts]),
    "noise 20 dB up on 2%": Row(12, [bursts]),
    "2% of the samples missing": Row(12, [missing]),
    "a spur 4 dB below the signal": Row(12, [spur]),
    "Rayleigh fading, Doppler spread 1e-4": Row(25, [fading]),
    "mixed: CFO, multipath, phase noise and spur": Row(
        13, [crystal, wide_cfo, multipath, phase_noise, spur], sps=4
    ),
    "mixed: drift, multipath and dropouts": Row(15, [drift, multipath, dropouts], sps=4),
    "mixed: fading, drift, phase noise and spur": Row(
        28, [fading, crystal, drift, phase_noise, spur], sps=4
    ),
    "a sample rate up to 0.5% off": Row(5, [wrong_rate], sps=4),
    "IQ imbalance of 0.5 dB and 3°": Row(4.9, [crystal, iq_imbalance]),
    "an amplifier 3 dB below saturation": Row(5, [compression, crystal], sps=4),
    "(64,57)², a CFO of 5% and 100 ppm": Row(4.9, [crystal], code="64,57"),
}


@cache
def pattern_signal(code, modulation, sps, frames, air):
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    source = {"source": "test_pattern", "test_frames": frames, "air": air}
    transmitter = bmpgmdd.transmitter(code, modulation, sps, **source)
    graph.connect(transmitter, sink)
    graph.run()
    transmitter.close()
    return np.array(sink.data(), np.complex64)


def frames_lost(row, modulation, frames, seed, air=2, ebn0_db=None):
    """Counts the frames lost on a row's channel, at the row's Eb/N0 unless `ebn0_db` is given."""
    code, bits = ProductCode(row.code), BITS[modulation]
    noise_power = POWER * row.sps / (bits * code.rate * 10 ** ((ebn0_db or row.ebn0_db) / 10))
    frame = (640 if air == 3 else 128) + 32 * -(-code.n // (31 * bits))
    random = np.random.default_rng(seed)
    lead = random.integers(2000) * (seed % 2)
    setting = Setting(random, row.sps, noise_power, frame, lead + (2304 if frame > 8192 else 768))
    sent = pattern_signal(row.code, modulation, row.sps, frames, air)
    x = np.pad(sent, (int(lead * row.sps), 0))
    for stage in row.stages:
        x = stage(x, setting)
    heard = (x + setting.noise(len(x), noise_power)) * np.float32(10 ** random.uniform(-3, 3))
    receiver = run_receiver(heard, row.code, modulation, row.sps, algorithm="bmp-gmdd")
    return frames - receiver.frames_good()
