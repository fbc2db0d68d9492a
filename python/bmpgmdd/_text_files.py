"""Reads text files as editors and spreadsheets save them."""

import codecs
import json
import os
import re
from pathlib import Path
from typing import Any

MAX_BYTES = 64 << 20
# Each takes up to 80 bytes of memory, however short its text.
MAX_JSON_VALUES = 3_000_000

_MARKS = [
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a file, with line feeds for line ends."""
    return _decode(*_read(path), errors="replace")


def read_with_encoding(path: str | os.PathLike[str]) -> tuple[str, str]:
    """As `read_text`, for a file that `encode` will write back. A legacy code page survives."""
    data, encoding = _read(path)
    errors = "surrogateescape" if encoding.startswith("utf-8") else "replace"
    return _decode(data, encoding, errors), encoding


def encode(text: str, encoding: str) -> bytes:
    return text.encode(encoding, "surrogateescape")


def _read(path: str | os.PathLike[str]) -> tuple[bytes, str]:
    with Path(path).open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise ValueError(f"{path} is over {MAX_BYTES >> 20} MB, so it is not the text file meant")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    return data, encoding


def _decode(data: bytes, encoding: str, errors: str) -> str:
    # Only comments and titles can hold other than ASCII, so a legacy code page does no harm.
    return re.sub("\r+\n?", "\n", data.decode(encoding, errors)).rstrip("\x1a")


def find_json_object(text: str, path: str | os.PathLike[str]) -> dict[str, Any] | None:
    """The object that starts a line and ends the text. There may be a title above it."""
    start = re.search(r"^[ \t]*\{", text, re.MULTILINE)
    if start is None:
        return None
    if sum(map(text.count, ",:[{")) > MAX_JSON_VALUES:
        raise ValueError(f"{path} has over {MAX_JSON_VALUES:,} values, which is too many to read")
    title_lines = text.count("\n", 0, start.start())  # kept, for an error's line number
    try:
        return json.loads("\n" * title_lines + text[start.start() :])
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{path} is not valid JSON: {error}") from None


def check_version(found: object, newest: int, path: str | os.PathLike[str]) -> None:
    if found not in range(1, newest + 1):
        known = "1" if newest == 1 else f"1 to {newest}"
        raise ValueError(f"{path} has format version {found!r}; this release reads {known}")
