"""Counts the frame errors with estimated LLRs and with LLRs from the true channel.

./run python tools/measure_estimator.py [--trials N] [--signal NAME ...] [SCENARIO ...]

Each trial draws its own gains, gaps and noise, at 0 to 12 dB above the signal's operating point.
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pmt
from numpy.typing import NDArray

from bmpgmdd import Decoder, ProductCode, llr
from bmpgmdd._llr import labelled_points
from bmpgmdd._simulation.modulation import gray_qam
from gnuradio import blocks, bmpgmdd, digital, gr

CODE = ProductCode("32,26")
DECODER = Decoder(CODE, "tpd")
TEXT = np.unpackbits(np.frombuffer(b"12:04 buoy 7 reports swell 1.5 m\n" * 250, np.uint8))
PAYLOADS = ("zeros", "ones", "text", "padded", "sparse")


@dataclass(frozen=True)
class Signal:
    points: Any
    snr_db: float  # an SNR at which the code has almost no frame errors
    is_real: bool = False
    has_offset: bool = False


SIGNALS = {
    "bpsk": Signal([-1, 1], 6, is_real=True),
    "qpsk": Signal(labelled_points(digital.constellation_qpsk()), 6),
    "8psk": Signal(labelled_points(digital.constellation_8psk()), 11),
    "gr-16qam": Signal(labelled_points(digital.constellation_16qam()), 14),
    "16qam": Signal(gray_qam(4).points, 12),
    "64qam": Signal(gray_qam(6).points, 18),
    "256qam": Signal(gray_qam(8).points, 23.5),
    "1024qam": Signal(gray_qam(10).points, 29),
    "4fsk": Signal([1, 3, -1, -3], 12, is_real=True),
    "pam8": Signal([-7, -5, -1, -3, 7, 5, 1, 3], 18, is_real=True),
    "bpsk+dc": Signal([-1, 1], 6, is_real=True, has_offset=True),
    "4fsk+dc": Signal([1, 3, -1, -3], 12, is_real=True, has_offset=True),
}


@dataclass
class Trial:
    """A received stream, which a scenario builds piece by piece."""

    signal: Signal
    random: np.random.Generator
    pieces: list[NDArray[Any]] = field(default_factory=list)
    tags: list[tuple[int, int]] = field(default_factory=list)
    places: list[NDArray[Any]] = field(default_factory=list)
    sent: list[NDArray[np.uint8]] = field(default_factory=list)
    true_errors: int = 0

    def __post_init__(self) -> None:
        self.rms = float(np.sqrt(np.mean(np.abs(self.signal.points) ** 2)))
        self.bits = len(self.signal.points).bit_length() - 1
        margin_db = self.random.choice([0, 2, 12])
        self.deviation = self.rms * 10 ** (-(self.signal.snr_db + margin_db) / 20)
        self.scale = 10 ** self.random.uniform(-2, 2)

    def noise(self, count: int) -> NDArray[Any]:
        if self.signal.is_real:
            return self.random.normal(size=count)
        return self.random.normal(0, 0.5**0.5, 2 * count).view(complex)

    def payload(self, kind: str, frames: int) -> NDArray[np.uint8]:
        shape = frames, CODE.k
        text = np.resize(np.roll(TEXT, 8 * self.random.integers(33)), shape)
        payloads: dict[str, NDArray[Any]] = {
            "random": self.random.integers(0, 2, shape),
            "zeros": np.zeros(shape),
            "ones": np.ones(shape),
            "text": text,
            "padded": text * (np.arange(CODE.k) < 48),
            "sparse": self.random.random(shape) < 0.02,
        }
        return payloads[kind].astype(np.uint8)

    def gap(self, count: int, deviation: float | None = None) -> None:
        self.pieces.append((self.deviation if deviation is None else deviation) * self.noise(count))

    def send(
        self,
        frames: int,
        kind: str = "random",
        gain: Any = 1.0,
        *,
        after: Any = 1.0,
        impulses: float = 0,
        is_packet: bool = False,
    ) -> None:
        """`gain` multiplies the signal, and `after` multiplies the signal and the noise."""
        info = self.payload(kind, frames)
        bits = np.append(CODE.encode(info), np.zeros(-frames * CODE.n % self.bits, np.uint8))
        labels = bits.reshape(-1, self.bits) @ 2 ** np.arange(self.bits)[::-1]
        ramp = np.linspace(0, 1, len(labels))
        gain, after = (x(ramp) if callable(x) else x for x in (gain, after))
        symbols = gain * np.array(self.signal.points)[labels]
        symbols = symbols + self.deviation * self.noise(len(labels))
        is_hit = self.random.random(len(labels)) < impulses
        factor = 2 if self.signal.is_real else 1
        true = llr(symbols + 0j, factor * self.deviation**2, self.signal.points, gains=gain + 0j)
        # The LLRs of impulses are erased, since only their effect on the others is of interest.
        is_erased = np.repeat(is_hit, self.bits)[: frames * CODE.n]
        true = np.where(is_erased, 0, true[: frames * CODE.n])
        self.true_errors += frame_errors(true, info)

        loudness = self.rms * 10 ** self.random.choice([1, 1.5, 3, 10])
        symbols = symbols + is_hit * loudness * self.noise(len(labels))
        offset = self.signal.has_offset * self.rms * np.mean(gain) * self.random.uniform(-1.5, 1.5)
        start = sum(map(len, self.pieces))
        self.pieces.append(after * (symbols + offset))
        self.tags += [(start, len(labels))] * is_packet
        self.places.append(np.where(is_erased, -1, start * self.bits + np.arange(frames * CODE.n)))
        self.sent.append(info)

    def estimated_errors(self) -> int:
        symbols, signal = self.scale * np.concatenate(self.pieces), self.signal
        tags = [
            gr.python_to_tag((start, pmt.intern("len"), pmt.from_long(length), pmt.PMT_F))
            for start, length in self.tags
        ]
        if signal.is_real:
            source = blocks.vector_source_f(symbols.real.tolist(), tags=tags)
            is_bpsk = len(signal.points) == 2 and not signal.has_offset
            options = {} if is_bpsk else {"levels": signal.points, "remove_dc": signal.has_offset}
            block: Any = bmpgmdd.llr_ff(length_tag="len" if tags else None, **options)
        else:
            source = blocks.vector_source_c(symbols.tolist(), tags=tags)
            block = bmpgmdd.llr_cf(signal.points, length_tag="len" if tags else None)
        graph, sink = gr.top_block(), blocks.vector_sink_f()
        graph.connect(source, block, sink)
        graph.start()
        gr.top_block_wait_unlocked(graph._impl)  # `wait` would poll
        llrs = np.append(sink.data(), 0)[np.concatenate(self.places)]
        return frame_errors(llrs, np.concatenate(self.sent))


def frame_errors(llrs: NDArray[Any], info: NDArray[np.uint8]) -> int:
    return int((DECODER.decode(llrs.reshape(-1, CODE.n)).bits != info).any(axis=1).sum())


def bursts(
    trial: Trial, kind: str = "random", gaps: Any = (60, 300, 1000, 5000), count: int = 10
) -> None:
    for _ in range(count):
        trial.gap(trial.random.choice(gaps) + trial.random.integers(16))
        trial.send(trial.random.choice([1, 1, 4]), kind, trial.random.uniform(1, 8))


def steps(trial: Trial, sizes: Any) -> None:
    level = 1.0
    for _ in range(4):
        trial.send(trial.random.integers(5, 20), after=level)
        level *= trial.random.choice(sizes) ** trial.random.choice([-1.0, 1.0])


def agc(trial: Trial) -> None:
    for _ in range(8):
        trial.gap(trial.random.integers(200, 4000), trial.rms)
        trial.send(trial.random.choice([1, 4]))


def packets(trial: Trial, kind: str) -> None:
    for _ in range(10):
        trial.send(1, kind, after=10 ** trial.random.uniform(-1, 1), is_packet=True)


def mixed_payloads(trial: Trial) -> None:
    # One stream has one offset.
    trial.signal, signal = Signal(trial.signal.points, 0, trial.signal.is_real), trial.signal
    for kind in ("random", *trial.random.choice(PAYLOADS, 5)):
        trial.send(trial.random.integers(1, 12), kind)
    trial.signal = signal


SCENARIOS: dict[str, Callable[[Trial], None]] = {
    "steady": lambda trial: trial.send(40),
    "one frame": lambda trial: trial.send(1),
    "bursts": bursts,
    "dense bursts": lambda trial: bursts(trial, gaps=[60, 200], count=300),
    "no gaps": lambda trial: bursts(trial, gaps=[0]),
    "steps": lambda trial: steps(trial, [2, 10, 100]),
    "small steps": lambda trial: steps(trial, [1.1, 1.3]),
    "agc": agc,
    "fading": lambda trial: trial.send(60, gain=lambda t: 1.5 + 0.5 * np.sin(6 * t)),
    "impulses": lambda trial: trial.send(30, impulses=0.01),
    "packets": lambda trial: packets(trial, "random"),
    "text packets": lambda trial: packets(trial, "text"),
    "padded packets": lambda trial: packets(trial, "padded"),
    "text bursts": lambda trial: bursts(trial, "text"),
    "padded bursts": lambda trial: bursts(trial, "padded"),
    "mixed payloads": mixed_payloads,
    **{kind: partial(Trial.send, frames=12, kind=kind) for kind in PAYLOADS},
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*", default=list(SCENARIOS), metavar="SCENARIO")
    parser.add_argument("--signal", nargs="+", choices=SIGNALS, default=list(SIGNALS))
    parser.add_argument("--trials", type=int, default=12)
    arguments = parser.parse_args()
    gr.logging().set_default_level(gr.log_levels.err)
    print("Frame errors with the estimate / with the true channel")
    print(f"{'':15}{'frames':>7}", *(f"{name:>8}" for name in arguments.signal))
    for scenario in arguments.scenarios:
        cells, frames = [], 0
        for name in arguments.signal:
            seeds = range(arguments.trials)
            trials = [Trial(SIGNALS[name], np.random.default_rng(seed)) for seed in seeds]
            for trial in trials:
                SCENARIOS[scenario](trial)
            errors = sum(trial.estimated_errors() for trial in trials)
            cells.append(f"{errors}/{sum(trial.true_errors for trial in trials)}")
            frames += sum(len(info) for trial in trials for info in trial.sent)
        print(f"{scenario:15}{frames // len(cells):7}", *(f"{cell:>8}" for cell in cells))


if __name__ == "__main__":
    main()
