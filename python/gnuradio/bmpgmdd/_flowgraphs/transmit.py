"""A file or a test pattern to a device or a recording."""

from collections.abc import Callable
from typing import BinaryIO

import numpy as np

from bmpgmdd._recording.samples import SampleFormat
from bmpgmdd._recording.settings import LinkSettings

from .. import _blocks
from .._framing import deframer
from .._modem import transmitter
from .devices import Device
from .running import Flowgraph, Reader, Writer, size_of

# A device may drop what is in its buffers when the stream closes, so silence follows the signal.
DRAIN_SECONDS = 0.25
DRAIN_SAMPLES = 1 << 20


class Transmission(Flowgraph):
    """`source` is a file, or a number of frames of the test pattern, with 0 for no end."""

    def __init__(
        self,
        source: BinaryIO | int,
        sink: Device | BinaryIO,
        settings: LinkSettings,
        sample_format: SampleFormat,
    ) -> None:
        super().__init__()
        is_test = isinstance(source, int)
        self._endless = source == 0
        self._transmitter = transmitter(
            settings.code,
            settings.modulation,
            settings.sps,
            rolloff=settings.rolloff,
            source="test_pattern" if is_test else "stream",
            test_frames=source if isinstance(source, int) else 0,
        )
        self.expected_frames: int | None
        if isinstance(source, int):
            self.expected_frames = source or None
        else:
            size = size_of(source)
            self.expected_frames = (
                None if size is None else size // deframer(settings.code).capacity() + 1
            )
            self._reader = Reader(self, source)
            self.connect(self._reader, self._transmitter)

        if isinstance(sink, Device):
            self._sink = sink.open(transmit=True)
            silence = max(DRAIN_SAMPLES, int(DRAIN_SECONDS * settings.sample_rate))
            self.connect(self._transmitter, _blocks.trailing_silence(silence), self._sink)
        else:
            self._sink = Writer(
                self, np.complex64, lambda samples: sink.write(sample_format.encode(samples))
            )
            self.connect(self._transmitter, self._sink)

    def send(self, progress: Callable[[int], object]) -> int:
        """Returns the number of frames."""
        try:
            self.run_watched(lambda: progress(self._transmitter.frames()))
        except KeyboardInterrupt:
            if not self._endless:
                raise
        return self._transmitter.frames()
