"""The flowgraph of `link`: the encoder, BPSK, Gaussian noise, the LLR block and the decoder."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from bmpgmdd._codes import FrameCode
from bmpgmdd._simulation.modulation import BPSK
from gnuradio.bmpgmdd import _blocks
from gnuradio.bmpgmdd._coding import ber_sink, llr_ff, product_decoder, product_encoder

from ..common import files
from ..common.flowgraph import Flowgraph, Reader, Writer


@dataclass(frozen=True)
class LinkResult:
    bytes: int
    frames: int
    channel_errors: int
    bit_errors: int
    frames_lost: int
    mean_iterations: float
    decoder_mbps: float
    simd_target: str


class Link(Flowgraph):
    """`source` is a file, or a number of frames of random data."""

    def __init__(
        self,
        source: BinaryIO | int,
        output: BinaryIO | None,
        code: FrameCode,
        ebn0_db: float,
        seed: int,
        options: dict[str, Any],
    ) -> None:
        super().__init__()
        self._k, self._output, self._written = code.k, output, 0
        self._spare_bits = np.empty(0, np.uint8)
        variance = BPSK.noise_variance(ebn0_db, code.rate)
        self._channel = _blocks.gaussian_channel(code.n, [], variance, seed, 0)
        self._decoder = product_decoder(code, **options)
        self._counter = ber_sink(code)

        self._expected_frames: int | None
        if isinstance(source, int):
            self._expected_frames = source
            self._bytes_sent: Callable[[], int] = lambda: source * code.k // 8
            bits = _blocks.random_frames(code.k, seed, 0, source)
        else:
            size = files.size_of(source)
            self._expected_frames = None if size is None else -(-8 * size // code.k)
            reader = self._reader = Reader(self, source)
            self._bytes_sent = lambda: reader.bytes_read
            bits = _blocks.whole_frames(code.k)
            self.connect(reader, bits)
        self.connect(
            bits,
            product_encoder(code),
            self._channel,
            llr_ff(variance),
            self._decoder,
            (self._counter, 1),
        )
        self.connect(bits, (self._counter, 0))
        if output is not None:
            self._writer = Writer(self, np.uint8, self._write)
            self.connect(self._decoder, self._writer)

    def _write(self, bits: NDArray[np.uint8]) -> None:
        assert self._output is not None
        bits = np.concatenate([self._spare_bits, bits])
        # The zeros that fill the last frame are not part of the file.
        count = min(len(bits) // 8, self._bytes_sent() - self._written)
        self._output.write(np.packbits(bits[: 8 * count]).tobytes())
        self._spare_bits = bits[8 * count :]
        self._written += count

    def send(self, progress: Callable[[int, int | None], object]) -> LinkResult:
        """Runs the flowgraph. `progress` receives the frames done and the total, if known."""
        self.run_watched(lambda: progress(self._counter.frames(), self._expected_frames))
        frames = self._counter.frames()
        return LinkResult(
            bytes=self._bytes_sent(),
            frames=frames,
            channel_errors=self._channel.errors(),
            bit_errors=self._counter.bit_errors(),
            frames_lost=self._counter.frame_errors(),
            mean_iterations=self._decoder.total_iterations() / max(1, frames),
            decoder_mbps=frames * self._k / max(self._decoder.seconds(), 1e-9) / 1e6,
            simd_target=self._decoder.simd_target(),
        )
