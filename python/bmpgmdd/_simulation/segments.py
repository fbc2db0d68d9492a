"""Splits the simulation of an endless code into independent segments of its stream.

A segment consists of counted blocks between a lead-in and a lead-out, which are decoded but not
counted. Errors come in bursts that span blocks, so the confidence intervals treat each segment as
one trial.
"""

from collections.abc import Iterator
from typing import NamedTuple

from .._codes import as_code
from .point import BerPoint, has_own_decoder, sizes_of

# A decoder that joins a stream near its threshold needs up to about a hundred blocks to lock.
LEAD_IN = 200

# The first segments are short, so that even a short run has several independent segments. The later
# segments are long, so that their margins take little of the time. Changing any of these constants
# would break the resuming of results files.
_SHORTEST = 16
_SEGMENTS_PER_DOUBLING = 8
_LONGEST_BITS = 1 << 24
_LONGEST_RANGE = (256, 4096)

# Each segment draws its frames from its own range of numbers, which has room for the margins.
_NUMBERS_PER_BLOCK = 1024


class Segment(NamedTuple):
    first: int
    """The number of its first counted block in the point."""
    length: int
    lead_out: int

    @property
    def first_number(self) -> int:
        """The number from which the bits and the noise of its blocks are drawn."""
        return self.first * _NUMBERS_PER_BLOCK

    @property
    def blocks(self) -> int:
        """The number of its blocks, with both margins."""
        return LEAD_IN + self.length + self.lead_out


def segments_of(point: BerPoint, numbers: range) -> Iterator[Segment]:
    """Yields the segments that contain these blocks. Their lengths are powers of two."""
    least, most = _LONGEST_RANGE
    longest = _power_of_two_up_to(min(max(least, _LONGEST_BITS // sizes_of(point).n), most))
    # No block is counted unless it has left the window before the segment ends.
    zipper = as_code(point.code)._code.zipper
    lead_out = LEAD_IN if has_own_decoder(point) else zipper.delay(point.iterations)
    block = numbers.start
    while block < numbers.stop:
        length = min(_power_of_two_up_to(max(_SHORTEST, block // _SEGMENTS_PER_DOUBLING)), longest)
        first = block - block % length
        yield Segment(first, length, lead_out)
        block = first + length


def _power_of_two_up_to(number: int) -> int:
    return 1 << number.bit_length() - 1
