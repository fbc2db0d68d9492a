"""`tx` and `rx` without their start-up, on QPSK at two samples a symbol."""

import tempfile
import time
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from bmpgmdd._algorithms import DEFAULT_ALGORITHM
from bmpgmdd._codes import as_code

from ..common.flowgraph import Writer
from ..common.link_settings import LinkSettings
from ..recordings.formats import Recorder
from ..recordings.recording import Recording
from ..recordings.samples import CF32
from ..rx import request as rx
from ..rx.receive import receive
from ..tx import request as tx
from ..tx.transmit import Transmission, transmit
from . import checks

SETTINGS = LinkSettings.combine({"modulation": "qpsk", "sps": 2})
SIGNAL_POWER = 0.25
EBN0_DB = 5
CHECKED_EVERY = 101  # samples


def _rate(frames: int, started: float) -> float:
    return frames * as_code(SETTINGS.code).k / (time.perf_counter() - started)


def _request(frames: int, path: Path) -> tx.Request:
    return tx.Request(frames, Recorder(path, "cf32", SETTINGS, None), SETTINGS)


@cache
def _folder_of_recordings(frames: int) -> tempfile.TemporaryDirectory[str]:
    """It has the test pattern as `clean`, and as `noisy`."""
    folder = tempfile.TemporaryDirectory()
    clean = Path(folder.name) / "clean"
    transmit(_request(frames, clean), lambda *_: None)
    parts = np.fromfile(clean, np.float32)
    snr = SETTINGS.info_bits_per_symbol * 10 ** (EBN0_DB / 10)
    sigma = np.float32((SIGNAL_POWER * SETTINGS.sps / snr / 2) ** 0.5)
    noise = sigma * np.random.default_rng(0).standard_normal(len(parts), np.float32)
    (parts + noise).tofile(clean.with_name("noisy"))
    return folder


def sending(frames: int) -> float:
    """Up to the bytes that would be written. They must be those of the recording that rx reads."""
    clean = Path(_folder_of_recordings(frames).name) / "clean"
    expected, request = np.fromfile(clean, np.complex64), _request(frames, clean)
    kept, count = list[NDArray[np.complex64]](), 0

    def write(samples: NDArray[np.complex64]) -> None:
        nonlocal count
        written = np.frombuffer(CF32.encode(samples), np.complex64)
        kept.append(written[-count % CHECKED_EVERY :: CHECKED_EVERY].copy())
        count += len(samples)

    started = time.perf_counter()
    graph = Transmission(frames, request)
    writer = Writer(graph, np.complex64, write)
    graph.connect(graph.transmitter, writer)
    graph.run_watched(lambda: None)
    rate = _rate(frames, started)
    checks.require(count == len(expected), f"it gave {count:,} samples of {len(expected):,}")
    checks.same(np.concatenate(kept), expected[::CHECKED_EVERY], "the recording")
    return rate


def receiving(frames: int) -> float:
    recording = Recording(Path(_folder_of_recordings(frames).name) / "noisy", CF32)
    request = rx.Request(recording, SETTINGS, {"algorithm": DEFAULT_ALGORITHM})
    started = time.perf_counter()
    status = receive(request, lambda _: None).status
    rate = _rate(frames, started)
    checks.few_lost(frames - status.frames_good, frames)
    return rate
