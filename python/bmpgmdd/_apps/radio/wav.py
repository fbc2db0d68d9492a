"""The header of a WAV or RF64 file of I and Q, as SDR#, SDR++ and SDRuno write them."""

import struct
from dataclasses import dataclass
from typing import BinaryIO

from . import samples

MAGICS = (b"RIFF", b"RF64", b"BW64")
MOST_HEADER_BYTES = 1 << 24
MOST_CHUNKS = 1000
_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_FORMATS = {
    (_PCM, 8): samples.named("cu8"),
    (_PCM, 16): samples.named("ci16"),
    (_PCM, 24): samples.CI24,
    (_PCM, 32): samples.named("ci32"),
    (_FLOAT, 32): samples.CF32,
    (_FLOAT, 64): samples.named("cf64"),
}


@dataclass(frozen=True)
class Header:
    sample_format: samples.SampleFormat
    sample_rate: float
    size: int  # of all that comes before the samples
    claimed_bytes: int  # of the samples


def read_header(file: BinaryIO) -> Header:
    """Reads up to the first sample and no further, so the file may be a pipe."""
    start = _exactly(file, 12)
    if start[:4] not in MAGICS or start[8:] != b"WAVE":
        raise ValueError("it is not a WAV file")
    position, chunks = 12, dict[bytes, bytes]()
    for _ in range(MOST_CHUNKS):
        name, size = struct.unpack("<4sI", _exactly(file, 8))
        position += 8
        if name == b"data":
            if len(chunks.get(b"ds64", b"")) >= 16:
                size = struct.unpack_from("<Q", chunks[b"ds64"], 8)[0]
            return Header(*_format(chunks.get(b"fmt ", b"")), position, size)
        position += size + size % 2
        if position > MOST_HEADER_BYTES:
            break
        chunks[name] = _exactly(file, size + size % 2)
    raise ValueError("its WAV header leads to no samples")


def trailing_bytes(file: BinaryIO, header: Header, file_size: int) -> int:
    """A killed recorder leaves a wrong length, so it is believed only if whole chunks follow."""
    end = header.size + header.claimed_bytes
    position = end + end % 2
    for _ in range(MOST_CHUNKS):
        if position + 8 > file_size:
            break
        file.seek(position)
        name, size = struct.unpack("<4sI", _exactly(file, 8))
        if not name.replace(b" ", b"").isalnum():
            break
        position += 8 + size + size % 2
    return max(0, file_size - end) if position - file_size in (0, 1) else 0


def _format(chunk: bytes) -> tuple[samples.SampleFormat, float]:
    if len(chunk) < 16:
        raise ValueError("its WAV header does not say how it holds its samples")
    kind, channels, rate, _, frame_bytes, _ = struct.unpack_from("<HHIIHH", chunk)
    if kind == _EXTENSIBLE and len(chunk) >= 26:
        kind = struct.unpack_from("<H", chunk, 24)[0]
    if channels != 2:
        raise ValueError(
            f"it has {channels} channels, and radio samples need two, I and Q. It may be sound"
        )
    # Samples of 12 or 20 bits fill a wider word.
    if (kind, 4 * frame_bytes) not in _FORMATS or rate == 0:
        raise ValueError(
            "its WAV format is not plain samples of 8, 16, 24 or 32 bits at a known rate"
        )
    return _FORMATS[kind, 4 * frame_bytes], float(rate)


def _exactly(file: BinaryIO, count: int) -> bytes:
    data = bytearray()
    while len(data) < count:
        if not (more := file.read(count - len(data))):
            raise ValueError("it ends within its WAV header")
        data += more
    return bytes(data)
