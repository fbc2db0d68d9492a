"""The points that a run resumes from and saves."""

import time
from pathlib import Path

from .. import _output
from . import results_file
from .point import BerPoint

SAVE_SECONDS = 1

_SHARED_SETTINGS = ("code", "modulation", "iterations", "llr_scale", "seed", "flowgraph")
_OWN_SETTINGS = ("tail", "weights", "test_bits")


class Store:
    """The points of a file, those of this run and any others."""

    def __init__(self, path: Path | None, curves: list[BerPoint], overwrite: bool) -> None:
        self._path = path
        self._points: dict[tuple[str, float], BerPoint] = {}
        self._saved_at = time.monotonic()
        self._changed = False
        if path is None:
            return
        _output.check_writable(path)
        if overwrite or not path.is_file():
            return
        try:
            for point in results_file.read(path):
                _check_settings(path, point, curves)
                if self._points.setdefault((point.algorithm, point.ebn0_db), point) != point:
                    raise ValueError(f"{path} has {point.algorithm} at {point.ebn0_db} dB twice")
        except ValueError as error:
            raise ValueError(f"{error}. Name another file, or ask to overwrite this one.") from None

    def resume(self, point: BerPoint) -> BerPoint:
        return self._points.get((point.algorithm, point.ebn0_db), point)

    def update(self, point: BerPoint) -> None:
        key = point.algorithm, point.ebn0_db
        if point.frames and point != self._points.get(key):
            self._points[key], self._changed = point, True
        due = time.monotonic() - self._saved_at > SAVE_SECONDS
        if due and self._path is not None and not _output.is_stream(self._path):
            self.save()

    def save(self) -> None:
        if self._path is not None and self._changed:
            order = list(dict.fromkeys(name for name, _ in self._points))
            keys = sorted(self._points, key=lambda key: (order.index(key[0]), key[1]))
            _output.write_text(self._path, results_file.as_text(self._points[key] for key in keys))
        self._saved_at, self._changed = time.monotonic(), False


def _check_settings(path: Path, point: BerPoint, curves: list[BerPoint]) -> None:
    for curve in curves:
        for name in _SHARED_SETTINGS + (
            _OWN_SETTINGS if curve.algorithm == point.algorithm else ()
        ):
            theirs, ours = getattr(point, name), getattr(curve, name)
            if theirs != ours:
                raise ValueError(
                    f"{path} holds results with {name} {theirs}, and this run has {ours}"
                )
