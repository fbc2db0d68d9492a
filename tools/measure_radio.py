"""Counts the frames that the radio link loses on each channel of the manual's table.

Every run is a transmission of its own, so its first and last frames count. Arguments pick the rows
whose names hold them.
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests/support"))

from channels import ROWS, frames_lost

RUNS, FRAMES = 30, 10

if __name__ == "__main__":
    for name, row in ROWS.items():
        if any(text in name for text in sys.argv[1:] or [""]):
            counts = [
                sum(frames_lost(row, modulation, FRAMES, seed) for seed in range(RUNS))
                for modulation in ("bpsk", "qpsk")
            ]
            print(f"| {name} | {row.ebn0_db} | {counts[0]} | {counts[1]} |", flush=True)
