"""Generates the frames of a point, and passes them through its channel."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _checks, _core
from .._algorithms import find
from .._codes import as_code
from .._decoder import Decoded, Decoder
from .modulation import hard_llr
from .own import OwnChannel
from .point import BerPoint, modulation_of, noise_variance_of, sizes_of

# A user's channel receives about this many bits per call, which amortises the call and fits in the
# cache. The noise depends on this value, so changing it would break the resuming of results files.
_BLOCK_BITS = 1 << 18


class Frames(NamedTuple):
    info: _checks.Bits
    sent: _checks.Bits
    llrs: NDArray[np.float32]

    def part(self, start: int, end: int) -> "Frames":
        return Frames(self.info[start:end], self.sent[start:end], self.llrs[start:end])

    def decoded_by(self, decoder: Decoder) -> Decoded:
        """Decodes the frames. Only the ideal decoder receives the transmitted bits."""
        return decoder.decode(self.llrs, self.sent if find(decoder.algorithm).needs_sent else None)

    def channel_errors(self) -> int:
        return int(np.count_nonzero((self.llrs >= 0) != self.sent.view(bool)))


def block_frames(point: BerPoint) -> int:
    return max(1, _BLOCK_BITS // sizes_of(point).n)


def source_of(point: BerPoint) -> Any:
    """Returns the C++ source of frames for a point with a built-in channel."""
    variance = noise_variance_of(point)
    return _core.FrameSource(
        as_code(point.code)._code,
        modulation_of(point).points,
        variance,
        point.seed,
        fades=point.channel == "rayleigh",
        hard_llr=hard_llr(variance) if point.channel == "bsc" else None,
        packet_bytes=point.packet_bytes,
    )


def from_source(source: Any, point: BerPoint, first: int, count: int) -> Frames:
    info, llrs = source.frames(first, count)
    return Frames(info, _encoded(point, info), llrs)


def through_own_channel(channel: OwnChannel, point: BerPoint, block: int, count: int) -> Frames:
    """Returns `count` frames, which depend only on the seed and the number of their `block`."""
    rng = np.random.default_rng(np.random.SeedSequence(point.seed, spawn_key=[block]))
    k = sizes_of(point).k
    packed = rng.integers(256, size=(count, (k + 7) // 8), dtype=np.uint8)
    info = np.unpackbits(packed, axis=1, count=k)
    sent = _encoded(point, info)
    return Frames(info, sent, channel.send(sent, point.ebn0_db, rng))


def _encoded(point: BerPoint, info: _checks.Bits) -> _checks.Bits:
    code = as_code(point.code)._code
    if point.packet_bytes:
        return np.array([code.encode_packet(packet) for packet in np.packbits(info, axis=1)])
    return code.encode(info)
