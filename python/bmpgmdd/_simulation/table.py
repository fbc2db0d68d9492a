"""A CSV file that a user may have edited. It keeps its delimiter and encoding when saved."""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from .. import _text_files


@dataclass
class Row:
    cells: list[str]
    line: int = 0  # in the file that it was read from


@dataclass
class Table:
    title: str = ""  # all the text above the headings
    headings: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    delimiter: str = ","
    encoding: str = "utf-8"

    @classmethod
    def read(cls, path: Path, known: Sequence[str]) -> "Table":
        """Reads the file. The headings are on the first line with the most `known` names."""
        text, encoding = _text_files.read_with_encoding(path)
        if not text.strip():
            return cls()
        lines = io.StringIO(text).readlines()
        hits = [sum(name in line for name in known) for line in map(str.lower, lines)]
        top = hits.index(max(hits))
        delimiter = max(",;\t|", key=lines[top].count)
        reader = csv.reader(lines[top:], delimiter=delimiter, skipinitialspace=True)
        try:
            headings, *rows = (Row(cells, top + reader.line_num) for cells in reader)
        except csv.Error as error:
            raise ValueError(f"{path} is not a CSV file: {error}") from None
        return cls("".join(lines[:top]), headings.cells, rows, delimiter, encoding)

    def columns(self) -> dict[str, int]:
        """Returns the index of each column by its lower-case name. The first duplicate is used."""
        numbered = reversed(list(enumerate(self.headings)))
        return {heading.strip().lower(): index for index, heading in numbered}

    def get(self, row: Row) -> dict[str, str]:
        return {
            name: row.cells[index].strip()
            for name, index in self.columns().items()
            if index < len(row.cells)
        }

    def set(self, row: Row, cells: Mapping[str, str]) -> None:
        """Sets the cells. New columns go to the right of all cells, even those with no heading."""
        columns = self.columns()
        if missing := [name for name in cells if name not in columns]:
            width = max(len(each.cells) for each in self.rows)
            self.headings += [""] * (width - len(self.headings)) + missing
            columns = self.columns()
        row.cells += [""] * (len(self.headings) - len(row.cells))
        for name, text in cells.items():
            row.cells[columns[name]] = text

    def as_text(self) -> str:
        text = io.StringIO()
        writer = csv.writer(text, delimiter=self.delimiter, lineterminator="\n")
        writer.writerows([self.headings, *(row.cells for row in self.rows)])
        return self.title + text.getvalue()

    def as_bytes(self) -> bytes:
        return _text_files.encode(self.as_text(), self.encoding)
