"""WAV and RF64 files: sound, or I and Q as SDR#, SDR++ and SDRuno write them.

Some programs assume the plain header of 44 bytes. This module therefore writes that header, and
puts the comment after the samples. Only a stream has its comment before the samples.
"""

import contextlib
import io
import struct
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, BinaryIO

from ..common import files
from . import samples, sigmf
from .recording import Opener, Recording

MOST_HEADER_BYTES = 1 << 24
MOST_CHUNKS = 1000
MAGIC_BYTES = 12
_UNKNOWN = 0xFFFFFFFF  # a size that is in the ds64 chunk, or that a stream cannot know
# A comment with the link's settings is longer than this. The placeholder sizes in a live stream's
# header leave less room after the samples.
_LEAST_TRAILER = 100
_RF64_BYTES = 48  # what RF64 adds to the header, rounded up to whole samples of any type
_PCM, _FLOAT, _A_LAW, _MU_LAW, _EXTENSIBLE = 1, 3, 6, 7, 0xFFFE
_FORMATS: dict[tuple[int, float], samples.SampleFormat] = {
    (_PCM, 8): samples.named("cu8"),
    (_PCM, 16): samples.named("ci16"),
    (_PCM, 24): samples.CI24,
    (_PCM, 32): samples.named("ci32"),
    (_FLOAT, 32): samples.CF32,
    (_FLOAT, 64): samples.named("cf64"),
    (_A_LAW, 8): samples.A_LAW,
    (_MU_LAW, 8): samples.MU_LAW,
}


@dataclass(frozen=True)
class Header:
    sample_format: samples.SampleFormat
    sample_rate: float
    size: int  # the number of bytes before the samples
    claimed_bytes: int  # the size of the samples, according to the header
    claims_trailer: bool  # whether its sizes leave room for a comment after the samples
    chunks: dict[bytes, bytes]  # the chunks before the samples, by name


def is_wav(start: bytes) -> bool:
    return start[:4] in (b"RIFF", b"RF64", b"BW64") and start[8:12] == b"WAVE"


def read(path: Path, opener: Opener, magic: bytes = b"") -> Recording:
    """Reads a WAV file. Its rate is only a default, since some recorders write a wrong one.

    `magic` is the first bytes of standard input, if they have been read.
    """
    file: BinaryIO
    try:
        with contextlib.ExitStack() as stack:
            if path == files.STANDARD_STREAM:
                file = stack.enter_context(open(sys.stdin.fileno(), "rb", 0, closefd=False))
            elif path.is_file():
                file = stack.enter_context(opener(path))
            else:
                raise ValueError("a WAV stream must come on standard input")
            header = read_header(file, magic)
            if path == files.STANDARD_STREAM and header.claims_trailer and not file.seekable():
                # A pipe that carries a finished file delivers the comment last.
                file = files.seekable_copy(file)
                opener = lambda _: file  # noqa: E731
            trailer = _trailer(file, header)
        link = sigmf.link_in_comment(_comment(trailer or {}) or _comment(header.chunks))
    except ValueError as error:
        raise ValueError(f"cannot read {path}: {error}") from None
    skipped = 0 if path == files.STANDARD_STREAM else header.size
    size = None if trailer is None else header.claimed_bytes
    # The header's rate is an integer. The comment's rate is exact, unless the file was resampled.
    exact = link.pop("sample_rate", header.sample_rate)
    rate = {"sample_rate": exact if abs(exact - header.sample_rate) < 1 else header.sample_rate}
    return Recording(path, header.sample_format, link, rate, skipped, size, opener=opener)


def read_header(file: BinaryIO, magic: bytes = b"") -> Header:
    """Reads up to the first sample and no further, so the file may be a pipe."""
    if not is_wav(magic := magic or _exactly(file, MAGIC_BYTES)):
        raise ValueError("it is not a WAV file")
    position, chunks = MAGIC_BYTES, dict[bytes, bytes]()
    for _ in range(MOST_CHUNKS):
        name, size = struct.unpack("<4sI", _exactly(file, 8))
        position += 8
        if name == b"data":
            whole = struct.unpack_from("<I", magic, 4)[0]
            if len(chunks.get(b"ds64", b"")) >= 16:
                whole, size = struct.unpack_from("<QQ", chunks[b"ds64"])
            has_sizes = size > 0 and whole != _UNKNOWN
            claims_trailer = has_sizes and whole >= position + size + _LEAST_TRAILER
            return Header(
                *_format(chunks.get(b"fmt ", b"")), position, size, claims_trailer, chunks
            )
        position += size + size % 2
        if position > MOST_HEADER_BYTES:
            break
        chunks[name] = _exactly(file, size + size % 2)
    raise ValueError("no data chunk was found in its WAV header")


def _trailer(file: BinaryIO, header: Header) -> dict[bytes, bytes] | None:
    """Returns the chunks after the samples, or None if there are none.

    `file` must be at the first sample, and is put back there if it can seek. A recorder that was
    killed leaves a wrong length, so the length is trusted only if complete chunks follow.
    """
    skip = header.claimed_bytes + header.claimed_bytes % 2
    if file.seekable():
        first = file.tell()
        file.seek(min(first + skip, file.seek(0, io.SEEK_END)))
        rest = _up_to(file, MOST_HEADER_BYTES)
        file.seek(first)
    elif header.claims_trailer and files.skip(file, skip):
        rest = _up_to(file, MOST_HEADER_BYTES)
    else:
        return None
    return _chunks_in(rest) or None


