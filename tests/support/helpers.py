import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np

import bmpgmdd
from bmpgmdd._codes import as_code

ROOT = Path(__file__).parents[2]
TEST_PROGRAMS = Path(bmpgmdd.__file__).parents[2] / "libexec/bmpgmdd-tests"
ALGORITHMS = [
    "ibdd",
    "ideal-ibdd",
    "anchor",
    "ibdd-sr",
    "bmp-gmdd",
    "igmdd-sr",
    "tpd",
    "bmp-chase",
    "auto",
]
BLOCK_ALGORITHMS = [name for name in ALGORITHMS if name != "ideal-ibdd"]


def variance_at(code, ebn0_db):
    return 1 / (2 * as_code(code).rate * 10 ** (ebn0_db / 10))


def noisy_frames(code, ebn0_db, frames, seed=0):
    """Returns random information bits, their frames, and the LLRs of BPSK with noise from NumPy."""
    code = as_code(code)
    random = np.random.default_rng(seed)
    info = random.integers(0, 2, (frames, code.k), dtype=np.uint8)
    sent = code.encode(info)
    variance = variance_at(code, ebn0_db)
    noise = random.standard_normal(sent.shape, np.float32) * np.float32(variance**0.5)
    return info, sent, (2 * sent.astype(np.float32) - 1 + noise) * np.float32(2 / variance)


def frames_lost(result, info):
    return int((result.bits != info).any(axis=-1).sum())


def random_bytes(count, seed=0):
    return np.random.default_rng(seed).bytes(count)


def command(*arguments):
    return [shutil.which("bmpgmdd"), *map(str, arguments)]


def cli(*arguments, status=0, **options):
    done = subprocess.run(command(*arguments), capture_output=True, timeout=100, **options)
    done.errors = done.stderr.decode()
    assert done.returncode == status, done.errors
    assert "Traceback" not in done.errors
    return done


def cli_json(*arguments, **options):
    return json.loads(cli(*arguments, "--json", **options).stdout)


def megabytes_grown(script):
    """Runs a script in a new process, and returns the peak memory that its `work()` adds, in MB.

    `ru_maxrss` cannot measure that, since a process inherits the value from its parent.
    """
    measure = """
def kilobytes(name):
    return int(open("/proc/self/status").read().split(name)[1].split()[0])
before = kilobytes("VmRSS:")
work()
print(kilobytes("VmHWM:") - before)
"""
    said = subprocess.check_output([sys.executable, "-c", script + measure], timeout=100)
    return int(said.split()[-1]) / 1000
