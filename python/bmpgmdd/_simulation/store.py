"""The points that a run resumes from and saves."""

import contextlib
import logging
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from .. import _output_files
from . import lock
from .point import BerPoint, has_own_decoder, is_of_this_revision, key_of
from .results_file import ResultsFile

SAVE_SECONDS = 1

# What two points must share: any two, two of built-in algorithms, and two of one decoder.
_RUN_SETTINGS = ("channel", "modulation", "seed", "flowgraph")
_ALGORITHM_SETTINGS = ("iterations", "llr_scale")
_DECODER_SETTINGS = ("tail", "weights", "test_bits", "passes", "post_process")


class Store:
    """The points of a file, those of this run and any others."""

    def __init__(self, path: Path | None, curves: list[BerPoint]) -> None:
        self.curves = curves
        self._path, self._file = path, ResultsFile()
        self._counted: dict[object, BerPoint] = {}  # by this run
        self._saved_at, self._changed = time.monotonic(), False
        self._as_left: bytes | None = None

    def load(self, path: Path, own_weights: bool) -> None:
        """Without `own_weights`, a curve takes the weights that the file has for it.

        They were the defaults when it was begun, and a later release may have others.
        """
        self._file = ResultsFile(path)
        stored = self._file.points
        if not own_weights:
            weights = {_decoder_of(point): point.weights for point in stored}
            self.curves = [
                replace(curve, weights=weights.get(_decoder_of(curve), curve.weights))
                for curve in self.curves
            ]
        _check(path, stored, self.curves)
        _tell_of_other_revisions(path, stored, self.curves)

    def resume(self, point: BerPoint) -> BerPoint:
        return next((held for held in self._file.points if key_of(held) == key_of(point)), point)

    def of_other_revisions(self, point: BerPoint) -> list[BerPoint]:
        """The counts for the same point that nothing may be added to."""
        return [
            held
            for held in self._file.points
            if (_decoder_of(held), held.ebn0_db) == (_decoder_of(point), point.ebn0_db)
            and not is_of_this_revision(held)
        ]

    def update(self, point: BerPoint) -> None:
        if self._path is None:
            return
        self._file.put(point)
        self._counted[key_of(point)], self._changed = point, True
        if time.monotonic() - self._saved_at > SAVE_SECONDS and not _output_files.is_stream(
            self._path
        ):
            self.save()

    def save(self) -> None:
        if self._path is not None and self._changed:
            self._take_in_edits(self._path)
            self._as_left = self._file.as_table().as_bytes()
            with _output_files.replacing(self._path) as draft:
                draft.write_bytes(self._as_left)
        self._saved_at, self._changed = time.monotonic(), False

    def _take_in_edits(self, path: Path) -> None:
        """The user may add a note while a long run goes on."""
        if self._as_left is None or not path.is_file() or path.read_bytes() == self._as_left:
            return
        try:
            edited = ResultsFile(path)
            _check(path, edited.points, self.curves)
        except ValueError as error:
            logging.getLogger("bmpgmdd").warning("%s. The run writes its own copy back.", error)
            return
        if edited.points:  # an editor that is still saving shows an empty file
            for point in self._counted.values():
                edited.put(point)
            self._file = edited


@contextlib.contextmanager
def open_store(
    path: Path | None, curves: list[BerPoint], overwrite: bool, own_weights: bool
) -> Iterator[Store]:
    """Has the file to itself, and saves it in the end, whatever happens."""
    store = Store(path, curves)
    with contextlib.ExitStack() as stack:
        if path is not None and not _output_files.is_stream(path):
            _output_files.check_writable(path)
            stack.enter_context(lock.exclusive(path))
            try:
                if path.is_file() and not overwrite:
                    store.load(path, own_weights)
            except ValueError as error:
                advice = "The file is unchanged: mend it, name another, or ask to overwrite it."
                raise ValueError(f"{error}. {advice}") from None
        stack.callback(store.save)
        yield store


def _decoder_of(point: BerPoint) -> tuple[str, str]:
    return point.code, point.algorithm


def _tell_of_other_revisions(path: Path, stored: list[BerPoint], curves: list[BerPoint]) -> None:
    for curve in curves:
        revisions = {held.revision for held in stored if _decoder_of(held) == _decoder_of(curve)}
        for revision in sorted(revisions - {curve.revision}):
            logging.getLogger("bmpgmdd").warning(
                "%s has counts on %s from revision %d of %s, and this release has revision %d. "
                "They are kept as they are, and this run counts in rows of its own.",
                *(path, curve.code, revision, curve.algorithm, curve.revision),
            )


def _check(path: Path, stored: list[BerPoint], curves: list[BerPoint]) -> None:
    _check_codes(path, stored, curves)
    seen: dict[object, BerPoint] = {}
    for point in stored:
        _check_settings(path, point, curves)
        if seen.setdefault(key_of(point), point) != point:
            raise ValueError(f"{path} has {point.algorithm} at {point.ebn0_db} dB twice")


def _check_codes(path: Path, stored: list[BerPoint], curves: list[BerPoint]) -> None:
    """A run can add codes to a file, but one that shares none with it has the wrong file."""
    theirs, ours = ({point.code for point in points} for points in (stored, curves))
    if theirs and theirs.isdisjoint(ours):
        held, wanted = (" and ".join(sorted(codes)) for codes in (theirs, ours))
        raise ValueError(f"{path} holds results with code {held}, and this run has {wanted}")


def _check_settings(path: Path, point: BerPoint, curves: list[BerPoint]) -> None:
    for curve in curves:
        names = list(_RUN_SETTINGS)
        if not (has_own_decoder(point) or has_own_decoder(curve)):
            names += _ALGORITHM_SETTINGS
        if _decoder_of(curve) == _decoder_of(point):
            names += _DECODER_SETTINGS
        for name in names:
            theirs, ours = getattr(point, name), getattr(curve, name)
            if theirs != ours:
                raise ValueError(
                    f"{path} holds results with {name} {theirs}, and this run has {ours}"
                )
