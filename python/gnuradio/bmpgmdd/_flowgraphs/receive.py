"""A file or a test pattern from a device or a recording."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np
import pmt
from numpy.typing import NDArray

from bmpgmdd._recording.settings import LinkSettings
from bmpgmdd._recording.sigmf import Recording
from gnuradio import blocks, gr

from .._modem import receiver
from .devices import Device
from .running import Flowgraph, Reader, Writer, size_of


@dataclass(frozen=True)
class Status:
    locked: bool
    snr_db: float | None
    ebn0_db: float | None
    frequency_offset_hz: float | None
    channel_ber: float | None
    frames_good: int
    frames_lost: int
    bytes: int
    pattern_bits: int
    pattern_errors: int
    ber: float | None


class Assembly:
    """Puts each part of a stream at its place in a file, and knows which parts are missing."""

    def __init__(self, output: BinaryIO | None) -> None:
        self._output = output
        self._holes: list[tuple[int, int | None]] = []
        self.position = self.received = 0
        self.restarted = False

    def move_to(self, position: int) -> None:
        if position > self.position and not self.restarted:
            self._holes.append((self.position, position))
            if self._output is not None and self._output.seekable():
                self._output.seek(position - self.position, 1)
            self.position = position

    def add(self, data: bytes) -> None:
        if not self.restarted:
            if self._output is not None:
                self._output.write(data)
            self.position += len(data)
            self.received += len(data)

    def gaps(self, length: int) -> list[tuple[int, int | None]]:
        """Each from its first byte to the one after its last. `length` is -1 if it is not known."""
        if length == self.position:
            return self._holes
        return [*self._holes, (self.position, length if length > self.position else None)]


class Reception(Flowgraph):
    def __init__(
        self,
        source: Device | tuple[Recording, BinaryIO],
        output: BinaryIO | None,
        settings: LinkSettings,
        seconds: float | None,
        algorithm: str,
        options: dict[str, Any],
    ) -> None:
        super().__init__()
        self._settings, self._is_live = settings, isinstance(source, Device)
        self._receiver = receiver(
            settings.code,
            settings.modulation,
            settings.sps,
            rolloff=settings.rolloff,
            algorithm=algorithm,
            **options,
        )
        self._deframer = self._receiver._deframer
        self._assembly = Assembly(output)
        self._source = (
            source.open(transmit=False) if isinstance(source, Device) else self._read(*source)
        )
        self._writer = Writer(self, np.uint8, self._place)
        limit = (
            []
            if seconds is None
            else [blocks.head(gr.sizeof_gr_complex, int(min(1e18, seconds * settings.sample_rate)))]
        )
        self.connect(self._source, *limit, self._receiver, self._writer)

    def _read(self, recording: Recording, file: BinaryIO) -> Reader:
        size = size_of(file)
        if recording.header_bytes:
            file.seek(min(recording.header_bytes, size or 0))
        limit = size - recording.header_bytes - recording.trailing_bytes if size else None
        return Reader(self, file, recording.sample_format, limit)

    def _place(self, data: NDArray[np.uint8]) -> None:
        first, done = self._writer.nitems_read(0), 0
        tags = self._writer.get_tags_in_window(0, 0, len(data))
        # At one offset, "restart" sorts before "sequence".
        for tag in sorted(tags, key=lambda tag: (tag.offset, str(tag.key))):
            self._assembly.add(data[done : tag.offset - first].tobytes())
            done = tag.offset - first
            if str(tag.key) == "restart":
                self._assembly.restarted = True
            else:
                self._assembly.move_to(pmt.to_uint64(tag.value) * self._deframer.capacity())
        self._assembly.add(data[done:].tobytes())

    def receive(self, tick: Callable[[], object]) -> None:
        """Runs to the end of a recording. With a device, runs to the end of a file, or Ctrl-C."""

        def is_over() -> bool:
            tick()
            has_ended = self._deframer.stream_length() >= 0
            is_written = self._writer.nitems_read(0) >= self._deframer.bytes_delivered()
            return self._is_live and (self._assembly.restarted or (has_ended and is_written))

        try:
            self.run_watched(is_over)
        except KeyboardInterrupt:
            if not self._is_live:
                raise

    def gaps(self) -> list[tuple[int, int | None]]:
        return self._assembly.gaps(self._deframer.stream_length())

    @property
    def saw_another_transmission(self) -> bool:
        return self._assembly.restarted

    def status(self) -> Status:
        snr_db, settings = self._receiver.snr_db(), self._settings
        heard = not math.isnan(snr_db)
        pattern_bits = self._deframer.pattern_bits()
        return Status(
            locked=self._receiver.locked(),
            snr_db=snr_db if heard else None,
            ebn0_db=snr_db - 10 * math.log10(settings.message_bits_per_symbol) if heard else None,
            frequency_offset_hz=self._receiver.frequency_offset() * settings.symbol_rate
            if heard
            else None,
            channel_ber=self._receiver.channel_ber() if heard else None,
            frames_good=self._receiver.frames_good(),
            frames_lost=self._receiver.frames_lost(),
            bytes=self._assembly.received,
            pattern_bits=pattern_bits,
            pattern_errors=self._deframer.pattern_errors(),
            ber=self._receiver.ber() if pattern_bits else None,
        )
