"""Decodes the data of DMR bursts from noisy 4FSK symbols, by hard and by soft decisions."""

import numpy as np

import bmpgmdd

BURSTS = 5000
LEVELS = np.array([1, 3, -1, -3])  # of the dibits 00, 01, 10 and 11, after the discriminator

code = bmpgmdd.ProductCode("dmr")
hard_decoder, soft_decoder = bmpgmdd.Decoder(code, "ibdd"), bmpgmdd.Decoder(code, "tpd")
random = np.random.default_rng(1)

for snr_db in (13, 12, 11, 10):
    info = random.integers(0, 2, (BURSTS, code.k))
    # Off the air, these 98 symbols are the first 49 and the last 49 of a burst's 132.
    symbols = LEVELS[code.encode(info).reshape(BURSTS, -1, 2) @ [2, 1]]
    variance = np.mean(LEVELS**2) / 10 ** (snr_db / 10)
    received = symbols + random.normal(0, variance**0.5, symbols.shape)

    # A constellation's symbols are complex, and its variance is that of both parts.
    llrs = bmpgmdd.llr(received, 2 * variance, LEVELS)
    hard, soft = (
        (decoder.decode(values).bits != info).any(axis=1).sum()
        for decoder, values in ((hard_decoder, np.sign(llrs)), (soft_decoder, llrs))
    )
    print(f"{snr_db} dB, {BURSTS} bursts: {hard} lost with hard decisions, {soft} lost with soft")
