"""Lists the codes that are worth simulating for the user's constraints."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

from bmpgmdd._codes import ProductCode
from bmpgmdd._core import link_overhead_bytes
from bmpgmdd._waveform import SIGNALLING_FORMAT

Component = tuple[int, int]  # n and k
Family = tuple[Component, Component]  # the rows and the columns, before any shortening


def _components(t: int, first_m: int, last_m: int) -> list[Component]:
    """Returns the extended BCH codes of length 2^m. With t = 0, they are single parity checks."""
    return [(2**m, 2**m - 1 - m * t) for m in range(first_m, last_m + 1)]


def _alike(t: int, first_m: int, last_m: int) -> list[Family]:
    """Returns the square products, and those whose rows are twice as long as their columns."""
    codes = _components(t, first_m, last_m)
    return [*zip(codes, codes, strict=True), *zip(codes[1:], codes, strict=False)]


USUAL = [
    *_alike(1, 3, 9),
    *_alike(2, 5, 9),
    *_alike(3, 7, 9),
    *zip(_components(2, 6, 9), _components(1, 5, 8), strict=True),
]
# These families are slow to simulate or weak, so they are used only for the highest rates.
LAST_RESORT = [
    *_alike(1, 9, 10),
    *_alike(2, 9, 10),
    *itertools.product(_components(1, 4, 9), _components(0, 3, 6)),
    *_alike(0, 3, 10),
]
# A code that is shortened for a packet must save this fraction of the transmitted bits. Otherwise
# the unshortened code is used.
WORTH_SHORTENING = 0.01


@dataclass(frozen=True)
class Candidate:
    """A code, and the bits of one packet, or of one frame of a stream.

    On the radio link, the information bits are the payload, and the sent bits are all the BPSK
    symbols of its frames.
    """

    code: str
    info_bits: int
    sent_bits: int

    @property
    def rate(self) -> float:
        return self.info_bits / self.sent_bits


def for_packets(packet_bytes: int, families: list[Family]) -> Iterator[Candidate]:
    """Yields each family's code, shortened if the packet then fills its frames more evenly."""
    bits = 8 * packet_bytes
    for rows, columns in families:
        whole = _code(rows, columns)
        least_k = math.ceil(bits / math.ceil(bits / whole.k))
        codes = [whole, *_shortened(rows, columns, least_k)]
        yield from _best_fit(
            [Candidate(str(code), bits, code._code.coded_bits(packet_bytes)) for code in codes]
        )


def for_link_packets(packet_bytes: int, families: list[Family]) -> Iterator[Candidate]:
    """Does the same as `for_packets` for the radio link, whose frames have a header and a CRC."""
    for rows, columns in families:
        whole = _code(rows, columns)
        if (room := _link_payload(whole)) > 0:
            least_bytes = math.ceil(packet_bytes / math.ceil(packet_bytes / room))
            codes = [whole, *_shortened(rows, columns, 8 * (least_bytes + link_overhead_bytes))]
            yield from _best_fit([_on_link(code, packet_bytes) for code in codes])


def for_link_streams(most_bits: float, families: list[Family]) -> Iterator[Candidate]:
    most_k = max(most_bits, 8) + 8 * link_overhead_bytes
    codes = (ProductCode(each.code) for each in for_streams(most_k, families))
    return (_on_link(code, _link_payload(code)) for code in codes if _link_payload(code) > 0)


def _link_payload(code: ProductCode) -> int:
    return int(code.k // 8 - link_overhead_bytes)


def _on_link(code: ProductCode, payload_bytes: int) -> Candidate:
    full_frames, rest = divmod(payload_bytes, _link_payload(code))
    full, short = (code._code.link_symbols(1, SIGNALLING_FORMAT, size) for size in (None, rest))
    return Candidate(str(code), 8 * payload_bytes, full_frames * full + (short if rest else 0))


def _best_fit(candidates: list[Candidate]) -> Iterator[Candidate]:
    """Takes a family's plain code and then its shortened ones, and yields the one to try."""
    plain, *fitted = candidates
    best = min(fitted, key=lambda each: each.sent_bits, default=None)
    if best is not None:  # Otherwise a shorter family fits the packet.
        yield best if best.sent_bits < (1 - WORTH_SHORTENING) * plain.sent_bits else plain


def for_streams(most_bits: float, families: list[Family]) -> Iterator[Candidate]:
    """Yields each family's code, and also a shortened square code if k exceeds `most_bits`."""
    for rows, columns in families:
        codes = [_code(rows, columns)]
        if codes[0].k > most_bits and rows == columns:
            side = math.isqrt(int(most_bits))
            codes += _shortened(rows, columns, side * side, heights=[side])
        yield from (Candidate(str(code), code.k, code.n) for code in codes)


def _code(rows: Component, columns: Component) -> ProductCode:
    return ProductCode("{},{}x{},{}".format(*rows, *columns))


def _shortened(
    rows: Component, columns: Component, least_k: int, heights: list[int] | None = None
) -> Iterator[ProductCode]:
    """Yields shortened codes of about the same shape, with k just large enough for `least_k`."""
    (row_n, row_k), (column_n, column_k) = rows, columns
    even = round(math.sqrt(least_k * column_k / row_k))
    for height in heights or range(even - 3, even + 4):
        width = math.ceil(least_k / max(1, height))
        across, down = (row_n - row_k + width, width), (column_n - column_k + height, height)
        if _is_shortened(across, rows) and _is_shortened(down, columns):
            yield _code(across, down)


def _is_shortened(component: Component, whole: Component) -> bool:
    """Returns whether `component` is a valid shortening of `whole`.

    A BCH code of half the length or less would be parsed as a code over a smaller field.
    """
    (n, k), (whole_n, whole_k) = component, whole
    return 1 <= k <= whole_k and (n - k == 1 or n > whole_n // 2)
