"""BCH codes, and the product codes, staircase codes and oFEC that are built from them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks, _core, _gr_fec


class _NamedCode:
    """Wraps a code of the C++ core. The code's string identifies the code."""

    _code: Any

    @property
    def n(self) -> int:
        """The number of code bits in a codeword or a frame, or in a block of an endless stream."""
        return self._code.n

    @property
    def k(self) -> int:
        """The number of information bits among the `n` code bits."""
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
    """A binary BCH code, for use by itself or as the component of a larger code.

    Args:
        n: The length in bits, from 2 to 1,024. A length of 2^m gives an extended code, and 2^m - 1
            gives a primitive code or its even-weight subcode. Any other length gives the next
            longer code, shortened.
        k: The number of information bits. With k = n - 1, the code is a single parity check, which
            can have any length.
        polynomial: The primitive polynomial of the Galois field. Bit i is the coefficient of x^i.
            None selects the default polynomial for the length.

    Raises:
        ValueError: No supported code has these parameters.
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
        """The designed minimum distance."""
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
        """Whether the code is extended, so that an even parity bit ends each codeword."""
        return self._code.extended

    def shorten(self, bits: int) -> BCH:
        """Returns a shortened code.

        Args:
            bits: The number of information bits to remove from the start of each codeword.
        """
        return self._wrap(self._code.shorten(_checks.integer("bits", bits)))

    def encode(self, bits: ArrayLike) -> _checks.Bits:
        """Encodes a batch of words systematically.

        Args:
            bits: The information bits, as 0 and 1, in an array of shape (..., k).

        Returns:
            The codewords, of shape (..., n). Each codeword starts with its information bits.
        """
        info = _checks.bits("bits", bits, self.k)
        return _core.encode_words(self._code, info).reshape(*info.shape[:-1], self.n)

    def decode(
        self, words: ArrayLike, erasures: ArrayLike | None = None
    ) -> tuple[_checks.Bits, NDArray[np.bool_]]:
        """Decodes a batch of words by bounded distance decoding (BDD), with optional erasures.

        A word with m erasures is decoded if a codeword differs from it in e other bits, where 2e +
        m < d. Any other word is returned unchanged.

        Args:
            words: The received bits, as 0 and 1, in an array of shape (..., n).
            erasures: A mask that is true for each erased bit. Its shape must broadcast to the shape
                of `words`.

        Returns:
            The pair `(codewords, ok)`. `codewords` has the shape of `words`, and `ok` has one
                Boolean per word, which is true if the word was decoded.
        """
        received = _checks.bits("words", words, self.n)
        mask = None if erasures is None else _checks.mask("erasures", erasures, received.shape)
        codewords, ok = _word_decoder(self).decode(received, mask)
        return codewords.reshape(received.shape), ok.view(bool).reshape(received.shape[:-1])

    def decode_soft(self, llr: ArrayLike, test_bits: int = 5) -> NDArray[np.float32]:
        """Computes the posterior LLRs of a batch of words by a Chase search.

        Args:
            llr: The true LLRs, of shape (..., n). This method does not scale them. A positive LLR
                means 1. Zero and NaN are erasures.
            test_bits: The number of least reliable bits on which the search tries every pattern of
                flips, from 1 to 10.

        Returns:
            The posterior LLRs, in the shape of `llr`. The posterior minus the input is the
                extrinsic LLR.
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
    """A product code or a zipper code, which encodes `k` information bits into a frame of `n`."""

    @property
    def rate(self) -> float:
        """The code rate, k / n."""
        return self.k / self.n

    def encode(self, message: ArrayLike) -> _checks.Bits:
        """Encodes a batch of frames.

        Args:
            message: The information bits, as 0 and 1, in an array of shape (..., k). For an endless
                code, the last two axes hold the consecutive blocks of one stream, and each call
                starts a new stream.

        Returns:
            The code bits, of shape (..., n).
        """
        bits = _checks.bits("message", message, self.k)
        parts = [self._code.encode(part) for part in independent_parts(self, bits)]
        frames = parts[0] if len(parts) == 1 else np.array(parts, np.uint8)
        return frames.reshape(*bits.shape[:-1], self.n)

    def encode_packet(self, data: bytes | bytearray | memoryview | ArrayLike) -> _checks.Bits:
        """Encodes a packet of any length as full frames followed by one shortened frame.

        The code must be a product code with the default layout, `:interleaved` or `:columns`.
        `Decoder.decode_packet` decodes the result.

        Args:
            data: The bytes of the packet. Its length can be from 1 byte to 16 MiB.

        Returns:
            The code bits, as a one-dimensional array of 0 and 1.
        """
        return self._code.encode_packet(_checks.packet(data))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self)!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self),)


