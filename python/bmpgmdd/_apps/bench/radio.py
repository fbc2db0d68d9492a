"""Times `tx` and `rx` without their start-up, on QPSK at two samples per symbol."""

import math
import tempfile
import time
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from bmpgmdd._algorithms import AUTO
from bmpgmdd._codes import as_code
from bmpgmdd._waveform import DEFAULT_FORMAT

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
# Each channel has the gains of its paths, one sample apart, and the Eb/N0 in dB. The delayed path
# has 0.3 times the power of the direct path.
CHANNELS: dict[str, tuple[list[complex], float]] = {
    "5 dB": ([1], 5),
    "clean": ([1], math.inf),
    "multipath": ([1, 0, 0, 0.55j], 9),
}
CHECKED_EVERY = 101  # samples


def _rate(frames: int, started: float) -> float:
    return frames * as_code(SETTINGS.code).k / (time.perf_counter() - started)


def _request(frames: int, path: Path, air: int = DEFAULT_FORMAT) -> tx.Request:
    settings = replace(SETTINGS, air=air)
    return tx.Request(frames, Recorder(path, "cf32", settings, None), settings)


@cache
def _folder_of_recordings(frames: int, air: int) -> tempfile.TemporaryDirectory[str]:
    """Returns a folder in which the file `sent` is a recording of the test pattern."""
    folder = tempfile.TemporaryDirectory()
    transmit(_request(frames, Path(folder.name) / "sent", air), lambda *_: None)
    return folder


@cache
def _recording(frames: int, channel: str, air: int) -> Path:
    sent = Path(_folder_of_recordings(frames, air).name) / "sent"
    paths, ebn0_db = CHANNELS[channel]
    gains = (np.array(paths) / np.linalg.norm(paths)).astype(np.complex64)
    samples = np.fromfile(sent, np.complex64)
    parts = np.convolve(samples, gains).view(np.float32)
    snr = SETTINGS.info_bits_per_symbol * 10 ** (ebn0_db / 10)
    sigma = np.float32((np.var(samples) * SETTINGS.sps / snr / 2) ** 0.5)
    parts += sigma * np.random.default_rng(0).standard_normal(len(parts), np.float32)
    parts.tofile(sent.with_name(channel))
    return sent.with_name(channel)


def sending(frames: int) -> float:
    """Times `tx` without writing the file. The samples must match the recording that `rx` reads."""
    sent = Path(_folder_of_recordings(frames, DEFAULT_FORMAT).name) / "sent"
    expected, request = np.fromfile(sent, np.complex64), _request(frames, sent)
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
    checks.require(
        count == len(expected), f"it output {count:,} samples instead of {len(expected):,}"
    )
    checks.same(np.concatenate(kept), expected[::CHECKED_EVERY], "the recording")
    return rate


def receiving(frames: int, channel: str, air: int = DEFAULT_FORMAT) -> float:
    recording = Recording(_recording(frames, channel, air), CF32)
    request = rx.Request(recording, SETTINGS, {"algorithm": AUTO})
    # This simulation belongs to the start-up. Its result is cached, so it stays out of the timing.
    SETTINGS.needed_esn0_db(request.decoder)
    started = time.perf_counter()
    status = receive(request, lambda _: None).status
    rate = _rate(frames, started)
    checks.few_frame_errors(frames - status.frames_good, frames)
    return rate
