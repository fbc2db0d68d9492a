"""The message bits of radio frames, built from docs/formats.md and not by the framer."""

import struct
import zlib

import numpy as np

CODE, K, CAPACITY = "32,26", 676, 69
FIRST, LAST, PACKET, STORED = 1, 2, 4, 32
FULL = b"x" * CAPACITY


def frame(sequence, payload, flags=0, after=None, length=None, version=1):
    """In version 1. `after` is the frame before."""
    seal = b"\0\0" if after is None else np.packbits(after[: K // 8 * 8]).tobytes()[-2:]
    size = (length or len(payload)).to_bytes(3, "big")
    body = struct.pack(">BBI", version, flags, sequence) + size + seal
    body += payload.ljust(CAPACITY, b"\0")
    bits = np.unpackbits(np.frombuffer(body + struct.pack(">I", zlib.crc32(body)), np.uint8))
    return np.pad(bits, (0, K - len(bits)))


def frame_2(identity, sequence, offset, payload, flags=0):
    """In version 2."""
    if len(payload) < CAPACITY:
        payload, flags = payload + b"\x80", flags | 64
    body = bytes([128 | flags]) + identity.to_bytes(3, "big") + struct.pack(">H", sequence)
    body += offset.to_bytes(5, "big") + payload.ljust(CAPACITY, b"\0")
    bits = np.unpackbits(np.frombuffer(body + struct.pack(">I", zlib.crc32(body)), np.uint8))
    return np.pad(bits, (0, K - len(bits)))


def _parts(data):
    """Each frame's number, payload and flags. A stream of whole frames ends with an empty one."""
    last = len(data) // CAPACITY
    return [
        (n, data[n * CAPACITY :][:CAPACITY], FIRST * (n == 0) | LAST * (n == last))
        for n in range(last + 1)
    ]


def stream_1(data):
    frames = [None]
    for number, payload, flags in _parts(data):
        frames.append(frame(number, payload, flags, after=frames[-1]))
    return frames[1:]


def stream_2(identity, data, flags=0):
    return [frame_2(identity, n, n * CAPACITY, part, flags | own) for n, part, own in _parts(data)]
