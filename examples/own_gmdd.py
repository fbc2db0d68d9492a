"""Compares BMP-GMDD with a variant in NumPy that stops at the first successful erasure trial."""

import time

import numpy as np
from numpy.typing import NDArray

import bmpgmdd

code = bmpgmdd.ProductCode("256,239")
bch, ours = code.rows, bmpgmdd.Decoder(code, "bmp-gmdd", tail=0, llr_scale=1)


def gmdd(messages: NDArray) -> tuple[NDArray, NDArray]:
    """Decodes each row, and erases more of its least reliable bits after each failure."""
    words, ok = bch.decode(messages > 0)
    failed = np.flatnonzero(~ok)
    magnitudes = np.abs(messages[failed])
    weakest = np.sort(np.partition(magnitudes, bch.d)[:, : bch.d])
    for count in range(3 - bch.d % 2, bch.d, 2):
        found, good = bch.decode(words[failed], erasures=magnitudes < weakest[:, [count]])
        words[failed], ok[failed] = found, good
        failed, magnitudes, weakest = failed[~good], magnitudes[~good], weakest[~good]
    return words, ok


class FirstSuccess:
    def decode(self, llr: NDArray) -> NDArray:
        return np.array([self.decode_frame(frame.reshape(bch.n, bch.n)) for frame in llr])

    def decode_frame(self, channel: NDArray) -> NDArray:
        channels, messages = [channel, channel.T.copy()], channel
        for half, weight in enumerate(np.repeat(np.array(ours.weights, np.float32), 2)):
            words, ok = gmdd(messages)
            if ok.all() and (bch.encode(words.T[:, : bch.k]) == words.T).all():
                break
            signs = (2 * words.view(np.int8) - 1) * ok[:, None]
            messages = channels[1 - half % 2] + weight * signs.T
        return (words.T if half % 2 else words)[: bch.k, : bch.k].ravel()


decoders = {"first success": FirstSuccess(), "bmp-gmdd": ours}
for label, decoder in decoders.items():
    started = time.perf_counter()
    (point,) = bmpgmdd.ber(code, {label: decoder}, 4.35, max_frames=200, jobs=1)
    speed = point.frames * code.k / (time.perf_counter() - started) / 1e6
    print(f"{label:13}  {point.frame_errors} of {point.frames} frames in error, {speed:.0f} Mb/s")
