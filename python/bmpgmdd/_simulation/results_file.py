"""The CSV file of results. A title, columns and rows that the user has added are preserved."""

from collections.abc import Callable, Iterable
from pathlib import Path

from . import results_row
from .point import BerPoint, curve_of, key_of
from .table import Row, Table

_KNOWN_COLUMNS = ("ebn0_db", "code", "format_version")


class ResultsFile:
    """The contents of the file at `path`, or an empty file if `path` is None."""

    def __init__(self, path: Path | None = None) -> None:
        self._table = Table() if path is None else Table.read(path, _KNOWN_COLUMNS)
        for name in _KNOWN_COLUMNS:
            if self._table != Table() and name not in self._table.columns():
                raise ValueError(f"{path} is not a file of results: it has no column {name}")
        self._points: list[BerPoint | None] = []  # one entry per row
        self._decimal_mark = "."
        versions = []
        for row in self._table.rows:
            cells, where = self._table.get(row), f"{path}, line {row.line}"
            if not (cells.get("code") or cells.get("format_version")):  # the user's note or totals
                self._points.append(None)
                continue
            self._points.append(results_row.as_point(cells, where))
            versions.append(results_row.version_of(cells, where))
            if any("," in cells.get(name, "") for name in ("ebn0_db", "ber", "fer_high")):
                self._decimal_mark = ","
        self._make_way_for_later_columns(max(versions, default=results_row.VERSION))

    @property
    def points(self) -> list[BerPoint]:
        return [point for point in self._points if point is not None]

    def put(self, point: BerPoint) -> None:
        """Replaces the point's earlier counts, or else inserts a new row into its curve."""
        key = key_of(point)
        places = [i for i, held in enumerate(self._points) if held and key_of(held) == key]
        for place in places:
            self._points[place] = point
        if not places:
            place = self._place_for(point)
            self._points.insert(place, point)
            self._table.rows.insert(place, Row([]))

    def change_all(self, change: Callable[[BerPoint], BerPoint]) -> None:
        self._points = [point and change(point) for point in self._points]

    def as_table(self) -> Table:
        for row, point in zip(self._table.rows, self._points, strict=True):
            if point is not None:
                self._table.set(row, results_row.as_cells(point, self._decimal_mark))
        return self._table

    def _place_for(self, point: BerPoint) -> int:
        held = {i: each for i, each in enumerate(self._points) if each is not None}
        curve = [i for i in held if curve_of(held[i]) == curve_of(point)]
        higher = (i for i in curve if held[i].ebn0_db > point.ebn0_db)
        return next(higher, max(curve or held, default=-1) + 1)

    def _make_way_for_later_columns(self, version: int) -> None:
        """Renames a user's column in an older file if a later format version uses its name."""
        for name, index in self._table.columns().items():
            if results_row.LATER_COLUMNS.get(name, 0) > version:
                self._table.headings[index] += " (own)"


def read(path: Path) -> list[BerPoint]:
    return ResultsFile(path).points


def as_text(points: Iterable[BerPoint]) -> str:
    points = list(points)
    table = Table(rows=[Row([]) for _ in points])
    for row, point in zip(table.rows, points, strict=True):
        table.set(row, results_row.as_cells(point, "."))
    return table.as_text()
