"""Files of weights: the JSON that `bmpgmdd tune` writes, or a plain list of numbers."""

import json
import os
import re
from typing import Any

from . import _text_files

FORMAT = "bmpgmdd-weights"
VERSION = 1


def as_text(fields: dict[str, Any]) -> str:
    document = {"format": FORMAT, "version": VERSION, **fields}
    lines = ",\n".join(f"  {json.dumps(key)}: {json.dumps(item)}" for key, item in document.items())
    return f"{{\n{lines}\n}}\n"


def read(path: str | os.PathLike[str], algorithm: str) -> list[float]:
    text = _text_files.read_text(path)
    document = _text_files.find_json_object(text, path)
    if document is None:
        return parse_list(text, str(path))

    if document.get("format") != FORMAT:
        raise ValueError(f'{path} is not a file of weights: it lacks "format": "{FORMAT}"')
    _text_files.check_version(document.get("version"), VERSION, path)
    if document.get("algorithm") != algorithm:
        raise ValueError(f"{path} has weights for {document.get('algorithm')}, not {algorithm}")
    weights = document.get("weights")
    if not isinstance(weights, list) or not weights or any(not _is_weight(w) for w in weights):
        raise ValueError(f'{path}: "weights" must be a list of positive numbers')
    return [float(weight) for weight in weights]


def _is_weight(value: object) -> bool:
    return isinstance(value, int | float) and 0 < value < 1e300


def parse_list(text: str, source: str) -> list[float]:
    """Parses numbers in one row or one column. Lines of text above the numbers are skipped."""
    lines = [re.sub(r"#.*|[][\"']", "", line).strip(" \t\xa0,;") for line in text.split("\n")]
    rows = [(number, line) for number, line in enumerate(lines, 1) if line]
    while rows and re.search(r"[^\W\deE]", rows[0][1]):
        del rows[0]
    if not rows:
        raise ValueError(f"{source} holds no weights")

    weights: list[float] = []
    for number, line in rows:
        # A comma is a decimal comma if another character separates the numbers.
        decimal_comma = "." not in line and (len(rows) > 1 or re.search(r";|\d\s+\d", line))
        cells = re.split(
            r"[;,\s]+", re.sub(r"(?<=\d),(?=\d)", ".", line) if decimal_comma else line
        )
        if len(rows) > 1 and len(cells) > 1:
            raise ValueError(f"{source}, line {number}: weights go in one row or one column")
        try:
            weights += map(float, cells)
        except ValueError:
            raise ValueError(f"{source}, line {number}: {line[:60]!r} is not numbers") from None
    return weights
