"""The blocks that put data into frames, and take it out."""

from typing import Any

from bmpgmdd import _checks
from bmpgmdd._codes import DEFAULT_CODE, Code
from bmpgmdd._waveform import DEFAULT_FORMAT, check_format

from . import _blocks
from ._coding import code_string


def checked_source(
    source: str, test_frames: int, identity: int | None
) -> tuple[Any, int, int | None]:
    """Returns these arguments of a framer or a transmitter as C++ takes them."""
    sources = _blocks.payload_source.__members__
    if source not in sources:
        raise ValueError(f"source must be one of {', '.join(sources)}, not {source!r}")
    frames = _checks.integer("test_frames", test_frames, 0, 2**63)
    if identity is not None:
        identity = _checks.integer("identity", identity, 0, 2**24 - 1)
    return sources[source], frames, identity


class framer(_blocks.framer):
    """Data in; the information bits of frames out, each with a header and a CRC-32.

    Args:
        source: "stream" takes bytes on the input, "pdus" takes PDUs of bytes on the port of that
            name, and "test_pattern" takes nothing.
        test_frames: the length of the test pattern. 0 is endless.
        air: the version of the frame format, 1 or 2. Receivers of release 1.0 read only 1.
        identity: the stream ID, from 0 to 2**24 - 1, which makes the signal repeatable. The default
            is random. Receivers join all frames of one stream ID, so give other data another.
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
    """Decoded information bits in; only data that passed its CRC out.

    Whole packets go to the port "pdus". The bytes of every good frame go to the output, if it is
    connected, where each frame starts with the tag "sequence", and the first of another
    transmission also with "restart". A stream in frame format 2 also has "offset", the place of
    the frame's first byte, and "identity", its stream ID.
    """

    def __init__(self, code: Code = DEFAULT_CODE) -> None:
        super().__init__(code_string(code))
