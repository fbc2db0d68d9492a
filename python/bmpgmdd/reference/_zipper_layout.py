"""Where the bits of a staircase and of oFEC lie, as docs/formats.md defines them.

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
    reach: int
    """The greatest number of blocks between the two words of a bit."""


def layout_of(code: ZipperCode, blocks: int) -> Layout:
    """`blocks` is the length of the chain, or of the stretch of an endless stream."""
    n, k = code.component.n, code.component.k
    half, is_ofec = n // 2, isinstance(code, OfecCode)
    words, reach, closing, opening = (32, 10, 14, 7) if is_ofec else (half, 1, 2, 0)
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

    for step in range(reach, shape[0]):
        source = step - opening - reach + tile
        exists = source >= 0
        front = index[step, :, :half][exists]
        back = index[(np.take(own_steps, np.maximum(source, 0)), *crossing)][exists]
        partners.flat[front], partners.flat[back] = back, front
        places.flat[front] = places.flat[back]

    by_tile = np.argsort(tile[:, : k - half], axis=None, kind="stable")
    info = index[own_steps[:blocks], :, half:k].reshape(blocks, words * (k - half))[:, by_tile]
    return Layout(partners, places, info, reach)
