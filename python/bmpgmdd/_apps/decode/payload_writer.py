"""Writes the information bits of decoded frames as bytes."""

from typing import BinaryIO

import numpy as np

from bmpgmdd._checks import Bits

from ..bit_files.formats import BitGrouper
from ..bit_files.framing import Framing
from ..bit_files.scramblers import Additive, Descrambler, SelfSynchronising
from .frames import Frames, Status


class PayloadWriter:
    """Undoes the data scrambler, and packs the bits into bytes across the frame boundaries."""

    def __init__(self, output: BinaryIO | None, k: int, framing: Framing, drops_bad: bool) -> None:
        self._output, self._drops_bad = output, drops_bad
        kind = framing.data_scrambler
        self._sequence = kind.sequence(k) if isinstance(kind, Additive) else None
        self._descrambler = Descrambler(kind) if isinstance(kind, SelfSynchronising) else None
        self._whole_bytes = BitGrouper(8)
        self.bytes = 0

    def write(self, frames: Frames) -> None:
        bits = frames.bits if self._sequence is None else frames.bits ^ self._sequence
        if self._descrambler:
            bits = self._descrambler(bits)
        if self._drops_bad:
            bits = bits[frames.status == Status.GOOD]
        self._put(self._whole_bytes.take(bits))

    def finish(self) -> None:
        self._put(self._whole_bytes.finish())

    def _put(self, bits: Bits) -> None:
        self.bytes += bits.size // 8
        if self._output is not None:
            self._output.write(np.packbits(bits).data)
            self._output.flush()
