"""Converts the arguments of gr-fec's TPC encoder to a code string.

That encoder runs a recursive convolutional code over each row and column, and terminates it in
state zero. With one polynomial, the result is the shortened cyclic code that the polynomial
generates.
"""

import contextlib
from collections.abc import Iterable, Iterator
from typing import Any

from . import _checks, _core

FIELD_DEGREES = range(3, 11)


def code_string(row_polys: Any, col_polys: Any, krow: int, kcol: int, bval: int, qval: int) -> str:
    rows = _component("row_polys", row_polys, _checks.integer("krow", krow, 1, 1023))
    columns = _component("col_polys", col_polys, _checks.integer("kcol", kcol, 1, 1023))
    unsent, sent = _checks.integer("bval", bval, 0), _checks.integer("qval", qval, 0)
    return f"{rows}x{columns}:b={unsent}:q={sent}"


def _component(name: str, polynomials: Any, k: int) -> Any:
    if isinstance(polynomials, str) or not isinstance(polynomials, Iterable):
        raise TypeError(f"{name} must be a list such as [43], not {polynomials!r}")
    given = list(polynomials)
    if len(given) != 1:
        raise ValueError(
            f"{name} must hold one polynomial, not {len(given)}: several polynomials make a "
            "convolutional code, which is not supported"
        )
    generator = _checks.integer(name, given[0], 1, 2**62)
    n = k + generator.bit_length() - 1
    if generator == 0b11:
        return _core.Bch(n, k, 0)
    code = max(_cyclic_codes(generator), key=lambda code: code.n, default=None)
    if code is None:
        raise ValueError(
            f"{name} has {generator}, which generates neither a parity check nor a BCH code "
            "of length 7 to 1023. For example, 3 is a parity check, and 19 a Hamming code"
        )
    if n > code.n:
        raise ValueError(
            f"{name} has {generator}, whose code holds at most {code.k} information bits, not {k}"
        )
    return code.shorten(code.n - n)


def _cyclic_codes(generator: int) -> Iterator[Any]:
    """Yields the unshortened BCH codes that have this generator polynomial.

    The primitive polynomial of such a code divides the generator.
    """
    for m in FIELD_DEGREES:
        n = 2**m - 1
        for polynomial in range(2**m + 1, 2 ** (m + 1), 2):
            if _remainder(generator, polynomial) == 0:
                # The core refuses a polynomial that is not primitive, and a size that has no code.
                with contextlib.suppress(ValueError):
                    code = _core.Bch(n, n + 1 - generator.bit_length(), polynomial)
                    if code.generator == generator:
                        yield code


def _remainder(dividend: int, divisor: int) -> int:
    while (excess := dividend.bit_length() - divisor.bit_length()) >= 0:
        dividend ^= divisor << excess
    return dividend
