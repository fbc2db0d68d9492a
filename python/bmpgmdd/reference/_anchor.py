"""Anchor decoding, after Häger and Pfister."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ._component import Array, Component, Halves


@dataclass
class State:
    status: str = "eligible"  # or failed, frozen, anchor
    conflicts: set[int] = field(default_factory=set)
    flips: list[int] = field(default_factory=list)


def anchor(sides: Sequence[Component], bits: Array) -> Halves:
    bits = bits.copy()
    rows, columns = ([State() for _ in range(count)] for count in bits.shape)
    for code in sides:
        for i, row in enumerate(rows):
            if row.status != "eligible":
                continue
            if (word := code.bdd(bits[i])) is None:
                row.status = "failed"
                continue
            row.flips = np.flatnonzero(word != bits[i]).tolist()
            crossed = [j for j in row.flips if columns[j].status == "anchor"]
            marked = [j for j in crossed if columns[j].conflicts]
            for j in set(crossed) - set(marked):
                row.status = "frozen"
                row.conflicts.add(j)
                columns[j].conflicts.add(i)
            if row.status != "frozen":
                for j in row.flips:
                    flip(bits, rows, columns, i, j)
                row.status = "anchor"
                for j in marked:
                    undo(bits.T, columns, rows, j)
        yield bits
        bits, rows, columns = bits.T, columns, rows


def flip(bits: Array, rows: list[State], columns: list[State], i: int, j: int) -> None:
    bits[i, j] ^= 1
    if columns[j].status in ("failed", "frozen"):
        columns[j].status = "eligible"
        while columns[j].conflicts:
            rows[columns[j].conflicts.pop()].conflicts.discard(j)


def undo(bits: Array, rows: list[State], columns: list[State], i: int) -> None:
    while rows[i].conflicts:
        column = columns[rows[i].conflicts.pop()]
        column.conflicts.discard(i)
        if not column.conflicts:
            column.status = "eligible"
    for j in rows[i].flips:
        if columns[j].status != "anchor":
            flip(bits, rows, columns, i, j)
    rows[i].status = "frozen"
