"""The points that a run resumes from and saves."""

import contextlib
import itertools
import logging
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from .. import _output_files
from . import lock
from .curves import SWEPT_OPTIONS, Curve
from .point import BerPoint, algorithm_of, is_of_this_revision, key_of, setting_of
from .results_file import ResultsFile

SAVE_SECONDS = 1

# All points of a file must share the first group of settings. Points with the same code and
# decoder name must also share the second group, and points of the same curve the third.
_RUN_SETTINGS = ("channel", "modulation", "packet_bytes", "seed", "flowgraph")
_DECODER_SETTINGS = ("llr_scale", "passes", "post_process")
_CURVE_SETTINGS = ("tail", "weights")


class Store:
    """The points of a file, those of this run and any others."""

    def __init__(self, path: Path | None, curves: list[Curve]) -> None:
        self.curves = curves
        self._path, self._file = path, ResultsFile()
        self._counted: dict[object, BerPoint] = {}  # by this run
        self._saved_at, self._changed = time.monotonic(), False
        self._as_left: bytes | None = None

    def load(self, path: Path) -> None:
        """Unless it was given weights, a curve takes those that the file has for it.

        They were the defaults when it was begun, and a later release may have others.
        """
        self._file = self._read(path)
        stored = self._file.points
        weights = {setting_of(point): point.weights for point in stored}
        for index, curve in enumerate(self.curves):
            if not curve.has_given_weights and setting_of(curve.blank) in weights:
                blank = replace(curve.blank, weights=weights[setting_of(curve.blank)])
                self.curves[index] = replace(curve, blank=blank)
        _check(path, stored, self._blanks)
        _tell_of_other_revisions(path, stored, self._blanks)

    @property
    def _blanks(self) -> list[BerPoint]:
        return [curve.blank for curve in self.curves]

    def _read(self, path: Path) -> ResultsFile:
        """Earlier releases stored no checksum, so their rows take that of this run's channel."""
        file, checksum = ResultsFile(path), self._blanks[0].channel_checksum
        file.change_all(lambda p: replace(p, channel_checksum=p.channel_checksum or checksum))
        return file

    def resume(self, point: BerPoint) -> BerPoint:
        return next((held for held in self._file.points if key_of(held) == key_of(point)), point)

    def of_other_revisions(self, point: BerPoint) -> list[BerPoint]:
        """The counts for the same point that nothing may be added to."""
        return [
            held
            for held in self._file.points
            if (setting_of(held), held.ebn0_db) == (setting_of(point), point.ebn0_db)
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
            edited = self._read(path)
            _check(path, edited.points, self._blanks)
        except ValueError as error:
            logging.getLogger("bmpgmdd").warning("%s. The run writes its own copy back.", error)
            return
        if edited.points:  # an editor that is still saving shows an empty file
            for point in self._counted.values():
                edited.put(point)
            self._file = edited


@contextlib.contextmanager
def open_store(path: Path | None, curves: list[Curve], overwrite: bool) -> Iterator[Store]:
    """Has the file to itself, and saves it in the end, whatever happens."""
    store = Store(path, curves)
    with contextlib.ExitStack() as stack:
        if path is not None and not _output_files.is_stream(path):
            _output_files.check_writable(path)
            stack.enter_context(lock.exclusive(path))
            try:
                if path.is_file() and not overwrite:
                    store.load(path)
            except ValueError as error:
                advice = "The file is unchanged: mend it, name another, or ask to overwrite it."
                raise ValueError(f"{error}. {advice}") from None
        stack.callback(store.save)
        yield store


def _tell_of_other_revisions(path: Path, stored: list[BerPoint], curves: list[BerPoint]) -> None:
    for curve in curves:
        revisions = {held.revision for held in stored if setting_of(held) == setting_of(curve)}
        for revision in sorted(revisions - {curve.revision}):
            logging.getLogger("bmpgmdd").warning(
                "%s has counts on %s from revision %d of %s, and this release has revision %d. "
                "They are kept as they are, and this run counts in rows of its own.",
                *(path, curve.code, revision, algorithm_of(curve), curve.revision),
            )


def _check(path: Path, stored: list[BerPoint], curves: list[BerPoint]) -> None:
    _check_overlap(path, "code", stored, curves)
    seen: dict[object, BerPoint] = {}
    for point in stored:
        for curve in curves:
            _check_settings(path, point, curve)
        if seen.setdefault(key_of(point), point) != point:
            raise ValueError(f"{path} has {point.algorithm} at {point.ebn0_db} dB twice")
    for decoder, option in itertools.product(set(map(_decoder_of, curves)), SWEPT_OPTIONS):
        both = ([p for p in points if _decoder_of(p) == decoder] for points in (stored, curves))
        _check_overlap(path, option, *both)


def _decoder_of(point: BerPoint) -> tuple[str, str]:
    return point.code, point.algorithm


def _check_overlap(path: Path, name: str, stored: list[BerPoint], curves: list[BerPoint]) -> None:
    """A run can add values to a file, but one that shares none with it has the wrong file."""
    theirs, ours = ({getattr(point, name) for point in points} for points in (stored, curves))
    if theirs and ours and theirs.isdisjoint(ours):
        held, wanted = (" and ".join(map(str, sorted(values))) for values in (theirs, ours))
        raise ValueError(f"{path} holds results with {name} {held}, and this run has {wanted}")


def _check_settings(path: Path, point: BerPoint, curve: BerPoint) -> None:
    names = list(_RUN_SETTINGS)
    if _decoder_of(point) == _decoder_of(curve):
        if algorithm_of(point) != algorithm_of(curve):
            raise ValueError(
                f"{path} holds results of another decoder under the name {point.algorithm!r}"
            )
        names += _DECODER_SETTINGS
    if setting_of(point) == setting_of(curve):
        names += _CURVE_SETTINGS
    for name in names:
        theirs, ours = getattr(point, name), getattr(curve, name)
        if theirs != ours:
            raise ValueError(f"{path} holds results with {name} {theirs}, and this run has {ours}")
    if point.channel_checksum != curve.channel_checksum:
        raise ValueError(
            f"{path} holds results of another channel with the name {point.channel!r}: a variable, "
            "an argument or an attribute that the channel uses has another value in this run. If "
            "that value is only a cache or a counter, see `bmpgmdd_settings` in the manual"
        )
