"""The KISS protocol of Chepponis and Karn, which marks the ends of packets in a stream of bytes.

A frame is a type byte and a packet, between two FEND bytes. FEND and FESC in a frame are escaped.
"""

FEND, FESC = b"\xc0", b"\xdb"
ESCAPED_FEND, ESCAPED_FESC = b"\xdb\xdc", b"\xdb\xdd"
DATA = b"\0"  # the type of a packet on port 0, which is the only port here
# These types set the timing of a TNC's carrier sensing, or end KISS. They do not apply to the link.
COMMANDS = {1, 2, 3, 4, 5, 6, 0xFF}
MOST_PACKET_BYTES = 65_535
MOST_CLIENTS = 64  # per server


def encode(packet: bytes) -> bytes:
    return FEND + DATA + packet.replace(FESC, ESCAPED_FESC).replace(FEND, ESCAPED_FEND) + FEND


class Parser:
    """Finds the packets in the bytes of one connection, which may arrive in pieces of any size."""

    def __init__(self) -> None:
        self._pending = bytearray()
        self._has_begun = False  # whether a FEND came before the pending bytes

    def feed(self, data: bytes) -> list[bytes | None]:
        """Returns the packets that these bytes complete, with None for each malformed frame."""
        *ends, rest = data.split(FEND)
        found = []
        for end in ends:
            frame, self._pending = bytes(self._pending + end), bytearray()
            if frame and not (self._has_begun and frame[0] in COMMANDS):
                found.append(_packet_in(frame) if self._has_begun else None)
            self._has_begun = True
        # An oversized frame is truncated to a length that still counts as malformed.
        self._pending += rest[: 2 * MOST_PACKET_BYTES + 3 - len(self._pending)]
        return found

    def finish(self) -> list[bytes | None]:
        """Ends the connection. Returns [None] if a frame is incomplete, and so malformed."""
        return [None] if self._pending else []


def _packet_in(frame: bytes) -> bytes | None:
    has_right_escapes = frame.count(FESC) == frame.count(ESCAPED_FEND) + frame.count(ESCAPED_FESC)
    packet = frame[1:].replace(ESCAPED_FEND, FEND).replace(ESCAPED_FESC, FESC)
    is_valid = frame[:1] == DATA and has_right_escapes and len(packet) <= MOST_PACKET_BYTES
    return packet if is_valid else None
