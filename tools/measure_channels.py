"""Prints the manual's tables for short packets, bursts, fading, QAM and punctured bits.

The arguments name the parts to measure.
"""

import bisect
import math
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

import bmpgmdd
from bmpgmdd import Decoder, ProductCode
from bmpgmdd._codes import FrameCode
from bmpgmdd._simulation.link import MODULATIONS
from bmpgmdd._simulation.modulation import BPSK
from gnuradio import blocks, digital, fec, gr

Array = NDArray[Any]
# A Channel accepts frames of bits, the noise variance of real BPSK and a random generator, and
# returns LLRs.
Channel = Callable[[Array, float, np.random.Generator], Array]

LONG = "256,239"
GR_FEC_DEFAULT = ([3], [43], 26, 6, 9, 3)


def faded(gains: Callable[[tuple[int, ...], np.random.Generator], Any]) -> Channel:
    def channel(bits: Array, variance: float, random: np.random.Generator) -> Array:
        gain = np.float32(gains(bits.shape, random))
        noise = random.standard_normal(bits.shape, np.float32) * np.float32(variance**0.5)
        return 2 * gain * (gain * (2 * bits.astype(np.float32) - 1) + noise) / np.float32(variance)

    return channel


def rician(factor: float, fades: int | None = None) -> Channel:
    """Returns a Rician channel with `fades` gains per frame, or with one gain per bit.

    A K factor of 0 gives Rayleigh fading.
    """

    def gains(shape: tuple[int, ...], random: np.random.Generator) -> Array:
        parts = random.standard_normal((shape[0], 2 * (fades or shape[1])), np.float32)
        gain = np.abs(factor**0.5 + parts.view(np.complex64) * 0.5**0.5) / (1 + factor) ** 0.5
        return gain.repeat(shape[1] // gain.shape[1], axis=1)

    return faded(gains)


def punctured(share: float) -> Channel:
    return faded(lambda shape, random: random.random(shape, np.float32) >= share)


def erased_run(share: float) -> Channel:
    def gains(shape: tuple[int, ...], random: np.random.Generator) -> Array:
        run = round(share * shape[1])
        starts = random.integers(0, shape[1] - run, (shape[0], 1))
        return (np.arange(shape[1]) < starts) | (np.arange(shape[1]) >= starts + run)

    return faded(gains)


def impulses(bits: Array, variance: float, random: np.random.Generator) -> Array:
    """Raises the noise by 20 dB on one sample in 200, without the receiver's knowledge."""
    hits = (random.random(bits.shape) < 0.005) * random.normal(0, 99**0.5, bits.shape)
    return GAUSSIAN(bits, variance, random) + 2 * hits / variance**0.5


def qam(points: Array) -> Channel:
    def channel(bits: Array, variance: float, random: np.random.Generator) -> Array:
        symbols = points[bits.reshape(len(bits), -1, 4) @ [8, 4, 2, 1]]
        variance *= np.mean(np.abs(points) ** 2) / 2
        noise = random.standard_normal((len(bits), 2 * symbols.shape[1]), np.float32)
        return bmpgmdd.llr(
            symbols + noise.view(np.complex64) * (variance / 2) ** 0.5, variance, points
        )

    return channel


GAUSSIAN = faded(lambda _shape, _random: 1)


def variance_at(code: FrameCode, ebn0_db: float) -> float:
    return BPSK.noise_variance(ebn0_db, code.rate)


def lost(
    code: ProductCode,
    decode: Callable[[Array], Array],
    channel: Channel,
    ebn0_db: float,
    frames: int,
) -> int:
    random, count, batch = np.random.default_rng(1), 0, max(100, 2_000_000 // code.n)
    for first in range(0, frames, batch):
        info = random.integers(0, 2, (min(batch, frames - first), code.k), np.uint8)
        llrs = channel(code.encode(info), variance_at(code, ebn0_db), random)
        count += int((decode(llrs) != info).any(axis=1).sum())
    return count


def decoding(code: ProductCode, algorithm: str, **options: Any) -> Callable[[Array], Array]:
    decoder = Decoder(code, algorithm, threads=2, **options)
    return lambda llrs: decoder.decode(llrs).bits


def needed(
    name: str, algorithm: str, channel: Channel, frames: int = 500, share: float = 0.01
) -> str:
    """Returns the Eb/N0 for the target FER, rounded up to 0.1 dB, and the frame errors there."""
    code = ProductCode(name)

    def at_level(bits: Array, ebn0_db: float, random: np.random.Generator) -> Array:
        return channel(bits.view(np.uint8), variance_at(code, ebn0_db), random)

    limits: dict[str, Any] = {"frame_errors": round(7 * share * frames), "max_frames": 60 * frames}
    try:
        level = rounded_up(bmpgmdd.threshold(code, algorithm, share, channel=at_level, **limits))
    except ValueError as error:
        if "no Eb/N0" not in str(error):
            raise
        return "never"
    return f"{level:.1f} ({lost(code, decoding(code, algorithm), channel, level, frames)})"


def rounded_up(ebn0_db: float) -> float:
    return math.ceil(10 * ebn0_db) / 10


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def short() -> None:
    for name in ("dmr", "16,11", str(ProductCode.from_gr_fec(*GR_FEC_DEFAULT)), "27,26", "32,26"):
        code = ProductCode(name)
        figures = [
            needed(name, algorithm, GAUSSIAN, 30_000, 1e-3)
            for algorithm in ("bmp-gmdd", "bmp-chase", "tpd")
        ]
        row(name, code.k, f"{code.rate:.2f}", *figures)


def gr_fec() -> None:
    code = ProductCode.from_gr_fec(*GR_FEC_DEFAULT)

    def theirs(rule: int) -> Callable[[Array], Array]:
        def decode(llrs: Array) -> Array:
            graph, sink = gr.top_block(), blocks.vector_sink_b()
            decoder = fec.decoder(fec.tpc_decoder.make(*GR_FEC_DEFAULT, 6, rule), 4, 1)
            graph.connect(blocks.vector_source_f(llrs.ravel().tolist()), decoder, sink)
            graph.run()
            return np.reshape(sink.data(), (-1, code.k))

        return decode

    decoders = {"linear log-MAP": theirs(0), "max-log-MAP": theirs(1), "tpd": decoding(code, "tpd")}
    for name, decode in decoders.items():
        row(name, *(lost(code, decode, GAUSSIAN, level, 20_000) for level in (4, 4.5, 5, 5.5)))


def bursts() -> None:
    def longest(code: ProductCode, algorithm: str) -> str:
        decode = decoding(code, algorithm)

        def losses(quarters: int) -> int:
            return lost(code, decode, erased_run(quarters / 400), 12, 500)

        quarters = bisect.bisect(range(1, 32), 5, key=losses)
        return f"{quarters / 4:g}% ({losses(quarters)})"

    for name in (LONG, f"{LONG}:interleaved"):
        row(
            name,
            *(longest(ProductCode(name), algorithm) for algorithm in ("bmp-gmdd", "bmp-chase")),
        )


def others() -> None:
    gray, gnu_radios = MODULATIONS["16qam"].points, digital.constellation_16qam().points()
    for label, name, channel in (
        ("fast Rayleigh fading", LONG, rician(0)),
        ("fast Rayleigh fading", "128,113", rician(0)),
        ("64 fades a frame", LONG, rician(0, 64)),
        ("64 fades a frame", f"{LONG}:interleaved", rician(0, 64)),
        ("Gray 16QAM", LONG, qam(np.array(gray))),
        ("Gray 16QAM", f"{LONG}:interleaved", qam(np.array(gray))),
        ("GNU Radio's 16QAM", LONG, qam(np.array(gnu_radios))),
        ("GNU Radio's 16QAM", f"{LONG}:interleaved", qam(np.array(gnu_radios))),
        ("2% punctured", LONG, punctured(0.02)),
        ("4% punctured", LONG, punctured(0.04)),
    ):
        row(
            label,
            name,
            *(needed(name, algorithm, channel) for algorithm in ("bmp-gmdd", "bmp-chase")),
        )


def scale() -> None:
    code = ProductCode(LONG)
    for label, channel, levels in (
        ("Gaussian", GAUSSIAN, (4.3, 3.56)),
        ("fast Rayleigh fading", rician(0), (12.3, 10.05)),
        ("fast Rician fading, K = 5", rician(5), (6.75, 5.53)),
        ("64 Rayleigh fades a frame", rician(0, 64), (18, 15)),
        ("2% erasures", punctured(0.02), (5.4, 4.08)),
        ("impulses", impulses, (4.8, 4.25)),
    ):
        cells = []
        for algorithm, level in zip(("bmp-gmdd", "bmp-chase"), levels, strict=True):
            true, automatic = decoding(code, algorithm, llr_scale=1), decoding(code, algorithm)
            counts = [
                lost(code, decode, channel, db, 500)
                for decode, db in ((automatic, level), (true, level), (true, level - 0.1))
            ]
            cells.append(f"{level} dB: {', '.join(map(str, counts))}")
        row(label, *cells)


def clicks() -> None:
    """Measures a clean signal in which 1% of the symbols have noise 20 dB above the signal."""
    for name, points in (("32,26", "bpsk"), ("32,26", "16qam"), ("dmr", "bpsk"), ("dmr", "16qam")):
        code, random = ProductCode(name), np.random.default_rng(0)
        constellation = np.array([-1, 1] if points == "bpsk" else MODULATIONS[points].points)
        width = len(constellation).bit_length() - 1
        info = random.integers(0, 2, (5000, code.k), np.uint8)
        labels = code.encode(info).reshape(len(info), -1, width) @ 2 ** np.arange(width)[::-1]
        deviations = np.where(random.random(labels.shape) < 0.01, 10, 0.1) * 0.5**0.5
        noise = random.standard_normal((len(info), 2 * labels.shape[1])).view(complex)
        llrs = bmpgmdd.llr(constellation[labels] + deviations * noise, 0.01, constellation)
        decoded = (decoding(code, each)(llrs) for each in ("ibdd", "bmp-gmdd", "auto"))
        row(f"`{name}`", points.upper(), *((bits != info).any(axis=1).sum() for bits in decoded))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (short, gr_fec, bursts, others, scale, clicks)}
    for part in sys.argv[1:] or parts:
        parts[part]()
