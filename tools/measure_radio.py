"""Prints the manual's tables of the radio link. Arguments pick the tables, by their names below.

Every run is a separate transmission, so the results include its first and last frames.
"""

import math
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests/support"))

from bmpgmdd import ProductCode, threshold
from channels import ROWS, Row, crystal, frames_lost, pattern_signal
from radio import impair, run_receiver, statuses
from waveform import BITS

RUNS, FRAMES = 30, 10
# 8PSK and 16QAM are tested at a higher Eb/N0, by about the extra that they need in Gaussian noise.
EXTRA_DB = {"bpsk": 0, "qpsk": 0, "8psk": 3, "16qam": 3.5}


def lost_of(row: Row, modulation: str, air: int, ebn0_db: float, runs: int = RUNS) -> int:
    return sum(frames_lost(row, modulation, FRAMES, seed, air, ebn0_db) for seed in range(runs))


def channels() -> Iterator[list[object]]:
    signals = [("bpsk", 2), ("qpsk", 2), *((modulation, 3) for modulation in BITS)]
    for name, row in ROWS.items():
        lost = (lost_of(row, each, air, row.ebn0_db + EXTRA_DB[each]) for each, air in signals)
        yield [name, row.ebn0_db, *lost]


def loss() -> Iterator[list[object]]:
    """Finds the implementation loss, in steps of 0.1 dB above the simulation's Eb/N0.

    The result is the first step at which the link loses no more frames than the simulation.
    """
    for code, runs in (("256,239", 10), ("64,57", 100)):
        for modulation in BITS:
            level = threshold(f"{code}:interleaved", "bmp-gmdd", fer=0.1, modulation=modulation)
            for tenths in range(1, 10):
                lost = lost_of(
                    Row(0, [crystal], code=code), modulation, 3, level + tenths / 10, runs
                )
                if lost <= 0.1 * runs * FRAMES:
                    break
            yield [code, modulation, f"{level:.2f}", tenths / 10, f"{lost} of {runs * FRAMES:,}"]


def margins() -> Iterator[list[object]]:
    """Gives the mean error of `margin_db`, at each of these true margins."""
    for code, frames in (("256,239", 4), ("64,57", 50)):
        for modulation in BITS:
            level = threshold(f"{code}:interleaved", "auto", fer=0.01, modulation=modulation)
            sent, errors = pattern_signal(code, modulation, 2, frames, 3), []
            for margin in (-3, 0, 2, 5, 10):
                received = impair(
                    sent, code, modulation, level + margin, sps=2, offset=0.05, ppm=100
                )
                found = [each["margin_db"] for each in statuses(received, sps=2, algorithm="auto")]
                errors.append(f"{np.mean(found) - margin:+.2f}")
            yield [code, modulation, *errors]


def synchroniser() -> Iterator[list[object]]:
    """Counts the isolated bursts that are lost, with a code that decodes far below these levels."""
    code, bursts, batch = "32,16", 10_000, 500
    burst = pattern_signal(code, "bpsk", 2, 1, 3)
    sent, random = np.tile(np.pad(burst, (3001, 0)), batch), np.random.default_rng(0)
    # `impair` uses the mean power as the signal's power, and the silence lowers that mean.
    ebn0_at_0_db = 10 * math.log10(batch * len(burst) / len(sent) / ProductCode(code).rate)
    for esn0_db in (-1, 0, 1, 2, 3):
        good = headers = failed = 0
        for seed in range(bursts // batch):
            channel = {"sps": 2, "offset": random.uniform(-0.05, 0.05), "seed": seed}
            received = impair(sent, code, "bpsk", ebn0_at_0_db + esn0_db, **channel)
            receiver = run_receiver(received, code, "bpsk", 2, algorithm="auto")
            good += receiver.frames_good()
            headers += receiver.headers_lost()
            failed += receiver.frames_lost() - receiver.headers_lost()
        yield [esn0_db, bursts - good - headers - failed, headers, failed]


TABLES = {table.__name__: table for table in (channels, loss, margins, synchroniser)}

if __name__ == "__main__":
    for name in sys.argv[1:] or TABLES:
        print(name)
        for cells in TABLES[name]():
            print("|", " | ".join(map(str, cells)), "|", flush=True)
