"""Where the bits of a staircase and of oFEC lie, as the manual defines them.

The definitions are in docs/reference/code-formats.md.

Arrays have the shape (steps, words, n). The second half of each word is its part of the step's
block, and the first half repeats bits of earlier blocks.
"""

from typing import NamedTuple

import numpy as np

from .._codes import OfecCode, ZipperCode
from ._component import Array

NOWHERE = -1


class Layout(NamedTuple):
    partners: Array
    """The flat index of the same bit in its other word, or NOWHERE."""
    places: Array
    """The bit's index among the sent bits, or NOWHERE for a zero that is not sent."""
    info: Array
    """The flat indices of the information bits, in their order, with a row for each block."""
    is_checked: Array
    """Whether each step's parity has a second check. In an endless stream, it always has."""
    reach: int
    """The greatest number of blocks between the two words of a bit."""


def layout_of(code: ZipperCode, blocks: int) -> Layout:
    """Returns the layout of a chain, or of a segment of an endless stream, of `blocks` blocks."""
    n, k = code.component.n, code.component.k
    half, is_ofec = n // 2, isinstance(code, OfecCode)
    words, reach, closing, opening = (32, 10, 14, 14) if is_ofec else (half, 1, 2, 0)
    if code.blocks is None:
        closing = opening = 0
    word, column = np.indices((words, half))
    tile, in_tile = np.divmod(column, 16 if is_ofec else half)
    if is_ofec:
        crossing = word ^ 16 ^ in_tile, half + column
        sent_order = 512 * tile + 16 * word + (in_tile ^ word % 16)
    else:
        crossing = column, half + word
        sent_order = half * word + column

    # The opening steps follow the first `reach` blocks, and their parity is sent last.
    own_steps = [block + opening * (block >= reach) for block in range(blocks + closing)]
    shape = (len(own_steps) + opening, words, n)
    index, partners, places = (
        np.arange(np.prod(shape)).reshape(shape),
        *np.full((2, *shape), NOWHERE),
    )
    first = 0
    for count, step in enumerate([*own_steps, *range(reach, reach + opening)]):
        if count < blocks:
            places[step, :, half:] = first + sent_order
        else:
            places[step, :, k:] = first + np.arange(words * (n - k)).reshape(words, -1)
        first = places[step].max() + 1

    # The first half of a word repeats bits of earlier blocks. `sources` maps each step to the steps
    # that hold those bits, column by column.
    group = opening // 2
    sources = {
        step: np.take([NOWHERE] * reach + own_steps, block + tile)
        for block, step in [
            *enumerate(range(reach, reach + group), reach - group),
            *enumerate(own_steps[reach:], reach),
        ]
    }
    sources |= {step + group: np.full_like(tile, step) for step in range(reach, reach + group)}
    for step, source in sources.items():
        exists = source != NOWHERE
        front, back = index[step, :, :half][exists], index[(source, *crossing)][exists]
        partners.flat[front], partners.flat[back] = back, front
        places.flat[front] = places.flat[back]

    by_tile = np.argsort(tile[:, : k - half], axis=None, kind="stable")
    info = index[own_steps[:blocks], :, half:k].reshape(blocks, words * (k - half))[:, by_tile]
    is_checked = (partners[:, :, k:] != NOWHERE).all(axis=(1, 2)) | (code.blocks is None)
    return Layout(partners, places, info, is_checked, reach)
