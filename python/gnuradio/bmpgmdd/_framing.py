"""The blocks that put data into the frames of the radio link, and extract it again."""

from typing import Any

from bmpgmdd import _checks
from bmpgmdd._codes import DEFAULT_CODE, Code
from bmpgmdd._waveform import DEFAULT_FORMAT, check_format

from . import _blocks
from ._coding import code_string


def checked_source(
    source: str, test_frames: int, identity: int | None
) -> tuple[Any, int, int | None]:
    """Checks these arguments of a framer or a transmitter, and converts them for C++."""
    sources = _blocks.payload_source.__members__
    if source not in sources:
        raise ValueError(f"source must be one of {', '.join(sources)}, not {source!r}")
    frames = _checks.integer("test_frames", test_frames, 0, 2**63)
    if identity is not None:
        identity = _checks.integer("identity", identity, 0, 2**24 - 1)
    return sources[source], frames, identity


class framer(_blocks.framer):
    """Splits data into frames, each with a header and a CRC-32, for a `product_encoder`.

    The output is the k information bits of each frame, with one bit per byte.

    Args:
        code: The code of the encoder that follows. It determines the size of a frame.
        source: The source of the data. "stream" reads bytes from the input, "pdus" accepts PDUs of
            up to 16 MiB on the message port "pdus", and "test_pattern" generates a pattern from
            which the receiver measures the BER.
        test_frames: The length of the test pattern in frames. With 0, the pattern is endless.
        air: The frame format, 1 or 2. Receivers of release 1.0 read only format 1.
        identity: The stream ID, from 0 to 2**24 - 1. The default is random, and a fixed ID makes
            the signal repeatable. A receiver joins all frames with the same ID into one stream, so
            use a different ID for different data.
    """

    def __init__(
        self,
        code: Code = DEFAULT_CODE,
        source: str = "stream",
        test_frames: int = 0,
        *,
        air: int = DEFAULT_FORMAT,
        identity: int | None = None,
    ) -> None:
        kind, frames, identity = checked_source(source, test_frames, identity)
        super().__init__(code_string(code), kind, frames, check_format(air), identity)


class deframer(_blocks.deframer):
    """Extracts the data from decoded frames, and outputs only data that passed its CRC.

    The input is the information bits from a `product_decoder`, with one bit per byte. The message
    port "pdus" publishes each complete packet.

    The optional stream output carries the bytes of every good frame. The first byte of each frame
    has the tag "sequence", and the first frame of a new transmission also has the tag "restart". A
    stream in frame format 2 also has the tags "offset", which is the position of that byte in the
    stream, and "identity", which is the stream ID.

    Args:
        code: The code of the framer at the transmitter.
    """

    def __init__(self, code: Code = DEFAULT_CODE) -> None:
        super().__init__(code_string(code))
