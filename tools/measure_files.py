"""Prints the manual's figures for `identify`, for `decode`, and for three-dimensional codes.

The arguments name the parts to measure.
"""

import itertools
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from measure_channels import row
from measure_decoders import frames, seconds

import bmpgmdd
from bmpgmdd import Decoder, ProductCode, _core

sys.path.append(str(Path(__file__).parents[1] / "tests/support"))
from random_codes import random_code, recording, waterfall_db

CUBE = "32,26x32,26x4,3"

# Each rate in the manual of Comtech's CDM-600 is paired with the supported code of the nearest
# rate.
NEAREST_CODES = {
    "5/16": "16,11x16,11x16,11",
    "21/44": CUBE,
    "3/4": "52,45",
    "7/8": "128,120",
    "0.95": "256,247x64,63",
}


def timed_command(*arguments: object) -> tuple[dict, float]:
    start = time.perf_counter()
    done = subprocess.run(["bmpgmdd", *map(str, arguments), "--json"], capture_output=True)
    return json.loads(done.stdout), time.perf_counter() - start


def identify(count: int = 100) -> None:
    """Runs `identify` on fifty frames of each random code, at 1 dB above the code's waterfall."""
    times, found = [], 0
    with tempfile.NamedTemporaryFile() as file:
        for seed in range(count):
            random = np.random.default_rng(seed)
            code, sync_bits = random_code(random, 512), random.choice([0, 0, 16, 32, 64])
            made = recording(code, waterfall_db(code, random) + 1, sync_bits, random)
            made.values.tofile(file.name)
            result, taken = timed_command("identify", file.name, "--format", "f32")
            times.append(taken)
            named = [each["code"] for each in result["candidates"]]
            if str(code) in named and (result["start"] - made.start) % made.period == 0:
                found += 1
            else:
                row(f"seed {seed}", code, f"{sync_bits} sync bits", named[:1])
    row(f"{found} of {count}", f"median {np.median(times):.1f} s", f"longest {max(times):.1f} s")


def decode(repetitions: int = 120) -> None:
    """Times `decode` on 2 GB of signed bytes, including Python's start-up and the output."""
    for name, ebn0_db in ("256,239", 4), ("256,239", 5), ("64,57", 4):
        code = ProductCode(name)
        llrs = np.clip(4 * frames(code, ebn0_db, 2**24 // code.n)[1], -127, 127).astype(np.int8)
        decoder = Decoder(code, "auto")
        with tempfile.TemporaryDirectory() as folder:
            with (soft := Path(folder, "soft")).open("wb") as file:
                for _ in range(repetitions):
                    llrs.tofile(file)
            subprocess.run(["sync"], check=True)
            bare = repetitions * seconds(lambda: decoder.decode(llrs))[0]  # noqa: B023
            flags = "--format", "i8", "--code", name, "-o", Path(folder, "bytes")
            taken = min(timed_command("decode", soft, *flags)[1] for _ in range(3))
        megabits = repetitions * len(llrs) * code.k / 1e6
        row(
            name,
            ebn0_db,
            f"{megabits / bare:.0f}",
            f"{megabits / taken:.0f}",
            f"{bare / taken:.2f}",
        )


def cubes() -> None:
    """Measures three-dimensional codes. Speeds are also given relative to `tpd` on one plane."""
    plane = ProductCode("32,26")
    peer, peer_llrs = Decoder(plane, "tpd"), frames(plane, 3, 5000)[1].astype(np.float32)
    for name, ebn0_db in (CUBE, 2.2), (CUBE, 1.8), ("16,11x16,11x16,11", 1.4):
        code = ProductCode(name)
        sent, llrs = frames(code, ebn0_db, 20_000)
        for algorithm in ("tpd", "auto"):
            decoder, timed = Decoder(code, algorithm), llrs[:1000].astype(np.float32)
            lost = (code.encode(decoder.decode(llrs).bits) != sent).any(axis=1).sum()
            own, peers = seconds(lambda: decoder.decode(timed), lambda: peer.decode(peer_llrs))  # noqa: B023
            speed, peer_speed = len(timed) * code.k / own, len(peer_llrs) * plane.k / peers
            row(name, ebn0_db, algorithm, lost, f"{speed / 1e6:.0f}", f"{speed / peer_speed:.2f}")


def cube_weights() -> None:
    """Counts the frame errors in 1,000 frames for several weights of the extrinsic values.

    The weights are 5/16 to 7/16 for a Chase search, and 8/16 to 12/16 for a parity check.
    """
    for name, ebn0_db in (CUBE, 1.8), ("16,11^3", 1), ("16,15^3", 3.6), ("64,57x16,15x16,15", 2.8):
        code, tuning = ProductCode(name), _core.SearchTuning()
        sent, llrs = frames(code, ebn0_db, 1000)
        lost = []
        for sixteenths in itertools.product((5, 6, 7), (8, 10, 12)):
            tuning.search_sixteenths, tuning.parity_check_sixteenths = sixteenths
            decoder = Decoder(code, "tpd")
            decoder._decoder = _core.Decoder(code._code, decoder._options, tuning)
            lost.append((code.encode(decoder.decode(llrs).bits) != sent).any(axis=1).sum())
        row(name, *np.reshape(lost, (3, 3)))


def comtech() -> None:
    """The counts are those of the points on either side of a BER of 1e-6."""
    for rate, name in NEAREST_CODES.items():
        level = round(bmpgmdd.threshold(name, "auto", ber=1e-6), 1)
        points = bmpgmdd.ber(
            name, "auto", [level - 0.1, level, level + 0.1], max_frames=10**9 // ProductCode(name).k
        )
        counts = (
            f"{p.ebn0_db:.1f} dB: {p.ber:.1e}, {p.frame_errors} of {p.frames}" for p in points
        )
        row(rate, name, f"{ProductCode(name).rate:.3f}", *counts)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (identify, decode, cubes, cube_weights, comtech)}
    for part in sys.argv[1:] or parts:
        parts[part]()
