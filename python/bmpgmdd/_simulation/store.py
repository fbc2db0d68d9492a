"""The points that a run resumes from and saves."""

import contextlib
import logging
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from .. import _output_files
from . import lock
from .curves import SWEPT_OPTIONS, Curve
from .point import BerPoint, algorithm_of, has_own_decoder, is_of_this_revision, key_of, setting_of
from .results_file import ResultsFile

SAVE_SECONDS = 1

# What two points must share: any two, two of algorithms with no label, and two of one setting.
_RUN_SETTINGS = ("channel", "modulation", "packet_bytes", "seed", "flowgraph")
_ALGORITHM_SETTINGS = ("llr_scale",)
_DECODER_SETTINGS = ("llr_scale", "tail", "weights", "passes", "post_process")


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
        """Earlier releases knew a user's channel by its name alone, so their rows are its own."""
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

    theirs, ours = ([p for p in points if _is_by_name(p)] for points in (stored, curves))
    _check_overlap(path, "iterations", theirs, ours)
    for pair in {(curve.code, curve.algorithm) for curve in ours}:
        both = ([p for p in points if (p.code, p.algorithm) == pair] for points in (theirs, ours))
        _check_overlap(path, "test_bits", *both)


def _is_by_name(point: BerPoint) -> bool:
    """Whether it has the options of the run, as opposed to those of a label or a user's decoder."""
    return not (point.decoder or has_own_decoder(point))


def _check_overlap(path: Path, name: str, stored: list[BerPoint], curves: list[BerPoint]) -> None:
    """A run can add values to a file, but one that shares none with it has the wrong file."""
    theirs, ours = ({getattr(point, name) for point in points} for points in (stored, curves))
    if theirs and ours and theirs.isdisjoint(ours):
        held, wanted = (" and ".join(map(str, sorted(values))) for values in (theirs, ours))
        raise ValueError(f"{path} holds results with {name} {held}, and this run has {wanted}")


def _check_settings(path: Path, point: BerPoint, curve: BerPoint) -> None:
    names, subject = list(_RUN_SETTINGS), "results"
    if _is_by_name(point) and _is_by_name(curve):
        names += (
            _DECODER_SETTINGS if setting_of(point) == setting_of(curve) else _ALGORITHM_SETTINGS
        )
    elif (point.code, point.algorithm) == (curve.code, curve.algorithm):
        # A label stands for one decoder.
        names, subject = [*names, *SWEPT_OPTIONS, *_DECODER_SETTINGS], repr(point.algorithm)
        if algorithm_of(point) != algorithm_of(curve):
            raise ValueError(f"{path} holds results of another decoder under the name {subject}")
    for name in names:
        theirs, ours = getattr(point, name), getattr(curve, name)
        if theirs != ours:
            raise ValueError(
                f"{path} holds {subject} with {name} {theirs}, and this run has {ours}"
            )
    if point.channel_checksum != curve.channel_checksum:
        raise ValueError(
            f"{path} holds results of another channel with the name {point.channel!r}: a variable, "
            "an argument or an attribute that the channel uses has another value in this run"
        )
