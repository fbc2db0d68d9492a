"""The CSV file of results, which is also what a run resumes from."""

import csv
import io
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from bmpgmdd import _text_files
from bmpgmdd._algorithms import find
from bmpgmdd._codes import as_code

from ..common.modulation import CHANNELS, MODULATIONS, check_ebn0
from .point import BerPoint

VERSION = 2


def as_row(point: BerPoint) -> dict[str, Any]:
    (ber_low, ber_high), (fer_low, fer_high) = point.ber_interval, point.fer_interval
    return {
        "algorithm": point.algorithm,
        "code": point.code,
        "ebn0_db": point.ebn0_db,
        "frames": point.frames,
        "bit_errors": point.bit_errors,
        "frame_errors": point.frame_errors,
        "ber": float(f"{point.ber:.6g}"),
        "fer": float(f"{point.fer:.6g}"),
        "ber_low": float(f"{ber_low:.4g}"),
        "ber_high": float(f"{ber_high:.4g}"),
        "fer_low": float(f"{fer_low:.4g}"),
        "fer_high": float(f"{fer_high:.4g}"),
        "mean_iterations": round(point.mean_iterations, 4),
        "modulation": point.modulation,
        "iterations": point.iterations,
        "tail": point.tail,
        "weights": list(point.weights),
        "llr_scale": point.llr_scale,
        "test_bits": point.test_bits,
        "seed": point.seed,
        "engine": "flowgraph" if point.flowgraph else "direct",
        "bit_errors_squared": point.bit_errors_squared,
        "total_iterations": point.total_iterations,
        "channel": point.channel,
        "passes": point.passes,
        "format_version": VERSION,
    }


def as_text(points: Iterable[BerPoint]) -> str:
    rows = [as_row(point) for point in points]
    for row in rows:
        # A spreadsheet would take 256,239 for a number. With both factors, it is text.
        if re.fullmatch(r"[^x:]+,[^x:]+", re.sub("@0x", "@", row["code"])):
            row["code"] = f"{row['code']}x{row['code']}"
        row["weights"] = " ".join(f"{weight:g}" for weight in row["weights"])
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def read(path: Path) -> list[BerPoint]:
    lines = _text_files.read_text(path).split("\n")
    if not "".join(lines).strip():
        return []
    top = next((i for i, line in enumerate(lines) if "ebn0_db" in line.lower()), None)
    if top is None:
        raise ValueError(f"{path} is not a file of results: it has no column ebn0_db")
    try:
        reader = csv.reader(
            lines[top:], delimiter=max(",;\t|", key=lines[top].count), skipinitialspace=True
        )
        names = [name.strip().lower() for name in next(reader)]
        rows = [(top + reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error as error:
        raise ValueError(f"{path} is not a file of results: {error}") from None
    return [
        _point(dict(zip(names, cells, strict=False)), f"{path}, line {number}")
        for number, cells in rows
        if any(cells)
    ]


def _point(row: dict[str, str], where: str) -> BerPoint:
    def cell(name: str, parse: Callable[[str], Any] = str) -> Any:
        if name not in row:
            raise ValueError(f"{where}: the column {name} is missing")
        try:
            return parse(row[name])
        except (ValueError, KeyError):
            raise ValueError(f"{where}: {row[name][:40]!r} is not a possible {name}") from None

    version = cell("format_version", _count)
    _text_files.check_version(version, VERSION, where)
    if version == 1:
        row = {**row, "channel": "awgn", "passes": "0"}
    counted = ("frames", "bit_errors", "frame_errors", "bit_errors_squared", "total_iterations")
    point = BerPoint(
        algorithm=cell("algorithm", lambda name: find(name.lower()).name),
        code=str(cell("code", as_code)),
        ebn0_db=cell("ebn0_db", lambda text: check_ebn0(_number(text))),
        modulation=cell("modulation", _one_of(MODULATIONS)),
        channel=cell("channel", _one_of(CHANNELS)),
        weights=cell("weights", lambda text: tuple(map(_number, text.split()))),
        llr_scale=cell(
            "llr_scale", lambda text: "auto" if text.lower() == "auto" else _number(text)
        ),
        flowgraph=cell("engine", lambda text: {"direct": False, "flowgraph": True}[text.lower()]),
        **{
            name: cell(name, _count)
            for name in ("iterations", "tail", "test_bits", "passes", "seed", *counted)
        },
    )
    most_errors = point.frame_errors * as_code(point.code).k
    if not (
        point.frame_errors <= min(point.frames, point.bit_errors)
        and point.bit_errors <= min(most_errors, point.bit_errors_squared)
    ):
        raise ValueError(f"{where}: the counts contradict each other")
    return point


def _one_of(names: Iterable[str]) -> Callable[[str], str]:
    return lambda text: {name: name for name in names}[text.lower()]


def _number(text: str) -> float:
    return float(text.replace(",", ".").replace("−", "-"))


def _count(text: str) -> int:
    # Digits may be grouped in threes. An exponent would mean that some were rounded away.
    found = re.fullmatch(r"([0-9]{1,3}(?:[,.'\s][0-9]{3})+|[0-9]{1,30})(?:[.,]0{1,2})?", text)
    if found is None:
        raise ValueError(text)
    return int(re.sub(r"\D", "", found[1]))
