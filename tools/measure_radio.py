"""Counts the frames that the radio link loses on each channel of the manual's table.

Every run is a transmission of its own, so its first and last frames count. Arguments pick the rows
whose names hold them.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests/support"))

from channels import ROWS, frames_lost

RUNS, FRAMES = 30, 10


def table_row(name: str) -> str:
    bpsk, qpsk = (
        sum(frames_lost(ROWS[name], modulation, FRAMES, seed) for seed in range(RUNS))
        for modulation in ("bpsk", "qpsk")
    )
    return f"| {name} | {ROWS[name].ebn0_db} | {bpsk} | {qpsk} |"


if __name__ == "__main__":
    names = [name for name in ROWS if any(text in name for text in sys.argv[1:] or [""])]
    # A process for each row, since GNU Radio never frees a receiver's buffers.
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for line in pool.map(table_row, names):
            print(line, flush=True)
