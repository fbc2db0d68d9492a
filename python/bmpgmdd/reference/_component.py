"""A component code, with a textbook bounded distance decoder."""

from collections.abc import Iterator
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._codes import BCH

Array: TypeAlias = NDArray[Any]
Halves: TypeAlias = Iterator[Array]


def hard(values: Array) -> Array:
    """Returns the hard decisions, B in the paper. A positive value gives 0."""
    return (values < 0).astype(np.uint8)


def signs(bits: Array) -> Array:
    return 1.0 - 2.0 * bits


def least_reliable(values: Array, count: int) -> Array:
    """Returns the `count` positions of smallest magnitude. Ties are broken by position."""
    return np.argsort(np.abs(values), kind="stable")[:count]


class Component:
    def __init__(self, code: BCH) -> None:
        self.n, self.k, self.d, self.t = code.n, code.k, code.d, code.t
        self._extended = code.extended
        self.m = code.polynomial.bit_length() - 1
        self._order = 2**self.m - 1
        powers = [1]
        while len(powers) < self._order:
            powers.append(min(2 * powers[-1], 2 * powers[-1] ^ code.polynomial))
        self._power = np.array(powers)
        self._log = {element: exponent for exponent, element in enumerate(powers)}
        self._degrees = np.arange(self.n - self._extended)[::-1]
        self._checks = self._power[np.outer(self._degrees, np.arange(2 * self.t) + 1) % self._order]
        self._errors = cache(self._find_errors)

    def has(self, word: Array) -> bool:
        return np.array_equal(self.bdd(word), word)  # type: ignore[arg-type]

    def has_all(self, words: Array) -> bool:
        return all(map(self.has, words))

    def bdd(self, word: Array) -> Array | None:
        """Returns the codeword within distance t of the word, or None."""
        ones = np.flatnonzero(word[: len(self._degrees)])
        errors = self._errors(tuple(np.bitwise_xor.reduce(self._checks[ones]).tolist()))
        if errors is None:
            return None
        decision = word.copy()
        decision[errors] ^= 1
        if self.d % 2 == 0 and decision.sum() % 2 == 1:
            if not self._extended or len(errors) == self.t:
                return None
            decision[-1] ^= 1
        return decision

    def _times(self, a: int, b: int, exponent: int = 1) -> int:
        """Returns a * b^exponent in the Galois field."""
        return a and b and int(self._power[(self._log[a] + exponent * self._log[b]) % self._order])

    def _find_errors(self, syndromes: tuple[int, ...]) -> Array | None:
        """Returns the error positions by Berlekamp-Massey and a Chien search, or None."""
        locator = [1] + [0] * 2 * self.t
        earlier, length = list(locator), 0
        for step in range(2 * self.t):
            earlier = [0, *earlier[:-1]]
            discrepancy = 0
            for i in range(length + 1):
                discrepancy ^= self._times(locator[i], syndromes[step - i])
            updated = [
                a ^ self._times(b, discrepancy) for a, b in zip(locator, earlier, strict=True)
            ]
            if discrepancy and 2 * length <= step:
                earlier = [self._times(a, discrepancy, -1) for a in locator]
                length = step + 1 - length
            locator = updated

        values = np.zeros_like(self._degrees)
        for i, coefficient in enumerate(locator):
            if coefficient:
                values ^= self._power[(self._log[coefficient] - i * self._degrees) % self._order]
        errors = np.flatnonzero(values == 0)
        return errors if len(errors) == length <= self.t else None
