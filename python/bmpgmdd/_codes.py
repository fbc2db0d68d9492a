"""BCH codes, their products, their staircases and oFEC."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks, _core, _gr_fec


class _NamedCode:
    """A code of the C++ core, which its string identifies."""

    _code: Any

    @property
    def n(self) -> int:
        """The bits of a word, or of a frame."""
        return self._code.n

    @property
    def k(self) -> int:
        """The information bits among them."""
        return self._code.k

    def __str__(self) -> str:
        return str(self._code)

    def __eq__(self, other: object) -> bool:
        # A component and its square have the same string.
        return (
            isinstance(other, _NamedCode)
            and type(self._code) is type(other._code)
            and str(self) == str(other)
        )

    def __hash__(self) -> int:
        return hash(str(self))


class BCH(_NamedCode):
    """A binary BCH code of length `n` with `k` information bits.

    n = 2^m is an extended code, and n = 2^m - 1 a plain one or its even-weight subcode. Any other
    length is the next longer code, shortened. `polynomial` is the field's primitive polynomial.
    k = n - 1 is a single parity check, of any length.
    """

    def __init__(self, n: int, k: int, polynomial: int | None = None) -> None:
        chosen = 0 if polynomial is None else _checks.integer("polynomial", polynomial, 1)
        self._code = _core.Bch(_checks.integer("n", n), _checks.integer("k", k), chosen)

    @classmethod
    def _wrap(cls, code: Any) -> BCH:
        wrapper = cls.__new__(cls)
        wrapper._code = code
        return wrapper

    @property
    def d(self) -> int:
        """The designed distance."""
        return self._code.d

    @property
    def t(self) -> int:
        """The number of errors that bounded distance decoding corrects."""
        return self._code.t

    @property
    def polynomial(self) -> int:
        """The primitive polynomial. Bit i is the coefficient of x^i."""
        return self._code.polynomial

    @property
    def generator(self) -> int:
        """The generator polynomial. Bit i is the coefficient of x^i."""
        return self._code.generator

    @property
    def extended(self) -> bool:
        """Whether an even parity bit follows the cyclic word."""
        return self._code.extended

    def shorten(self, bits: int) -> BCH:
        """The code without its first `bits` information bits."""
        return self._wrap(self._code.shorten(_checks.integer("bits", bits)))

    def encode(self, bits: ArrayLike) -> _checks.Bits:
        """Turns bits of shape (..., k) into codewords of shape (..., n), which start with them."""
        info = _checks.bits("bits", bits, self.k)
        return _core.encode_words(self._code, info).reshape(*info.shape[:-1], self.n)

    def decode(
        self, words: ArrayLike, erasures: ArrayLike | None = None
    ) -> tuple[_checks.Bits, NDArray[np.bool_]]:
        """Bounded distance decoding of bits of shape (..., n). Returns the pair (codewords, ok).

        `erasures` is a mask that is true for each erased bit, of a shape that broadcasts to that
        of `words`. A word with m erasures is decoded if a codeword differs from it in e other
        bits, with 2e + m < d. Any other word is returned as it is, and its `ok` is false.
        """
        received = _checks.bits("words", words, self.n)
        mask = None if erasures is None else _checks.mask("erasures", erasures, received.shape)
        codewords, ok = _word_decoder(self).decode(received, mask)
        return codewords.reshape(received.shape), ok.view(bool).reshape(received.shape[:-1])

    def decode_soft(self, llr: ArrayLike, test_bits: int = 5) -> NDArray[np.float32]:
        """Turns LLRs of shape (..., n) into posterior LLRs, by Chase's search.

        The input must be true LLRs, and a positive one means 1. Zero and NaN are erasures. The
        search tries every pattern of flips on the `test_bits` least reliable bits, from 1 to 10.
        The posterior minus the input is the extrinsic LLR.
        """
        soft = _checks.frames("llr", llr, self.n)
        if soft.dtype.kind in "bu":
            raise TypeError(f"llr must be signed, not {soft.dtype}; for bits, use BCH.decode")
        posterior = _word_decoder(self).decode_soft(
            _checks.contiguous(soft, np.float32), _checks.integer("test_bits", test_bits)
        )
        return posterior.reshape(soft.shape)

    def __repr__(self) -> str:
        return f"<BCH {self}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _component, (str(self),)


class FrameCode(_NamedCode):
    """A code of either structure, as frames of `n` bits that hold `k`."""

    @property
    def rate(self) -> float:
        """k / n."""
        return self.k / self.n

    def encode(self, message: ArrayLike) -> _checks.Bits:
        """Turns bits of shape (..., k) into frames of shape (..., n).

        For an endless code, the last two axes hold the blocks of one stream from its start. Each
        call begins a new stream.
        """
        bits = _checks.bits("message", message, self.k)
        parts = [self._code.encode(part) for part in independent_parts(self, bits)]
        frames = parts[0] if len(parts) == 1 else np.array(parts, np.uint8)
        return frames.reshape(*bits.shape[:-1], self.n)

    def encode_packet(self, data: bytes | bytearray | memoryview | ArrayLike) -> _checks.Bits:
        """Turns from 1 byte to 16 MiB into bits: whole frames, and then a shortened one.

        It needs a product code that is plain, :interleaved or :columns.
        """
        return self._code.encode_packet(_checks.packet(data))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self)!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self),)


class ProductCode(FrameCode):
    """The arrays whose rows are words of `rows` and whose columns are words of `columns`.

    Give one BCH code for both, one for each, or a string such as "256,239" or "256,239x128,113".
    A third component, `depth`, makes a three-dimensional code, such as "32,26x32,26x4,3".
    A frame goes row by row, with the information at the top left. A string can name another
    layout: "256,239:interleaved", "64,57:columns", "128,113:aff3ct" or "dmr". It can also add a CRC
    and a scrambler, as in "256,239:crc32:scrambled". `n`, `k` and `rate` are those on the wire, and
    `k` does not count the CRC.
    """

    def __init__(
        self, rows: Code, columns: BCH | str | None = None, depth: BCH | str | None = None
    ) -> None:
        if columns is None and depth is None and isinstance(rows, str | FrameCode):
            self._code = _parsed(rows)
            if self._code.product is None:
                raise ValueError(
                    f"{rows} is no product code; {type(as_code(rows)).__name__} takes it"
                )
        else:
            given = [
                rows,
                rows if columns is None else columns,
                *([] if depth is None else [depth]),
            ]
            self._code = _parsed("x".join(str(_component(each)) for each in given))

    @classmethod
    def from_gr_fec(
        cls,
        row_polys: Sequence[int],
        col_polys: Sequence[int],
        krow: int,
        kcol: int,
        bval: int = 0,
        qval: int = 0,
    ) -> ProductCode:
        """The code of `fec.tpc_encoder.make` with these arguments."""
        return cls(_gr_fec.code_string(row_polys, col_polys, krow, kcol, bval, qval))

    @property
    def rows(self) -> BCH:
        """The code of each row."""
        return components_of(self)[0]

    @property
    def columns(self) -> BCH:
        """The code of each column."""
        return components_of(self)[1]

    @property
    def depth(self) -> BCH | None:
        """The code across the planes of a three-dimensional code, or None in two dimensions."""
        components = components_of(self)
        return components[2] if len(components) == 3 else None

    @property
    def d(self) -> int:
        """The designed distance, which is the product of those of the components."""
        return self._code.distance


class ZipperCode(FrameCode):
    """A chain of blocks, in which each bit lies in a word of its own block and of a later one."""

    @property
    def component(self) -> BCH:
        """The code of those words."""
        return components_of(self)[0]

    @property
    def blocks(self) -> int | None:
        """The number of blocks that carry information, or None for an endless stream."""
        return self._code.zipper.blocks


class StaircaseCode(ZipperCode):
    """A chain of square blocks, each half a component wide.

    Column j of a block, followed by row j of the next, is a word of `component`, which needs an
    even length and k > n/2. A frame is `blocks` blocks row by row, and then the parity of two more.
    Its string, such as "256,239:staircase=64", goes wherever a code does, and can add
    ":crc16", ":crc32" and ":scrambled". `blocks=None`, or the string
    "256,239:staircase:continuous", gives an endless stream, whose `n` and `k` are those of a block.
    """

    def __init__(self, component: BCH | str | StaircaseCode, blocks: int | None = 64) -> None:
        blocks = None if blocks is None else _checks.integer("blocks", blocks)
        if isinstance(component, str | FrameCode) and (named := _parsed(component)).zipper:
            if named.zipper.is_ofec:
                raise ValueError(f"{component} is no staircase; OfecCode takes it")
            if blocks not in (64, named.zipper.blocks):
                raise ValueError(f"{component} names its blocks already, and not {blocks}")
            self._code = named
        else:
            self._code = _core.Code(_component(component)._code, blocks)


class OfecCode(ZipperCode):
    """oFEC, the code of Open ROADM and OpenZR+, whose blocks hold 3,552 bits in 4,096.

    A number of `blocks` gives a terminated chain, which is one frame and has the string "ofec=256"
    for 256 blocks. It starts with the same bits as the standard's stream. `blocks` can also be a
    code's string, which can add ":crc16", ":crc32" and ":scrambled". `None`, or the string
    "ofec:continuous", gives the standard's endless stream, whose `n` and `k` are those of a block.
    """

    def __init__(self, blocks: int | str | OfecCode | None = 256) -> None:
        if blocks is None:
            blocks = "ofec:continuous"
        elif not isinstance(blocks, str | FrameCode):
            blocks = f"ofec={_checks.integer('blocks', blocks, 1)}"
        self._code = _parsed(blocks)
        if not (self._code.zipper and self._code.zipper.is_ofec):
            raise ValueError(
                f"{blocks} is not oFEC; write ofec:continuous, or a length as in ofec=256"
            )


Code = FrameCode | BCH | str

DEFAULT_CODE = "256,239"


def as_code(code: Code) -> ProductCode | StaircaseCode | OfecCode:
    if isinstance(code, str | FrameCode) and (zipper := _parsed(code).zipper):
        return (OfecCode if zipper.is_ofec else StaircaseCode)(str(code))
    return ProductCode(code)


def is_continuous(code: FrameCode) -> bool:
    return code._code.is_continuous


def require_terminated(code: Code, user: str) -> None:
    """Raises an error for an endless code, which says that `user` needs separate frames."""
    as_code(code)._code.require_terminated(user)


def independent_parts(code: FrameCode, frames: NDArray[Any]) -> NDArray[Any]:
    """Returns a view whose first axis has one entry for each call of the core.

    Each stream of an endless code needs a call of its own. One call takes all other frames.
    """
    if is_continuous(code) and frames.ndim > 2:
        return frames.reshape(math.prod(frames.shape[:-2]), *frames.shape[-2:])
    return frames[np.newaxis]


def is_plain(code: ProductCode) -> bool:
    """Whether its components say all about it."""
    return code == ProductCode(code.rows, code.columns, code.depth)


def components_of(code: FrameCode) -> tuple[BCH, ...]:
    """Returns the two or three components that each bit lies in."""
    return tuple(map(BCH._wrap, code._code.components))


def codes_of_size(n: int, k: int) -> list[BCH]:
    """Returns the components of this size that correct errors, with the default polynomials."""
    return list(map(BCH._wrap, _core.codes_of_size(n, k)))


@lru_cache(maxsize=16)
def _word_decoder(code: BCH) -> Any:
    """The decoder is cached, since its tables take longer to build than a batch to decode."""
    return _core.WordDecoder(code._code)


def _parsed(code: object) -> Any:
    return _core.Code(str(code).encode(errors="replace"))


def _component(code: object) -> BCH:
    if isinstance(code, BCH):
        return code
    if not isinstance(code, str):
        raise TypeError(f'a code is a BCH, a ProductCode or a string like "256,239", not {code!r}')
    product = ProductCode(code)
    if product.rows != product.columns or product.depth:
        raise ValueError(f"{code} is a product of two or three codes, where one is needed")
    if not is_plain(product):
        raise ValueError(
            f"{code} has a layout, a CRC or a scrambler, which belongs to a whole code and not to "
            "a component"
        )
    return product.rows
