"""Converts between a point and a row of a results file.

docs/reference/file-formats.md lists the columns.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from .. import _core, _text_files
from .._algorithms import ALGORITHMS
from .._codes import as_code, is_continuous
from .._options import OPTIONS
from .link import MODULATIONS, OWN_MODULATION, constellation_of
from .modulation import CHANNELS, check_ebn0
from .point import MAX_FRAMES, BerPoint, rounded_scale, sizes_for

VERSION = 4
# This maps each column that version 1 lacks to the format version that added it.
LATER_COLUMNS = {
    name: version
    for version, names in {
        2: ["channel", "passes"],
        3: ["decoder_revision", "post_process", "channel_ber", "channel_errors", "channel_frames"],
        4: ["decoder", "packet_bytes", "constellation", "channel_checksum"],
    }.items()
    for name in names
}

# Format version 2 came with a new automatic LLR scale, which these decoders do not use.
_UNCHANGED_IN_VERSION_2 = ("ibdd", "ideal-ibdd", "anchor")
_MOST_ITERATIONS = int(OPTIONS["iterations"].limits[1])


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
        "post_process": int(point.post_process),
        "decoder_revision": point.revision,
        "channel_ber": None if point.channel_ber is None else float(f"{point.channel_ber:.6g}"),
        "channel_errors": point.channel_errors,
        "channel_frames": point.channel_frames,
        "decoder": point.decoder,
        "packet_bytes": point.packet_bytes,
        "constellation": [[each.real, each.imag] for each in point.constellation],
        "channel_checksum": point.channel_checksum,
        "format_version": VERSION,
    }


def as_cells(point: BerPoint, decimal_mark: str) -> dict[str, str]:
    row = as_row(point)
    # A spreadsheet would read 256,239 as a number, but reads 256,239x256,239 as text.
    if re.fullmatch(r"[^x:]+,[^x:]+", re.sub("@0x", "@", point.code)):
        row["code"] = f"{point.code}x{point.code}"
    row["weights"] = " ".join(f"{weight:g}" for weight in point.weights)
    # The brackets keep a spreadsheet from taking a minus sign for the start of a formula.
    row["constellation"] = " ".join(f"({i} {q})" for i, q in row["constellation"])
    cells = {name: "" if value is None else str(value) for name, value in row.items()}
    names = {"algorithm": point.algorithm, "channel": point.channel}
    return {name: text.replace(".", decimal_mark) for name, text in cells.items()} | names


def version_of(row: Mapping[str, str], where: str) -> int:
    version = _Cells(row, where).count("format_version", 999)
    _text_files.check_version(version, VERSION, where)
    return version


def as_point(row: Mapping[str, str], where: str) -> BerPoint:
    """Parses a row. `where` names the file and the line in error messages."""
    cells, version = _Cells(row, where), version_of(row, where)
    filled = {name for name, text in row.items() if text and version >= LATER_COLUMNS.get(name, 0)}
    code = cells.read("code", as_code)
    packet_bytes = (
        cells.count("packet_bytes", _core.max_packet_bytes) if "packet_bytes" in filled else 0
    )
    sizes = cells.read("code", lambda _: sizes_for(code, packet_bytes))
    frames = cells.count("frames", MAX_FRAMES)
    frame_errors = cells.count("frame_errors", frames, limited_by="frames")
    errors = cells.count(
        "bit_errors", frame_errors * sizes.k, frame_errors, limited_by="frame_errors"
    )
    # The errors of an endless code are squared per segment, and not per frame.
    most_in_one = errors if is_continuous(code) else sizes.k
    measured = cells.count("channel_frames", frames) if "channel_frames" in filled else 0
    return BerPoint(
        **_decoder(cells, version, filled),
        **_link(cells, version, filled),
        packet_bytes=packet_bytes,
        code=str(code),
        ebn0_db=cells.read("ebn0_db", lambda text: check_ebn0(_number(text))),
        iterations=cells.count("iterations", _MOST_ITERATIONS),
        tail=cells.count("tail", _MOST_ITERATIONS),
        weights=cells.read("weights", lambda text: tuple(map(_number, text.split()))),
        llr_scale=cells.read(
            "llr_scale",
            lambda text: "auto" if text.lower() == "auto" else rounded_scale(_number(text)),
        ),
        test_bits=cells.count("test_bits", 999),
        seed=cells.count("seed", 2**64 - 1),
        flowgraph=cells.read("engine", _one_of(["direct", "flowgraph"])) == "flowgraph",
        frames=frames,
        bit_errors=errors,
        frame_errors=frame_errors,
        bit_errors_squared=cells.count(
            "bit_errors_squared", errors * most_in_one, errors, limited_by="bit_errors"
        ),
        total_iterations=cells.count(
            "total_iterations", frames * _MOST_ITERATIONS, limited_by="frames"
        ),
        passes=cells.count("passes", 999) if version >= 2 else 0,
        channel_errors=measured
        and cells.count("channel_errors", measured * sizes.n, limited_by="channel_frames"),
        channel_frames=measured,
        post_process="post_process" in filled and cells.count("post_process", 1) == 1,
    )


def _decoder(cells: "_Cells", version: int, filled: set[str]) -> dict[str, Any]:
    """Returns the fields that name the decoder. Only a user's own decoder has no revision."""
    if "decoder" in filled:
        return {
            "algorithm": cells.read("algorithm"),
            "decoder": cells.read("decoder", _one_of(ALGORITHMS)),
            "revision": cells.count("decoder_revision", 999, least=1),
        }
    is_ours = version < 3 or cells.read("algorithm").lower() in ALGORITHMS
    if not is_ours and cells.count("decoder_revision", 999) == 0:
        return {"algorithm": cells.read("algorithm"), "revision": 0}
    algorithm = cells.read("algorithm", _one_of(ALGORITHMS))
    if version >= 3:
        revision = cells.count("decoder_revision", 999, least=1)
    else:
        revision = 1 if algorithm in _UNCHANGED_IN_VERSION_2 else version
    return {"algorithm": algorithm, "revision": revision}