def _chunks_in(data: bytes) -> dict[bytes, bytes]:
    """Returns the chunks by name, or none if the data does not consist of complete chunks."""
    position, chunks = 0, dict[bytes, bytes]()
    for _ in range(MOST_CHUNKS):
        if position + 8 > len(data):
            break
        name, size = struct.unpack_from("<4sI", data, position)
        if not name.replace(b" ", b"").isalnum():
            break
        # A file can have several lists, and the first is as good as any.
        chunks.setdefault(name, data[position + 8 : position + 8 + size])
        position += 8 + size + size % 2
    return chunks if position - len(data) in (0, 1) else {}


def _format(chunk: bytes) -> tuple[samples.SampleFormat, float]:
    if len(chunk) < 16:
        raise ValueError("its WAV header does not specify the sample format")
    kind, channels, rate, _, frame_bytes, _ = struct.unpack_from("<HHIIHH", chunk)
    if kind == _EXTENSIBLE and len(chunk) >= 26:
        kind = struct.unpack_from("<H", chunk, 24)[0]
    if channels not in (1, 2):
        raise ValueError(
            f"it has {channels} channels; I and Q need two, and audio needs one or two"
        )
    # Samples of 12 or 20 bits fill a wider word.
    found = _FORMATS.get((kind, 8 * frame_bytes / channels))
    if found is None or rate == 0:
        raise ValueError(
            "its WAV format is not µ-law, A-law or plain samples of 8 to 32 bits at a known rate"
        )
    return found if channels == 2 else found.as_sound(), float(rate)


def _comment(chunks: dict[bytes, bytes]) -> str:
    info = _chunks_in(chunks.get(b"LIST", b"").removeprefix(b"INFO"))
    return info.get(b"ICMT", b"").rstrip(b"\0").decode(errors="replace")


def _kind_and_bits(sample_format: samples.SampleFormat) -> tuple[int, float] | None:
    return next(
        (key for key, held in _FORMATS.items() if sample_format in (held, held.as_sound())), None
    )


def check_writable(sample_format: samples.SampleFormat, sample_rate: float) -> None:
    if _kind_and_bits(sample_format) is None:
        raise ValueError(
            f"a WAV file cannot hold {sample_format.name}; use --format cu8, ci16 or cf32"
        )
    if sample_rate * sample_format.size > _UNKNOWN:
        raise ValueError(
            f"a WAV file cannot hold a sample rate of {sample_rate:g} Hz; give --to a .sigmf file"
        )


@contextlib.contextmanager
def writing(
    file: IO[bytes], sample_format: samples.SampleFormat, sample_rate: float, comment: str
) -> Iterator[None]:
    """Writes the header and the comment around the samples. `file` must be able to seek."""
    start = file.tell()
    size = file.write(stream_header(sample_format, sample_rate, None))
    yield
    sample_bytes = file.tell() - start - size
    trailer_bytes = file.write(bytes(sample_bytes % 2) + _info(comment))
    end = file.tell()
    file.seek(start)
    file.write(header(sample_format, sample_rate, sample_bytes, trailer_bytes))
    file.seek(end)


def stream_header(
    sample_format: samples.SampleFormat, sample_rate: float, comment: str | None
) -> bytes:
    """Returns the header for samples of unknown length."""
    chunks = _layout(sample_format, sample_rate) + (_info(comment) if comment else b"")
    return _header(b"RIFF", _UNKNOWN, chunks, _UNKNOWN)


def header(
    sample_format: samples.SampleFormat, sample_rate: float, sample_bytes: int, trailer_bytes: int
) -> bytes:
    """Returns a complete file's header. An RF64 header is longer, and overwrites some samples."""
    layout = _layout(sample_format, sample_rate)
    whole = len(b"WAVE" + layout) + 8 + sample_bytes + trailer_bytes
    if whole < _UNKNOWN:
        return _header(b"RIFF", whole, layout, sample_bytes)
    sample_bytes -= _RF64_BYTES
    sizes = struct.pack("<QQQI", whole, sample_bytes, sample_bytes // sample_format.size, 0)
    first = _chunk(b"ds64", sizes)
    first += _chunk(b"JUNK", bytes(_RF64_BYTES - len(first) - 8))
    return _header(b"RF64", _UNKNOWN, first + layout, _UNKNOWN)


def _header(magic: bytes, whole: int, chunks: bytes, sample_bytes: int) -> bytes:
    start = struct.pack("<4sI4s", magic, whole, b"WAVE")
    return start + chunks + struct.pack("<4sI", b"data", sample_bytes)


def _layout(sample_format: samples.SampleFormat, sample_rate: float) -> bytes:
    kind, bits = _kind_and_bits(sample_format) or (0, 0)
    rate, frame = round(sample_rate), sample_format.size
    values = kind, sample_format.channels, rate, rate * frame, frame, bits
    return _chunk(b"fmt ", struct.pack("<HHIIHH", *values))


def _info(comment: str) -> bytes:
    """Returns the comment's chunk, padded to 8 bytes since some readers mistake it for samples."""
    text = comment.encode() + b"\0"
    return _chunk(b"LIST", b"INFO" + _chunk(b"ICMT", text + bytes(-(len(text) + 20) % 8)))


def _chunk(name: bytes, body: bytes) -> bytes:
    return struct.pack("<4sI", name, len(body)) + body + bytes(len(body) % 2)


def _up_to(file: BinaryIO, count: int) -> bytes:
    data = bytearray()
    while len(data) < count and (more := file.read(min(count - len(data), 1 << 16))):
        data += more
    return bytes(data)


def _exactly(file: BinaryIO, count: int) -> bytes:
    if len(data := _up_to(file, count)) < count:
        raise ValueError("it ends within its WAV header")
    return data
