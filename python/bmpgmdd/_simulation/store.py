"""Loads the points from which a run resumes, and saves the run's progress."""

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
    """The points of a results file, including those that this run does not simulate."""

    def __init__(self, path: Path | None, curves: list[Curve]) -> None:
        self.curves = curves
        self._path, self._file = path, ResultsFile()
        self._counted: dict[object, BerPoint] = {}  # the points that this run has simulated
        self._saved_at, self._changed = time.monotonic(), False
        self._as_left: bytes | None = None

    def load(self, path: Path) -> None:
        """Reads the file, and checks that its settings match those of the run.

        A curve without explicit weights uses the weights that the file has for it. Those weights
        were the defaults when the curve was started, and a later release may have other defaults.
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
        """Reads the file. Rows from a release without checksums get that of this run's channel."""
        file, checksum = ResultsFile(path), self._blanks[0].channel_checksum
        file.change_all(lambda p: replace(p, channel_checksum=p.channel_checksum or checksum))
        return file

    def resume(self, point: BerPoint) -> BerPoint:
        return next((held for held in self._file.points if key_of(held) == key_of(point)), point)

    def of_other_revisions(self, point: BerPoint) -> list[BerPoint]:
        """Returns the counts for this point from other revisions, which must not be extended."""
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
        """Merges any edits that the user has made to the file during the run."""
        if self._as_left is None or not path.is_file() or path.read_bytes() == self._as_left:
            return
        try:
            edited = self._read(path)
            _check(path, edited.points, self._blanks)
        except ValueError as error:
            logging.getLogger("bmpgmdd").warning(
                "%s. The run replaces the edited file with its own copy.", error
            )
            return
        if edited.points:  # The file can be empty while an editor is saving it.
            for point in self._counted.values():
                edited.put(point)
            self._file = edited


@contextlib.contextmanager
def open_store(path: Path | None, curves: list[Curve], overwrite: bool) -> Iterator[Store]:
    """Locks and loads the file, and saves it at the end even after an exception."""
    store = Store(path, curves)
    with contextlib.ExitStack() as stack:
        if path is not None and not _output_files.is_stream(path):
            _output_files.check_writable(path)
            stack.enter_context(lock.exclusive(path))
            try:
                if path.is_file() and not overwrite:
                    store.load(path)
            except ValueError as error:
                raise ValueError(
                    f"{error}. The file is unchanged. Correct the problem, name another file with "
                    "--output, or discard the file's contents with --overwrite (`output` and "
                    "`overwrite=True` in Python)."
                ) from None
        stack.callback(store.save)
        yield store


def _tell_of_other_revisions(path: Path, stored: list[BerPoint], curves: list[BerPoint]) -> None:
    for curve in curves:
        revisions = {held.revision for held in stored if setting_of(held) == setting_of(curve)}
        for revision in sorted(revisions - {curve.revision}):
            logging.getLogger("bmpgmdd").warning(
                "%s has counts on %s from revision %d of %s, and this release has revision %d. "
                "The earlier counts are kept unchanged, and this run writes new rows.",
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
    """Refuses a file that shares no value of this setting with the run.

    A run may add values to a file, but without any overlap the file is probably the wrong one.
    """
    theirs, ours = ({getattr(point, name) for point in points} for points in (stored, curves))
    if theirs and ours and theirs.isdisjoint(ours):
        held, wanted = (" and ".join(map(str, sorted(values))) for values in (theirs, ours))
        raise ValueError(
            f"{path} contains results with {name} {held}, and this run has {wanted}. To add to the "
            f"file, give --{name.replace('_', '-')} (`{name}` in Python) one of the file's values "
            "as well"
        )


def _check_settings(path: Path, point: BerPoint, curve: BerPoint) -> None:
    names = list(_RUN_SETTINGS)
    if _decoder_of(point) == _decoder_of(curve):
        if algorithm_of(point) != algorithm_of(curve):
            raise ValueError(
                f"{path} contains results of another decoder under the name {point.algorithm!r}"
            )
        names += _DECODER_SETTINGS
    if setting_of(point) == setting_of(curve):
        names += _CURVE_SETTINGS
    for name in names:
        theirs, ours = getattr(point, name), getattr(curve, name)
        if theirs != ours:
            raise ValueError(
                f"{path} contains results with {name} {theirs}, and this run has {ours}"
            )
    if point.channel_checksum != curve.channel_checksum:
        raise ValueError(
            f"{path} contains results of another channel with the name {point.channel!r}: a "
            "variable, an argument or an attribute that the channel uses has another value in "
            "this run. If that value is only a cache or a counter, give the channel an attribute "
            "`bmpgmdd_settings` that contains only its real settings"
        )
