"""Measures a short error-rate curve with the NumPy interface."""

import numpy as np

import bmpgmdd

FRAMES = 200

code = bmpgmdd.ProductCode("128,113")
decoder = bmpgmdd.Decoder(code, "bmp-gmdd")
random = np.random.default_rng(1)

for ebn0_db in (3.5, 3.7, 3.9, 4.1):
    variance = 1 / (2 * code.rate * 10 ** (ebn0_db / 10))
    info = random.integers(0, 2, (FRAMES, code.k), dtype=np.uint8)
    symbols = 2.0 * code.encode(info) - 1 + random.normal(0, variance**0.5, (FRAMES, code.n))
    errors = decoder.decode(bmpgmdd.llr(symbols, variance)).bits != info
    frame_errors = errors.any(axis=1).sum()
    print(f"{ebn0_db} dB: BER {errors.mean():.2e}, {frame_errors} of {FRAMES} frames in error")
