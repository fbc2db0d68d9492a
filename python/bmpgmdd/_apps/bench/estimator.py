"""Times the channel estimator on its hardest inputs, and on a steady signal for comparison."""

import time
import warnings

import numpy as np

from bmpgmdd._llr import llr
from bmpgmdd._simulation.modulation import gray_qam

from . import checks

# Each signal has its points, or None for real BPSK, and the noise's standard deviation per axis.
SIGNALS = {
    "real BPSK": (None, 0.45),
    "Gray 16QAM": (gray_qam(4).points, 0.16),
    "Gray 256QAM": (gray_qam(8).points, 0.04),
}
DISTURBANCES = ("bursts", "heavy tails", "fading", "repetitive bursts", "silence")
CHECKED_SYMBOLS = 1 << 16


def llrs(name: str, kind: str, *, size: int, seed: int) -> float:
    """Returns LLRs per second of CPU time, over `size` symbols and the steady ones before them."""
    constellation, deviation = SIGNALS[name]
    points, random = np.array(constellation or [-1, 1]), np.random.default_rng(seed)
    # A steady signal comes first, so that the output can be checked whatever follows.
    places = np.arange(-CHECKED_SYMBOLS, max(size, 1000))
    labels = random.integers(0, len(points), len(places))
    gains = np.ones(len(places))
    noise = random.normal(0, deviation, 2 * len(places)).view(complex)
    late, bursts = places >= 0, places[places >= 0] // 100
    if kind == "repetitive bursts":
        labels[late] *= places[late] % 8 == 0
    if kind.endswith("bursts"):
        gains[late] = bursts % 2 * random.uniform(1, 8, bursts[-1] + 1)[bursts]
    elif kind == "heavy tails":
        gains[late], noise[late] = 0, noise[late] / random.normal(size=len(bursts))
    elif kind == "fading":
        gains[late] = 1.1 + np.sin(places[late] / 150)
    elif kind == "silence":
        gains[late], noise[late] = 0, 0
    received = (gains * points[labels] + noise).astype(np.complex64)
    symbols = received if constellation else received.real.copy()

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        # The system can take longer to supply new memory than `llr` takes to fill it. This
        # warm-up call frees its output, so the timed call can reuse that memory.
        llr(symbols, None, constellation)
        started = time.process_time()
        values = llr(symbols, None, constellation)
        seconds = time.process_time() - started
    bits = len(points).bit_length() - 1
    sent = labels[~late, None] >> np.arange(bits)[::-1] & 1
    checks.true_llrs(values[: sent.size], sent.astype(np.uint8))
    return values.size / max(seconds, 1e-9)
