"""Measures the gain of iterative demapping (BICM-ID) on GNU Radio's non-Gray 16QAM.

The demapper and the decoder exchange extrinsic LLRs. The complete receiver is wrapped as a channel
function, which returns the LLRs of the last round to `threshold`. The optional arguments are a code
and the number of frame errors to collect in each search.
"""

import sys
from functools import partial

import numpy as np
from numpy.typing import NDArray

import bmpgmdd
from gnuradio import digital

code = bmpgmdd.ProductCode(sys.argv[1] if sys.argv[1:] else "64,51:interleaved")
if code.n % 4:
    sys.exit(f"a frame of {code} does not fill a whole number of 16QAM symbols")
points = np.array(digital.constellation_16qam().points(), np.complex64)
points /= np.sqrt(np.mean(np.abs(points) ** 2))
labels = (np.arange(16)[:, None] >> [3, 2, 1, 0] & 1).astype(np.float32)
# With llr_scale=1, the posterior minus the input is the decoder's extrinsic LLR.
decoder = bmpgmdd.Decoder(code, "bmp-chase", iterations=4, llr_scale=1)


def demap(metrics: NDArray, prior: NDArray) -> NDArray:
    """Returns the extrinsic LLR of each bit, given the priors of the other bits of its symbol."""
    totals = metrics + prior.reshape(len(prior), -1, 4) @ labels.T
    likelihoods = np.exp(np.maximum(totals - totals.max(axis=-1, keepdims=True), -80))
    posterior = np.log(likelihoods @ labels) - np.log(likelihoods @ (1 - labels))
    return posterior.reshape(prior.shape) - prior


def receiver(bits: NDArray, ebn0_db: float, rng: np.random.Generator, rounds: int) -> NDArray:
    variance = 1 / (4 * code.rate * 10 ** (ebn0_db / 10))
    sent = points[bits.reshape(len(bits), -1, 4) @ [8, 4, 2, 1]]
    noise = rng.standard_normal((len(sent), 2 * sent.shape[1]), np.float32).view(np.complex64)
    received = sent + noise * (variance / 2) ** 0.5
    metrics = -(np.abs(received[..., None] - points) ** 2) / variance

    llr = demap(metrics, np.zeros(bits.shape, np.float32))
    for _ in range(rounds):
        extrinsic = decoder.decode_soft(llr).posterior - llr
        llr = demap(metrics, extrinsic.clip(-20, 20))
    return llr


ROUNDS, ERRORS = 4, int(sys.argv[2]) if sys.argv[2:] else 50
# For a fair comparison, both receivers have the same total number of decoder iterations.
for name, rounds, iterations in (("one pass", 0, 4 * ROUNDS + 10), ("BICM-ID", ROUNDS, 10)):
    channel = partial(receiver, rounds=rounds)
    needed = bmpgmdd.threshold(
        code, "bmp-chase", fer=0.01, channel=channel, iterations=iterations, frame_errors=ERRORS
    )
    print(f"{name:8}  {needed:.2f} dB for a frame error rate of 1%")