class ProductCode(FrameCode):
    """A turbo product code (TPC), in which every row and every column is a BCH codeword.

    By default, a frame is sent row by row, with the information bits at the top left. A code string
    can select another layout, as in "256,239:interleaved", "64,57:columns", "128,113:aff3ct" or
    "dmr". It can also add a CRC and a scrambler, as in "256,239:crc32:scrambled". `n` counts the
    bits that are sent, and `k` does not count the CRC.

    Args:
        rows: The component code of the rows, as a `BCH` or its string. If this is the only
            argument, it can also be the string of a complete product code, such as "256,239" or
            "256,239x128,113".
        columns: The component code of the columns. The default is the code of the rows.
        depth: A third component, which makes the code three-dimensional. The string of such a code
            has three parts, as in "32,26x32,26x4,3".
    """

    def __init__(
        self, rows: Code, columns: BCH | str | None = None, depth: BCH | str | None = None
    ) -> None:
        if columns is None and depth is None and isinstance(rows, str | FrameCode):
            self._code = _parsed(rows)
            if self._code.product is None:
                raise ValueError(
                    f"{rows} is not a product code; use {type(as_code(rows)).__name__}"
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
        """Returns the code that gr-fec's `fec.tpc_encoder.make` uses with the same arguments.

        Args:
            row_polys: A list with one element, the generator polynomial of the rows. It must
                generate a single parity check or a BCH code.
            col_polys: The corresponding list for the columns.
            krow: The number of information bits in each row.
            kcol: The number of information bits in each column.
            bval: gr-fec's B, the number of leading information bits that are zero and are not sent.
            qval: gr-fec's Q, the number of further information bits that are zero but are sent.
        """
        return cls(_gr_fec.code_string(row_polys, col_polys, krow, kcol, bval, qval))

    @property
    def rows(self) -> BCH:
        """The component code of the rows."""
        return components_of(self)[0]

    @property
    def columns(self) -> BCH:
        """The component code of the columns."""
        return components_of(self)[1]

    @property
    def depth(self) -> BCH | None:
        """The third component of a three-dimensional code, or None for a two-dimensional code."""
        components = components_of(self)
        return components[2] if len(components) == 3 else None

    @property
    def d(self) -> int:
        """The designed minimum distance, which is the product of the components' distances."""
        return self._code.distance


class ZipperCode(FrameCode):
    """A chain of blocks, in which each bit lies in a word of its own block and of a later one."""

    @property
    def component(self) -> BCH:
        """The BCH code of the component words."""
        return components_of(self)[0]

    @property
    def blocks(self) -> int | None:
        """The number of blocks that carry information, or None for an endless stream."""
        return self._code.zipper.blocks


class StaircaseCode(ZipperCode):
    """A staircase code, which is a chain of square blocks that are half a component wide.

    Column j of a block, followed by row j of the next block, is a codeword of `component`. The
    frame of a terminated chain consists of the blocks, row by row, and then the parity bits of two
    more blocks.

    The code's string, such as "256,239:staircase=64" or "256,239:staircase:continuous", is accepted
    wherever a code is. The string can add ":crc16", ":crc32" and ":scrambled".

    Args:
        component: The component code, as a `BCH` or its string. It needs an even length n and k >
            n/2. This argument can also be the string of a complete staircase code.
        blocks: The number of blocks that carry information. None gives an endless stream, whose `n`
            and `k` are those of one block.
    """

    def __init__(self, component: BCH | str | StaircaseCode, blocks: int | None = 64) -> None:
        blocks = None if blocks is None else _checks.integer("blocks", blocks)
        if isinstance(component, str | FrameCode) and (named := _parsed(component)).zipper:
            if named.zipper.is_ofec:
                raise ValueError(f"{component} is not a staircase code; use OfecCode")
            if blocks not in (64, named.zipper.blocks):
                raise ValueError(
                    f"{component} names its blocks already, which conflicts with blocks={blocks}"
                )
            self._code = named
        else:
            self._code = _core.Code(_component(component)._code, blocks)


class OfecCode(ZipperCode):
    """oFEC, the code of Open ROADM and OpenZR+, with 3,552 information bits per block of 4,096.

    Args:
        blocks: The number of blocks in a terminated chain, which is one frame and starts with the
            same bits as the standard's stream. None gives the standard's endless stream, whose `n`
            and `k` are those of one block. This argument can also be a code string, such as
            "ofec=256" or "ofec:continuous", which can add ":crc16", ":crc32" and ":scrambled".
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
    """Raises an error if the code is endless. The message says that `user` needs frames."""
    as_code(code)._code.require_terminated(user)


def independent_parts(code: FrameCode, frames: NDArray[Any]) -> NDArray[Any]:
    """Returns a view of `frames` whose first axis has one entry for each call of the core.

    Each stream of an endless code needs its own call. For any other code, one call handles all
    frames.
    """
    if is_continuous(code) and frames.ndim > 2:
        return frames.reshape(math.prod(frames.shape[:-2]), *frames.shape[-2:])
    return frames[np.newaxis]


def is_plain(code: ProductCode) -> bool:
    """Returns whether the code has the default layout, no CRC and no scrambler."""
    return code == ProductCode(code.rows, code.columns, code.depth)


def components_of(code: FrameCode) -> tuple[BCH, ...]:
    """Returns the two or three components that each bit lies in."""
    return tuple(map(BCH._wrap, code._code.components))


def codes_of_size(n: int, k: int) -> list[BCH]:
    """Returns the components of this size that correct errors, with the default polynomials."""
    return list(map(BCH._wrap, _core.codes_of_size(n, k)))


@lru_cache(maxsize=16)
def _word_decoder(code: BCH) -> Any:
    """Returns a cached decoder, since building its tables takes longer than decoding a batch."""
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
        raise ValueError(
            f"{code} is a product of two or three codes, but a single component code is needed"
        )
    if not is_plain(product):
        raise ValueError(
            f"{code} has a layout, a CRC or a scrambler, which belongs to a whole code and not to "
            "a component"
        )
    return product.rows
