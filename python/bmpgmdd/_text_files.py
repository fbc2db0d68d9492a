"""Reads text files as editors and spreadsheets save them."""

import codecs
import json
import os
import re
from pathlib import Path
from typing import Any

MAX_BYTES = 64 << 20
# Each JSON value needs up to 80 bytes of memory, however short its text is.
MAX_JSON_VALUES = 3_000_000

_MARKS = [
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def read_text(path: str | os.PathLike[str]) -> str:
    """Returns the text of a file, with every line ending converted to a line feed."""
    return _decode(*_read(path), errors="replace")


def read_with_encoding(path: str | os.PathLike[str]) -> tuple[str, str]:
    """Returns the text and the encoding of a file that will be written back with `encode`.

    Bytes of a legacy code page are preserved.
    """
    data, encoding = _read(path)
    errors = "surrogateescape" if encoding.startswith("utf-8") else "replace"
    return _decode(data, encoding, errors), encoding


def encode(text: str, encoding: str) -> bytes:
    return text.encode(encoding, "surrogateescape")


def _read(path: str | os.PathLike[str]) -> tuple[bytes, str]:
    with Path(path).open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise ValueError(f"{path} is over {MAX_BYTES >> 20} MB, which is too large for a text file")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    return data, encoding


def _decode(data: bytes, encoding: str, errors: str) -> str:
    # Only comments and titles can contain non-ASCII text, so a legacy code page does no harm.
    return re.sub("\r+\n?", "\n", data.decode(encoding, errors)).rstrip("\x1a")


def find_json_object(text: str, path: str | os.PathLike[str]) -> dict[str, Any] | None:
    """Returns the JSON object that starts on a new line and ends the text, or None.

    A title may precede the object.
    """
    start = re.search(r"^[ \t]*\{", text, re.MULTILINE)
    if start is None:
        return None
    if sum(map(text.count, ",:[{")) > MAX_JSON_VALUES:
        raise ValueError(f"{path} has over {MAX_JSON_VALUES:,} values, which is too many to read")
    # Blank lines replace the title, so that an error has the correct line number.
    title_lines = text.count("\n", 0, start.start())
    try:
        return json.loads("\n" * title_lines + text[start.start() :])
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{path} is not valid JSON: {error}") from None


def check_version(found: object, newest: int, path: str | os.PathLike[str]) -> None:
    if found not in range(1, newest + 1):
        known = "1" if newest == 1 else f"1 to {newest}"
        raise ValueError(f"{path} has format version {found!r}; this release reads {known}")