def _link(cells: "_Cells", version: int, filled: set[str]) -> dict[str, Any]:
    """Returns the fields that describe the modulation and the channel."""
    if version >= 3 and cells.read("modulation").lower() == OWN_MODULATION:
        checksum = cells.read("channel_checksum", str.lower) if "channel_checksum" in filled else ""
        name = cells.read("channel")
        return {"modulation": OWN_MODULATION, "channel": name, "channel_checksum": checksum}
    channel = cells.read("channel", _one_of(CHANNELS)) if version >= 2 else "awgn"
    if "constellation" not in filled:
        return {"modulation": cells.read("modulation", _one_of(MODULATIONS)), "channel": channel}
    name = cells.read("modulation", str.lower)
    points = cells.read("constellation", lambda text: _points(text, name))
    return {"modulation": name, "channel": channel, "constellation": points}


def _points(text: str, name: str) -> tuple[complex, ...]:
    """Parses the points, and checks them against the checksum in the modulation's name."""
    numbers = [_number(each) for each in re.findall(r"[^()\s]+", text)]
    points = tuple(complex(i, q) for i, q in zip(numbers[::2], numbers[1::2], strict=True))
    if constellation_of(points).name != name:
        raise ValueError
    return points


class _Cells:
    """Parses the cells of a row, and names the cell in any error message."""

    def __init__(self, row: Mapping[str, str], where: str) -> None:
        self._row, self._where = row, where

    def read(self, name: str, parse: Callable[[str], Any] = str) -> Any:
        if name not in self._row:
            raise ValueError(f"{self._where}: the column {name} is missing")
        try:
            return parse(self._row[name])
        except (ValueError, KeyError):
            raise self._error(name, f"is not a valid {name}") from None

    def count(self, name: str, most: int, least: int = 0, limited_by: str | None = None) -> int:
        text = self.read(name)
        if re.fullmatch(r"[0-9]+([.,][0-9]*)?[eE]\+?[0-9]+", text):
            raise self._error(
                name,
                "has an exponent, as when a spreadsheet has rounded a count. Restore all its "
                "digits, or use a copy of the file from before the spreadsheet saved it",
            )
        # Digits may be grouped in threes.
        found = re.fullmatch(r"([0-9]{1,3}(?:[,.'\s][0-9]{3})+|[0-9]+)(?:[.,]0{1,2})?", text)
        if found is None:
            raise self._error(name, "is not a whole number")
        count = int(re.sub(r"\D", "", found[1]).lstrip("0")[:40] or 0)
        if not least <= count <= most:
            size = "large" if count > most else "small"
            given = f"with this row's {limited_by}, " if limited_by else ""
            raise self._error(name, f"is too {size}: {given}it must be from {least:,} to {most:,}")
        return count

    def _error(self, name: str, cause: str) -> ValueError:
        return ValueError(f"{self._where}, column {name}: {self._row[name][:40]!r} {cause}")


def _one_of(names: Iterable[str]) -> Callable[[str], str]:
    return lambda text: {name: name for name in names}[text.lower()]


def _number(text: str) -> float:
    return float(text.replace(",", ".").replace("−", "-"))
