"""The additive and the self-synchronising scrambler, each with any feedback polynomial.

The delays are the exponents of that polynomial, so 1 + x^14 + x^15 has the delays 14 and 15.
"""

import argparse
from dataclasses import dataclass

import numpy as np

from bmpgmdd._checks import Bits

from .bit_text import parse_bits
from .formats import Values, signs_of

_MOST_DELAY = 1024
_FORMS = "additive:14,15:0x03f6, with the delays and the sequence's first bits, or self-sync:12,17"


@dataclass(frozen=True)
class Additive:
    """XORs each frame with the same sequence, in which each bit is the sum of earlier ones."""

    delays: tuple[int, ...]
    first_bits: tuple[int, ...]

    def sequence(self, length: int) -> Bits:
        start = np.array(self.first_bits[: max(self.delays)], np.uint8)
        zeros = np.zeros(max(0, length - start.size), np.uint8)
        return np.concatenate([start, _divide(zeros, self.delays, start)])[:length]


@dataclass(frozen=True)
class SelfSynchronising:
    """XORs each bit with earlier bits of its own output. Its state carries over between frames."""

    delays: tuple[int, ...]


class Scrambler:
    """A self-synchronising scrambler, whose register starts as zeros."""

    def __init__(self, kind: SelfSynchronising) -> None:
        self._delays = kind.delays
        self._history = np.zeros(max(kind.delays), np.uint8)

    def __call__(self, bits: Bits) -> Bits:
        scrambled = _divide(bits.ravel(), self._delays, self._history)
        self._history = np.concatenate([self._history, scrambled])[-self._history.size :]
        return scrambled.reshape(bits.shape)


class Descrambler:
    """Undoes a `Scrambler` on bits."""

    def __init__(self, kind: SelfSynchronising) -> None:
        self._delays = kind.delays
        self._history = np.zeros(max(kind.delays), np.uint8)

    def __call__(self, bits: Bits) -> Bits:
        joined = np.concatenate([self._history, bits.ravel()])
        self._history = joined[bits.size :]
        return _multiply(joined, self._delays)[self._history.size :].reshape(bits.shape)


class SoftDescrambler:
    """Undoes a `Scrambler` on soft values. An XOR gets the smallest magnitude of its terms."""

    def __init__(self, kind: SelfSynchronising) -> None:
        self._delays = kind.delays
        self._signs = Descrambler(kind)
        self._history: Values | None = None

    def __call__(self, values: Values) -> Values:
        is_bytes = values.dtype == np.int8
        magnitudes = np.abs(np.maximum(values, np.int8(-127)) if is_bytes else values)
        if self._history is None:
            self._history = np.full(max(self._delays), 127 if is_bytes else np.inf, values.dtype)
        joined = np.concatenate([self._history, magnitudes])
        self._history = joined[values.size :]
        for delay in self._delays:
            magnitudes = np.minimum(magnitudes, joined[self._history.size - delay :][: values.size])
        return magnitudes * signs_of(self._signs((values > 0).view(np.uint8)))


def parse_scrambler(text: str) -> Additive | SelfSynchronising:
    """Parses the value of --scrambler or --data-scrambler."""
    kind, *fields = text.lower().split(":")
    if (kind, len(fields)) not in {("additive", 2), ("self-sync", 1)}:
        raise argparse.ArgumentTypeError(f"cannot read {text!r}: write {_FORMS}")
    delays = _parse_delays(fields[0])
    if kind == "self-sync":
        return SelfSynchronising(delays)
    first_bits = parse_bits(fields[1])
    if len(first_bits) < max(delays) or 1 not in first_bits or None in first_bits:
        raise argparse.ArgumentTypeError(
            f"FIRST_BITS must give the sequence's first {max(delays)} bits or more, with no x and "
            "not all of them 0"
        )
    scrambler = Additive(delays, tuple(bit or 0 for bit in first_bits))
    if tuple(scrambler.sequence(len(first_bits))) != first_bits:
        mirrored = sorted(max(delays) - delay for delay in (0, *delays[:-1]))
        raise argparse.ArgumentTypeError(
            f"the delays {fields[0]} do not generate the sequence {fields[1]}. Some standards "
            "count them from the other end of the register, which gives "
            f"{','.join(map(str, mirrored))}"
        )
    return scrambler


def _parse_delays(text: str) -> tuple[int, ...]:
    delays = sorted(int(part) if part.strip().isdecimal() else 0 for part in text.split(","))
    if delays[0] < 1 or delays[-1] > _MOST_DELAY or len(set(delays)) < len(delays):
        raise argparse.ArgumentTypeError(
            f"the delays must be different numbers from 1 to {_MOST_DELAY}, as in 14,15 for "
            f"1 + x^14 + x^15, and not {text!r}"
        )
    return tuple(delays)


def _multiply(bits: Bits, delays: tuple[int, ...]) -> Bits:
    """Returns the start of the bits' product with the feedback polynomial p(x)."""
    product = bits.copy()
    for delay in delays:
        product[delay:] ^= bits[: max(0, bits.size - delay)]
    return product


def _divide(bits: Bits, delays: tuple[int, ...], history: Bits) -> Bits:
    """Runs the feedback register over the bits. `history` is its preceding output.

    A loop over the bits would be slow. Since p(x)^2 = p(x^2) over GF(2), 1/p(x) is the product p(x)
    p(x^2) p(x^4) ..., and only the first few factors have delays shorter than the array.
    """
    quotient = np.concatenate([_multiply(history, delays), bits])
    while delays[0] < quotient.size:
        quotient = _multiply(quotient, delays)
        delays = tuple(2 * delay for delay in delays)
    return quotient[history.size :]
