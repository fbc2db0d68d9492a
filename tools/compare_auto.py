"""Compares `auto` with the best named decoder, on random codes in their waterfalls.

The arguments are the number of codes and a seed. The script prints the codes on which `auto` has
significantly more frame errors, and then the totals.
"""

import contextlib
import sys
from typing import Any

import numpy as np
from scipy.stats import binomtest

from bmpgmdd import BCH, Decoder, ProductCode, _core, threshold
from bmpgmdd._algorithms import AUTO
from bmpgmdd._simulation.modulation import BPSK

NAMED = ("tpd", "bmp-chase", "igmdd-sr", "bmp-gmdd")
RADII = (0, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4, 4, 5, 6, 7)
TEST_BITS = (1, 2, 3, 4, 5, 5, 5, 5, 6)


def random_component(random: np.random.Generator) -> BCH:
    """Draws a BCH code with n <= 256 and t <= 7, which may be extended and may be shortened."""
    while True:
        m, t = int(random.integers(3, 9)), int(random.choice(RADII))
        extension = int(t == 0 or random.random() < 0.65)
        n = 2**m - 1 + extension
        n = n if random.random() < 0.65 else int(random.integers(2 ** (m - 1) + 1, n + 1))
        # The generator has a root for each conjugate of the first 2t powers of a primitive element.
        roots = {(power << i) % (2**m - 1) for power in range(1, 2 * t + 1) for i in range(m)}
        with contextlib.suppress(ValueError):
            if (code := BCH(n, n - len(roots) - extension)).k > 0.15 * n:
                return code


def lost_frames(code: ProductCode, ebn0_db: float, frames: int, decoders: list[Decoder]) -> Any:
    """Returns one row for each decoder, with a flag for each frame error."""
    source = _core.FrameSource(code._code, None, BPSK.noise_variance(ebn0_db, code.rate), 1)
    info, llrs = source.frames(0, frames)
    return np.array([(decoder.decode(llrs).bits != info).any(axis=1) for decoder in decoders])


def waterfall(code: ProductCode, decoders: list[Decoder]) -> float:
    """Returns the Eb/N0 in dB at which the best of the decoders has an FER of about 3%."""
    return min(threshold(code, decoder, 0.03, frame_errors=12) for decoder in decoders)


def main(count: int = 300, seed: int = 0) -> None:
    random, totals, behind = np.random.default_rng(seed), np.zeros(3, int), 0
    for _ in range(count):
        rows = random_component(random)
        code = ProductCode(rows, rows if random.random() < 0.3 else random_component(random))
        test_bits = int(random.choice(TEST_BITS))
        automatic, *named = (
            Decoder(code, name, threads=2, test_bits=test_bits if "gmdd" not in name else 5)
            for name in (AUTO, *NAMED)
        )
        ebn0_db, frames = waterfall(code, named[:3]), min(3000, 20_000_000 // code.n)
        ours, *theirs = lost_frames(code, ebn0_db, frames, [automatic, *named])
        best = min(theirs, key=np.sum)
        totals += [frames, ours.sum(), best.sum()]
        # This is McNemar's test, on the frames that only one of the two decoders fails on.
        only_ours, only_one = int(np.sum(ours & ~best)), int(np.sum(ours != best))
        if only_one and binomtest(only_ours, only_one, alternative="greater").pvalue < 0.01:
            behind += 1
            counts = dict(zip(NAMED, np.sum(theirs, axis=1).tolist(), strict=True))
            print(f"{code}, {test_bits} test bits, {ebn0_db:.2f} dB, {frames} frames:", end=" ")
            print(f"auto loses {ours.sum()}, and the others {counts}", flush=True)
    print(f"auto is behind on {behind} of {count} codes.")
    print("Of {:,} frames it loses {:,}, and the best named decoders {:,}.".format(*totals))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
