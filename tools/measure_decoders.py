"""Prints the manual's tables of BDD calls, of the soft output's calibration, and of its speed.

The arguments name the parts to measure.
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from make_figures import DOCS, TARGET
from measure_channels import GAUSSIAN, LONG, Array, row, variance_at
from scipy.special import expit

from bmpgmdd import BCH, Decoder, ProductCode
from bmpgmdd._algorithms import ALGORITHMS
from bmpgmdd._results import summary
from bmpgmdd._simulation import results_file


def thresholds_db() -> dict[str, float]:
    """Returns the Eb/N0 at which each decoder has a BER of 1e-6, from the manual's own curves."""
    paths = (DOCS / f"data/{name}.csv" for name in ("paper", "auto"))
    curves = summary.curves_of([point for path in paths for point in results_file.read(path)])
    levels = {name: summary.crossing(curve, TARGET) for name, curve in curves.items()}
    return {name: round(level, 2) for name, level in levels.items() if level is not None}


def frames(code: ProductCode, ebn0_db: float, count: int) -> tuple[Array, Array]:
    """Random codewords, and their LLRs."""
    random = np.random.default_rng(0)
    sent = code.encode(random.integers(0, 2, (count, code.k), np.uint8))
    return sent, GAUSSIAN(sent, variance_at(code, ebn0_db), random)


def complexity() -> None:
    code, levels = ProductCode(LONG), thresholds_db()
    common = frames(code, levels["ibdd"], 1000)
    for name in ALGORITHMS:
        decoder = Decoder(code, name, threads=2)
        own, alike = (
            decoder.trace(llrs, sent) for sent, llrs in (frames(code, levels[name], 1000), common)
        )
        halves = np.count_nonzero(own.bdd_calls, axis=1).mean()
        sums = (
            each.sum(axis=1).mean() for each in (own.bdd_calls, own.miscorrections, alike.bdd_calls)
        )
        row(f"`{name}`", levels[name], f"{halves:.1f}", *(f"{each:,.0f}" for each in sums))


def calibration() -> None:
    for name, algorithm, level, count in (
        (LONG, "tpd", 3.6, 200),
        (LONG, "bmp-chase", 3.45, 200),
        (LONG, "auto", 3.0, 200),
        (LONG, "auto", 1.0, 200),
        ("64,57", "tpd", 2.6, 2000),
        ("16,11", "tpd", 1.5, 20_000),
        ("256,247", "auto", 3.0, 200),
        ("16,15", "auto", 5.0, 20_000),
    ):
        code, shares = ProductCode(name), []
        sent, llrs = frames(code, level, count)
        scales: tuple[float | str, ...] = (1, "auto")
        for scale in scales:
            result = Decoder(code, algorithm, llr_scale=scale, threads=2).decode_soft(llrs)
            is_near = (abs(abs(result.posterior) - 2) < 0.5) & ~result.ok[:, None]
            wrong = (result.codeword != sent)[is_near]
            shares += [f"{wrong.sum():,} of {len(wrong):,}", f"{wrong.mean():.0%}"]
        row(f"`{name}`", f"`{algorithm}`", level, *shares)


def plausible() -> None:
    """Compares the bit errors in plausible frames with the number that the posteriors predict."""
    for name, level in (
        ("16,11", 2),
        ("31,26", 2.5),
        ("32,26", 2),
        ("32,26", 3),
        ("64,57", 2.8),
        ("32,21", 2),
    ):
        code = ProductCode(name)
        sent, llrs = frames(code, level, 50_000_000 // code.n)
        result = Decoder(code, "auto", llr_scale=1, threads=2).decode_soft(llrs)
        kept = result.plausible
        predicted = expit(-abs(result.posterior[kept])).sum(dtype=float)
        wrong = (result.codeword != sent)[kept].sum()
        row(f"`{name}`", level, f"{kept.sum():,}", f"{wrong:,}", f"{predicted:,.0f}")


def seconds(*calls: Callable[[], Any]) -> Array:
    """Returns the median time of each call, over rounds in which the calls take turns."""

    def once(call: Callable[[], Any]) -> float:
        started = time.perf_counter()
        call()
        return time.perf_counter() - started

    return np.median([[once(call) for call in calls] for _ in range(9)], axis=0)


def speed() -> None:
    code = ProductCode(LONG)
    for algorithm in ("tpd", "bmp-chase", "auto"):
        decoder, ratios = Decoder(code, algorithm), []
        for level in (3.0, 3.7, 4.2, 6.0):
            llrs = frames(code, level, 100)[1]
            hard, soft = seconds(partial(decoder.decode, llrs), partial(decoder.decode_soft, llrs))
            ratios.append(f"{hard / soft:.2f}")
        row(f"`{algorithm}`", *ratios)

    component, llrs = BCH(256, 239), frames(code, 4.6, 100)[1].reshape(-1, 256)
    words, erasures = llrs > 0, abs(llrs) < 0.5
    calls: dict[str, Callable[[], Any]] = {
        "one NumPy pass, `llr > 0`": lambda: llrs > 0,
        "`encode`": partial(component.encode, words[:, :239].copy()),
        "`decode`": partial(component.decode, words),
        "`decode` with erasures": partial(component.decode, words, erasures),
        "`decode_soft`": partial(component.decode_soft, llrs),
    }
    times = seconds(*calls.values())
    for label, taken in zip(calls, times, strict=True):
        row(label, f"{len(words) / taken / 1e6:.2f}", f"{taken / times[0]:.1f}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (complexity, calibration, plausible, speed)}
    for part in sys.argv[1:] or parts:
        parts[part]()
