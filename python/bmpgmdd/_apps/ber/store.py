"""The points that a run resumes from and saves."""

import time
from dataclasses import replace
from pathlib import Path

from ..common import output
from . import results_file
from .point import BerPoint, key_of

SAVE_SECONDS = 1

_SHARED_SETTINGS = ("modulation", "channel", "iterations", "llr_scale", "seed", "flowgraph")
_OWN_SETTINGS = ("tail", "weights", "test_bits", "passes")


class Store:
    """The points of a file, those of this run and any others.

    Without `own_weights`, a curve takes the weights that the file has for it. They were the
    defaults when it was begun, and a later release may have others.
    """

    def __init__(
        self, path: Path | None, curves: list[BerPoint], overwrite: bool, own_weights: bool
    ) -> None:
        self.curves = curves
        self._path = path
        self._points: dict[tuple[str, str, float], BerPoint] = {}
        self._saved_at = time.monotonic()
        self._changed = False
        if path is None:
            return
        output.check_writable(path)
        if overwrite or not path.is_file():
            return
        try:
            stored = results_file.read(path)
            _check_codes(path, stored, curves)
            if not own_weights:
                weights = {(point.code, point.algorithm): point.weights for point in stored}
                self.curves = [
                    replace(
                        curve, weights=weights.get((curve.code, curve.algorithm), curve.weights)
                    )
                    for curve in curves
                ]
            for point in stored:
                _check_settings(path, point, self.curves)
                if self._points.setdefault(key_of(point), point) != point:
                    raise ValueError(f"{path} has {point.algorithm} at {point.ebn0_db} dB twice")
        except ValueError as error:
            raise ValueError(f"{error}. Name another file, or ask to overwrite this one.") from None

    def resume(self, point: BerPoint) -> BerPoint:
        return self._points.get(key_of(point), point)

    def update(self, point: BerPoint) -> None:
        key = key_of(point)
        if point.frames and point != self._points.get(key):
            self._points[key], self._changed = point, True
        due = time.monotonic() - self._saved_at > SAVE_SECONDS
        if due and self._path is not None and not output.is_stream(self._path):
            self.save()

    def save(self) -> None:
        if self._path is not None and self._changed:
            order = list(dict.fromkeys(key[:2] for key in self._points))
            keys = sorted(self._points, key=lambda key: (order.index(key[:2]), key[2]))
            output.write_text(self._path, results_file.as_text(self._points[key] for key in keys))
        self._saved_at, self._changed = time.monotonic(), False


def _check_codes(path: Path, stored: list[BerPoint], curves: list[BerPoint]) -> None:
    """A run can add codes to a file, but one that shares none with it has the wrong file."""
    theirs, ours = ({point.code for point in points} for points in (stored, curves))
    if theirs and theirs.isdisjoint(ours):
        held, wanted = (" and ".join(sorted(codes)) for codes in (theirs, ours))
        raise ValueError(f"{path} holds results with code {held}, and this run has {wanted}")


def _check_settings(path: Path, point: BerPoint, curves: list[BerPoint]) -> None:
    for curve in curves:
        for name in _SHARED_SETTINGS + (
            _OWN_SETTINGS if key_of(curve)[:2] == key_of(point)[:2] else ()
        ):
            theirs, ours = getattr(point, name), getattr(curve, name)
            if theirs != ours:
                raise ValueError(
                    f"{path} holds results with {name} {theirs}, and this run has {ours}"
                )
