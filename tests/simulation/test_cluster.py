import functools
import json
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from distributed import Client, LocalCluster

import bmpgmdd
from bmpgmdd._simulation import results_file
from flowgraphs import wait_until
from helpers import command

ENDLESS = ["ber", "--code", "32,26", "--ebn0", 4, "--frame-errors", "1e9", "--max-frames", "1e9"]

# A worker that loads this script exits on any batch after the first few.
FATAL_BATCHES = """
import os, time
from bmpgmdd._simulation import batch
batches = iter(range(1000))
batch.source_of = lambda point, source_of=batch.source_of: (
    time.sleep(1) or os._exit(1) if next(batches) > 2 else source_of(point)
)
"""


@pytest.fixture
def cluster():
    """A scheduler, with a function that starts workers for it."""
    workers = []

    def add_workers(count, *flags):
        start = [sys.executable, "-m", "distributed.cli.dask_worker", local.scheduler_address]
        start += ["--no-nanny", "--no-dashboard", "--nthreads=1", "--host=127.0.0.1", *flags]
        workers.extend(subprocess.Popen(start, stderr=subprocess.DEVNULL) for _ in range(count))
        with Client(local) as client:
            client.wait_for_workers(count, timeout=60)
        return workers

    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as local:
        local.add_workers = add_workers
        yield local
        for worker in workers:
            worker.kill()
            worker.wait()


def start_ber(cluster):
    arguments = command(
        *ENDLESS, "-o", "out.csv", "--json", "--scheduler", cluster.scheduler_address
    )
    return subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def check_counts_are_kept(process, cause):
    said, warned = process.communicate(timeout=90)
    assert (process.returncode, cause in warned, "Traceback" in warned) == (1, True, False), warned
    (kept,) = results_file.read(Path("out.csv"))
    assert kept.frames == json.loads(said)["points"][0]["frames"] > 0


def test_a_cluster_gives_the_same_counts_though_a_worker_is_killed(cluster):
    workers = cluster.add_workers(2)
    limits = {"frame_errors": 10**6, "max_frames": 100_000}
    remote = bmpgmdd.ber(
        "32,26",
        "bmp-gmdd",
        4,
        scheduler=cluster.scheduler_address,
        progress=lambda point: point.frames > 5000 and workers[0].kill(),
        **limits,
    )
    assert workers[0].wait(5) == -signal.SIGKILL
    assert remote == bmpgmdd.ber("32,26", "bmp-gmdd", 4, **limits)

    # The same cluster runs a user's own channel and decoder, and reports their exceptions.
    class Slicer:
        name = "slicer"

        def decode(self, llr):
            return llr.reshape(-1, 32, 32)[:, :26, :26].reshape(-1, 676) > 0

    def noisy(bits, ebn0_db, rng):
        return rng.normal(2 * bits - 1, 0.3 / ebn0_db)

    run = functools.partial(bmpgmdd.ber, "32,26", Slicer(), channel=noisy)
    assert run(1, scheduler=cluster.scheduler_address) == run(1)
    with pytest.raises(ValueError, match="the channel 'noisy' raised ZeroDivisionError"):
        run(0, scheduler=cluster.scheduler_address)
    noisy.lock = threading.Lock()
    with pytest.raises(ValueError, match="the channel 'noisy' cannot be pickled"):
        run(1, scheduler=cluster.scheduler_address)


def test_an_address_with_an_unknown_scheme_is_refused(cluster):
    address = cluster.scheduler_address.replace("tcp", "tpc")
    with pytest.raises(ValueError, match=r"--scheduler .* must be an address"):
        bmpgmdd.ber("16,11", "ibdd", 3, scheduler=address)


def test_workers_that_keep_dying_give_a_message(cluster):
    Path("fatal.py").write_text(FATAL_BATCHES)
    cluster.scheduler.allowed_failures = 0
    cluster.add_workers(2, "--preload", "fatal.py")
    with pytest.raises(ConnectionError, match="keep dying"):
        bmpgmdd.ber(
            "32,26", "ibdd", 9, jobs=1, scheduler=cluster.scheduler_address, output="out.csv"
        )
    assert results_file.read(Path("out.csv"))[0].frames > 0


def test_a_scheduler_that_has_lost_its_workers_gives_a_message(cluster, monkeypatch):
    (worker,) = cluster.add_workers(1)
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "1s")
    process = start_ber(cluster)
    wait_until(Path("out.csv").exists)
    worker.kill()
    check_counts_are_kept(process, "has no workers. Start some")
