"""`tx` and `rx` without their start-up, on QPSK at two samples a symbol."""

import os
import tempfile
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np

from bmpgmdd._air import NEWEST_AIR
from bmpgmdd._algorithms import DEFAULT_ALGORITHM
from bmpgmdd._codes import as_code

from ..radio import receive, transmit
from ..radio.recordings import Recording
from ..radio.samples import CF32
from ..radio.settings import LinkSettings

SETTINGS = LinkSettings.combine({"modulation": "qpsk", "sps": 2})
SIGNAL_POWER = 0.25
EBN0_DB = 5


def _rate(frames: int, work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return frames * as_code(SETTINGS.code).k / (time.perf_counter() - started)


def _send(frames: int, path: Path) -> None:
    job = transmit.Job(frames, NEWEST_AIR)
    transmit.to_recording(job, path, CF32, None, SETTINGS, lambda *_: None)


def sending(frames: int) -> float:
    return _rate(frames, lambda: _send(frames, Path(os.devnull)))


@cache
def _folder_with_noisy_recording(frames: int) -> tempfile.TemporaryDirectory[str]:
    folder = tempfile.TemporaryDirectory()
    path = Path(folder.name) / "air"
    _send(frames, path)
    parts = np.fromfile(path, np.float32)
    snr = SETTINGS.message_bits_per_symbol * 10 ** (EBN0_DB / 10)
    sigma = np.float32((SIGNAL_POWER * SETTINGS.sps / snr / 2) ** 0.5)
    (parts + sigma * np.random.default_rng(0).standard_normal(len(parts), np.float32)).tofile(path)
    return folder


def receiving(frames: int) -> float:
    recording = Recording(Path(_folder_with_noisy_recording(frames).name) / "air", CF32, SETTINGS)
    request = receive.Request(SETTINGS, {"algorithm": DEFAULT_ALGORITHM})
    return _rate(frames, lambda: receive.receive(recording, None, request, lambda _: None))
