"""Turns information bits into the bits on the line, with scramblers, sync words and gaps."""

import numpy as np

from bmpgmdd._checks import Bits
from bmpgmdd._codes import FrameCode

from ..bit_files.framing import Framing
from ..bit_files.scramblers import Additive, Scrambler, SelfSynchronising


class LineEncoder:
    def __init__(self, code: FrameCode, framing: Framing) -> None:
        self._code, self._framing = code, framing
        self._encoder = code._code.new_encoder()  # It keeps the state of an endless stream.
        data, line = framing.data_scrambler, framing.scrambler
        self._data_sequence = data.sequence(code.k) if isinstance(data, Additive) else np.uint8(0)
        self._line_sequence = line.sequence(code.n) if isinstance(line, Additive) else np.uint8(0)
        self._data_scrambler = Scrambler(data) if isinstance(data, SelfSynchronising) else None
        self._line_scrambler = Scrambler(line) if isinstance(line, SelfSynchronising) else None

    def encode(self, bits: Bits) -> Bits:
        """Encodes a whole number of frames. Zeros fill the gap and each x of the sync word."""
        code, sync = self._code, self._framing.sync
        info = bits.reshape(-1, code.k) ^ self._data_sequence
        if self._data_scrambler:
            info = self._data_scrambler(info)
        line = np.zeros((len(info), self._framing.period(code.n)), np.uint8)
        line[:, : len(sync)] = [bit or 0 for bit in sync]
        frames = code._code.encode_with(self._encoder, info)
        line[:, len(sync) : len(sync) + code.n] = frames ^ self._line_sequence
        if self._line_scrambler:
            line = self._line_scrambler(line)
        return line.ravel() ^ np.uint8(self._framing.invert)
