"""Inserts error patterns into ordinary frames, and finds the frame errors that they cause."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._algorithms import find
from ..._codes import ProductCode
from ..batch import decoder_of
from ..frames import Frames, from_source, source_of
from ..point import BerPoint, algorithm_of, noise_variance_of
from .lines import Positions
from .patterns import Patterns
from .tilts import Tilts, Values

_NOT_SENT = -1


class Failure(NamedTuple):
    pattern: int
    tilt: int
    bit_errors: int
    ratios: NDArray[np.float32]
    log_factor: float  # The likelihood ratios by pattern and tilt are ratios * exp(log_factor).


class Inserter:
    """Simulates frames with inserted patterns. Several threads may use one instance."""

    def __init__(self, point: BerPoint) -> None:
        self._point, self._code = point, ProductCode(point.code)
        self._decoder = decoder_of(point)
        self._info_places = np.array(self._code._code.product.info_places())
        self._places = _places_in_frame(self._code)
        self._llr_of_one = 2 / noise_variance_of(point)
        self.tilts = Tilts(noise_variance_of(point), soft=find(algorithm_of(point)).soft_input)
        self.patterns = Patterns(self._code, self.tilts)

    def insert(self, pattern: int, tilts: NDArray[np.intp], first: int) -> list[Failure]:
        """Simulates one frame per tilt, starting at frame `first`, and returns the failures."""
        rng = np.random.default_rng(np.random.SeedSequence(self._point.seed, spawn_key=[first]))
        rows, columns = (lines.draw(len(tilts), rng) for lines in self.patterns.all[pattern])
        places = self._places[rows[:, :, None], columns[:, None, :]].reshape(len(tilts), -1)
        llrs = (self._llr_of_one * self.tilts.draw(tilts, places.shape[1], rng)).astype(np.float32)
        source = source_of(self._point)
        errors = _core.simulate_with_pattern(self._decoder._decoder, source, first, places, llrs)[
            :, 0
        ]

        failures = []
        for i in np.flatnonzero(errors):
            if _core.simulate(self._decoder._decoder, source, first + i, 1)[0, 0]:
                continue  # The frame is in error even without the pattern.
            frame = from_source(source, self._point, first + i, 1)
            at, values = places[i, places[i] != _NOT_SENT], llrs[i, places[i] != _NOT_SENT]
            frame.llrs[0, at] = np.where(frame.sent[0, at], values, -values)
            logs = self._log_ratios(frame, rows[i], columns[i], tilts[i])
            ratios = np.exp(logs - logs.max()).astype(np.float32)
            failures.append(Failure(pattern, tilts[i], errors[i], ratios, logs.max()))
        return failures

    def _log_ratios(self, frame: Frames, rows: Positions, columns: Positions, tilt: int) -> Values:
        """Returns the log ratios around the inserted lines and around the lines still in error.

        An inserted error may only have completed another pattern that the noise had nearly formed.
        Inserting that other pattern produces such a frame far more often, and the frame must not be
        counted for both patterns.
        """
        crossings = partial(self._crossings, frame)
        logs = self.patterns.log_likelihood_ratios(crossings, rows, columns, tilt)
        wrong_rows, wrong_columns = self._wrong_lines(frame)
        if {*wrong_rows} <= {*rows} and {*wrong_columns} <= {*columns}:
            return logs
        others = self.patterns.log_likelihood_ratios(crossings, wrong_rows, wrong_columns, tilt)
        return np.maximum(logs, others)

    def _wrong_lines(self, frame: Frames) -> tuple[Positions, Positions]:
        wrong = np.flatnonzero(frame.decoded_by(self._decoder).bits != frame.info)
        rows, columns = np.divmod(self._info_places[wrong], self._code.rows.k)
        return np.unique(rows), np.unique(columns)

    def _crossings(self, frame: Frames, rows: Positions, columns: Positions) -> Values:
        places = self._places[rows[:, None], columns]
        llrs = frame.llrs[0, places]
        values = np.where(frame.sent[0, places], llrs, -llrs) / self._llr_of_one
        return np.where(places == _NOT_SENT, np.nan, values)


def _places_in_frame(code: ProductCode) -> NDArray[np.int32]:
    """Returns the position in the frame of each bit of the matrix, or _NOT_SENT."""
    in_matrix = np.array(code._code.product.frame_places())
    places = np.full((code.columns.n, code.rows.n), _NOT_SENT, np.int32)
    places.flat[in_matrix[in_matrix >= 0]] = np.flatnonzero(in_matrix >= 0)
    return places
