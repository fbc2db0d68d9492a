"""The components that `identify` looks for."""

import contextlib
from collections.abc import Iterator
from functools import cache

from bmpgmdd._codes import BCH

DEGREES = range(3, 10)
MOST_ERRORS = 3
LONGEST = 2 ** DEGREES[-1]

# The kinds of BCH code are in the order in which `_core.codeword_counts` returns them.
PLAIN, EXTENDED, EVEN_WEIGHT = KINDS = range(3)


@cache
def primitive_polynomials(degree: int) -> list[int]:
    n, found = 2**degree - 1, []
    for polynomial in range(n + 2, 2 * n + 2, 2):
        with contextlib.suppress(ValueError):
            found.append(BCH(n, n - degree, polynomial).polynomial)
    return found


def parity_bits(degree: int, t: int, kind: int) -> int:
    """Returns n - k. In the two smallest fields, the generator's degree can be below m·t."""
    generator_degree = {(3, 3): 6, (4, 3): 10}.get((degree, t), degree * t)
    return generator_degree + (kind != PLAIN)


def component(polynomial: int, t: int, kind: int, n: int) -> BCH | None:
    """Returns the code that is shortened to the length n, or None if there is none."""
    degree = polynomial.bit_length() - 1
    full_length, parity = 2**degree - (kind != EXTENDED), parity_bits(degree, t, kind)
    if not parity < n <= full_length:
        return None
    return BCH(full_length, full_length - parity, polynomial).shorten(full_length - n)


def components(polynomial: int, radii: range, lengths: range) -> Iterator[BCH]:
    for t in radii:
        for kind in KINDS:
            yield from filter(None, (component(polynomial, t, kind, n) for n in lengths))


def relatives(code: BCH) -> list[BCH]:
    """Returns the codes that share many words with this code, and are easily mistaken for it."""
    lengths = range(code.n - 1, code.n + 2)
    return list(components(code.polynomial, range(1, MOST_ERRORS + 1), lengths)) if code.t else []


def extension(code: BCH) -> BCH | None:
    """Returns the extended code of a plain one."""
    is_plain = code.d % 2 == 1 and code.t <= MOST_ERRORS
    return component(code.polynomial, code.t, EXTENDED, code.n + 1) if is_plain else None


def subcodes(code: BCH) -> Iterator[BCH]:
    """Yields the codes of this length whose words are all words of `code`, with any t."""
    cut = code._code.shortened_by
    for k in range(code.k - 1, max(0, code.n - 64), -1) if code.t else ():
        with contextlib.suppress(ValueError):
            subcode = BCH(code.n + cut, k + cut, code.polynomial).shorten(cut)
            if subcode.t >= code.t and subcode.d % 2 <= code.d % 2:
                yield subcode


@cache
def easily_missed_codes() -> list[BCH]:
    """Returns the short codes that the screening can miss.

    A short parity check provides too little evidence. A code of low rate works in so much noise
    that hardly any of its words is free of errors.
    """
    return [BCH(n, n - 1) for n in range(3, 17)] + [
        code
        for degree in (5, 4, 3)
        for polynomial in primitive_polynomials(degree)
        for code in components(polynomial, range(2, MOST_ERRORS + 1), range(2**degree, 0, -1))
    ]
