"""The information bits of frames, built from the manual's definition and not by the framer."""

import hashlib
import struct
import zlib

import numpy as np

CODE, K, CAPACITY = "32,26", 676, 69
FIRST, LAST, PACKET, TEST_PATTERN, SHARED, STORED = 1, 2, 4, 8, 16, 32
FULL = b"x" * CAPACITY


def capacity(k):
    return k // 8 - 15


def _bits(header, payload, k):
    body = header + payload.ljust(capacity(k), b"\0")
    bits = np.unpackbits(np.frombuffer(body + struct.pack(">I", zlib.crc32(body)), np.uint8))
    return np.pad(bits, (0, k - len(bits)))


def frame(sequence, payload, flags=0, after=None, length=None, version=1, k=K):
    """Returns a frame of format 1. `after` is the preceding frame."""
    crc_tail = b"\0\0" if after is None else np.packbits(after[: k // 8 * 8]).tobytes()[-2:]
    size = (length or len(payload)).to_bytes(3, "big")
    return _bits(struct.pack(">BBI", version, flags, sequence) + size + crc_tail, payload, k)


def frame_2(stream_id, sequence, offset, payload, flags=0, k=K):
    """Returns a frame of format 2."""
    if len(payload) < capacity(k):
        payload, flags = payload + b"\x80", flags | 64
    return _bits(_header(stream_id, sequence, offset, flags), payload, k)


def frame_3(stream_id, sequence, offset, payload, flags=0):
    """Returns the bytes of a frame of format 3."""
    body = _header(stream_id, sequence, offset, flags) + payload
    return body + struct.pack(">I", zlib.crc32(body))


def _header(stream_id, sequence, offset, flags):
    start = bytes([128 | flags]) + stream_id.to_bytes(3, "big") + struct.pack(">H", sequence)
    return start + offset.to_bytes(5, "big")


def _parts(data, size):
    """Splits data into each frame's number, payload and flags.

    A stream that fills a whole number of frames ends with an empty frame.
    """
    last = len(data) // size
    return [
        (n, data[n * size :][:size], FIRST * (n == 0) | LAST * (n == last)) for n in range(last + 1)
    ]


def stream_1(data, k=K):
    frames = [None]
    for number, payload, flags in _parts(data, capacity(k)):
        frames.append(frame(number, payload, flags, after=frames[-1], k=k))
    return frames[1:]


def stream_2(stream_id, data, flags=0, k=K):
    size = capacity(k)
    return [
        frame_2(stream_id, n, n * size, part, flags | own, k) for n, part, own in _parts(data, size)
    ]


def stream_3(stream_id, data, k=K):
    size = capacity(k)
    return [frame_3(stream_id, n, n * size, part, flags) for n, part, flags in _parts(data, size)]


def stored(data, of=None):
    """Returns the frames of a file. Their stream ID is the hash of `of`, or else of the file."""
    digest = hashlib.blake2b(data if of is None else of, digest_size=3).digest()
    return stream_2(int.from_bytes(digest, "big"), data, STORED)
