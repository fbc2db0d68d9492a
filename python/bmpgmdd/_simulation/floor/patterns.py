"""The patterns of a code, and the likelihood ratios that weight a frame."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._codes import ProductCode
from .lines import CodewordLines, Lines, Positions, choices_in
from .tilts import Tilts, Values, statistics

# Such a function returns a frame's values where the given rows cross the given columns.
Crossings = Callable[[Positions, Positions], Values]


class Pattern(NamedTuple):
    """The bits where some rows cross some columns."""

    rows: Lines
    columns: Lines

    @property
    def places(self) -> float:
        return float(self.rows.count * self.columns.count)

    @property
    def bits(self) -> int:
        return self.rows.size * self.columns.size

    @property
    def is_codeword(self) -> bool:
        return all(isinstance(lines, CodewordLines) for lines in self)

    def __str__(self) -> str:
        if self.is_codeword:
            return "nearest codewords"
        return f"{self.rows.name('row')} × {self.columns.name('column')}"


class Patterns:
    def __init__(self, code: ProductCode, tilts: Tilts) -> None:
        self._code, self._tilts = code, tilts
        # A row is a position in the columns' code.
        self._rows, self._columns = choices_in(code.columns), choices_in(code.rows)
        self.all = [Pattern(rows, columns) for rows in self._rows for columns in self._columns]
        self._places = np.array([[pattern.places] for pattern in self.all])

    def log_likelihood_ratios(
        self, crossings: Crossings, rows: Positions, columns: Positions, tilt: int
    ) -> Values:
        """Returns the log of the frame's biased over its true density, by pattern and tilt.

        Each ratio is a mean over all places of its pattern. The mean includes only the places that
        overlap the crossings of `rows` and `columns`, and that are most likely under this tilt.
        """
        every_row, every_column = np.arange(self._code.columns.n), np.arange(self._code.rows.n)
        ranked_rows = self._ranked(crossings(every_row, columns), rows, tilt)
        ranked_columns = self._ranked(crossings(rows, every_column).T, columns, tilt)
        rows, row_sets, row_choices = _sets_among(self._rows, ranked_rows)
        columns, column_sets, column_choices = _sets_among(self._columns, ranked_columns)

        sums = row_sets @ statistics(crossings(rows, columns)) @ column_sets.T
        logs = np.einsum("st,src->trc", self._tilts.coefficients, sums)
        ratios = row_choices @ np.exp(logs - logs.max()) @ column_choices.T
        with np.errstate(divide="ignore"):
            return np.log(ratios.reshape(len(self._tilts), -1).T / self._places) + logs.max()

    def _ranked(self, lines: Values, first: Positions, tilt: int) -> Positions:
        """Returns the `first` lines and then the others, each by likelihood under the tilt."""
        likeness = self._tilts.coefficients[:, tilt] @ statistics(lines).sum(axis=2)
        is_other = np.ones(len(lines), bool)
        is_other[first] = False
        return np.lexsort((-likeness, is_other))


def _sets_among(choices: list[Lines], ranked: Positions) -> tuple[Positions, Values, Values]:
    """Returns the lines that occur in any set, and two matrices of 0 and 1.

    The first matrix says which lines each set contains. The second says which sets belong to each
    choice.
    """
    found = [lines.among(ranked) for lines in choices]
    used = np.unique(np.concatenate([sets.ravel() for sets in found]))
    members = np.vstack([(sets[:, :, None] == used).any(axis=1) for sets in found])
    owners = np.repeat(np.eye(len(choices)), [len(sets) for sets in found], axis=1)
    return used, members.astype(float), owners
