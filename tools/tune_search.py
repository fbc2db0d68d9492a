"""Searches for better values of `SearchTuning`, in gr-bmpgmdd/lib/decoders/tuning.h.

The script changes one constant at a time, for as long as the change lowers a score over a range of
codes. Every trial decodes the same frames. The arguments name the constants to try, and the default
is all of them.
"""

import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from measure_channels import GAUSSIAN, Channel, impulses, rician

from bmpgmdd import _core
from bmpgmdd._codes import as_code
from bmpgmdd._options import decoder_options
from bmpgmdd._simulation.modulation import BPSK

# Each case has a code, its test bits, and an Eb/N0 in dB at which bmp-chase has an FER of a few
# percent.
CASES: list[tuple[Any, ...]] = [
    ("256,239", 5, 3.57),
    ("256,239", 4, 3.63),
    ("256,239", 7, 3.5),
    ("255,239", 5, 3.62),
    ("128,113", 5, 2.8),
    ("128,113", 2, 3.2),
    ("64,51", 5, 2.1),
    ("64,51", 8, 2.1),
    ("32,21", 5, 1.7),
    ("32,21", 7, 1.7),
    ("18,7", 7, 2.2),
    ("512,493", 5, 4.35),
    ("128,106", 5, 2.45),
    ("64,45", 5, 1.8),
    ("32,11x32,21", 5, 1.9),
    ("256,247", 5, 4.4),
    ("64,57", 5, 3),
    ("64,57", 3, 3.3),
    ("32,26", 5, 2.4),
    ("dmr", 5, 2.7),
    ("27,26", 5, 5.6),
    ("127,106x16,7", 5, 2.3),
    ("256,239x15,7", 5, 2.9),
    ("128,113x32,31", 5, 3.8),
]
# These cases use other channels, and each also has an LLR scale.
OTHER_CHANNELS: list[tuple[Any, ...]] = [
    ("256,239", 5, 10.05, rician(0), "auto"),
    ("256,239", 5, 4.25, impulses, "auto"),
    ("256,239", 5, 4.7, lambda *arguments: np.sign(GAUSSIAN(*arguments)), "auto"),
    ("256,239", 5, 4, GAUSSIAN, 5),
    ("128,113", 5, 11, rician(0, 64), "auto"),
    ("128,106", 5, 9, rician(0, 64), "auto"),
    ("128,120", 5, 18, rician(0, 128), "auto"),
    ("64,51", 5, 9, rician(0, 64), "auto"),
]
STEPS = {
    "unseen_offset": 0.5,
    "per_test_bit": 0.125,
    "strong_reliability": 1,
    "share": 0.05,
    "share_per_octave": 0.02,
    "share_per_crossing_octave": 0.02,
    "channel_codeword_weight": 3,
    "triage_weight": 1,
    "triage_weight_per_octave": 0.2,
    "triage_weight_per_error": 0.75,
}


@dataclass
class Outcome:
    lost: int
    wrong_codewords: int
    iterations: float


class Case:
    def __init__(
        self,
        name: str,
        test_bits: int,
        ebn0_db: float,
        channel: Channel = GAUSSIAN,
        scale: Any = "auto",
    ) -> None:
        self.name = f"{name}, {test_bits} test bits, {ebn0_db} dB"
        self._code = code = as_code(name)
        self._options = decoder_options(
            "bmp-chase", test_bits=test_bits, llr_scale=scale, threads=2
        )
        random, frames = np.random.default_rng(1), min(4000, 20_000_000 // code.n)
        self._info = random.integers(0, 2, (frames, code.k), np.uint8)
        variance = BPSK.noise_variance(ebn0_db, code.rate)
        self._llrs = channel(code.encode(self._info), variance, random).astype(np.float32)

    def decode(self, tuning: Any) -> Outcome:
        bits = np.empty_like(self._info)
        decoder = _core.Decoder(self._code._code, self._options, tuning)
        ok, iterations, *_ = decoder.decode(self._llrs, bits, None)
        is_lost = (bits != self._info).any(axis=1)
        return Outcome(int(is_lost.sum()), int(ok[is_lost].sum()), iterations.mean())


def score(outcomes: list[Outcome], before: list[Outcome]) -> float:
    """Returns a score, where lower is better. A loss on a code counts far more than a gain."""
    total = 0.0
    for now, then in zip(outcomes, before, strict=True):
        lost = math.log((now.lost + 8) / (then.lost + 8))
        wrong = math.log((now.wrong_codewords + 8) / (then.wrong_codewords + 8))
        total += lost + 6 * max(0, lost) + 2 * max(0, wrong) + now.iterations / 6
    return total


def neighbours(value: Any, step: float) -> Iterator[Any]:
    for change in (step, -step):
        if isinstance(value, list):
            yield from ([*value[:i], x + change, *value[i + 1 :]] for i, x in enumerate(value))
        else:
            yield value + change


def main(names: list[str]) -> None:
    cases, tuning = [Case(*case) for case in [*CASES, *OTHER_CHANNELS]], _core.SearchTuning()
    outcomes = before = [case.decode(tuning) for case in cases]

    def improves(name: str) -> bool:
        nonlocal outcomes
        kept = getattr(tuning, name)
        for value in neighbours(kept, STEPS[name]):
            setattr(tuning, name, value)
            trial = [case.decode(tuning) for case in cases]
            if score(trial, before) < score(outcomes, before):
                outcomes = trial
                return True
        setattr(tuning, name, kept)
        return False

    for name in names:
        while improves(name):
            print(name, "=", np.round(getattr(tuning, name), 3), flush=True)
    for case, then, now in zip(cases, before, outcomes, strict=True):
        print(f"{case.name}: frame errors, {then.lost} before, {now.lost} after")


if __name__ == "__main__":
    main(sys.argv[1:] or list(STEPS))
