"""The hash of a stored file, which is its stream ID."""

import hashlib


class FileHash:
    def __init__(self) -> None:
        self._digest = hashlib.blake2b(digest_size=3)

    def update(self, data: bytes) -> None:
        self._digest.update(data)

    @property
    def stream_id(self) -> int:
        return int.from_bytes(self._digest.digest(), "big")
