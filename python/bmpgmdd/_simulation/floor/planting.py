"""Plants patterns in ordinary frames, and finds those that the decoder then loses."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._algorithms import find
from ..._codes import ProductCode
from ..._decoder import Decoder
from ..frames import Frames, from_source, source_of
from ..point import BerPoint, noise_variance_of, options_of
from .lines import Positions
from .patterns import Crossings, Patterns
from .tilts import Tilts, Values

_NOT_SENT = -1


class Failure(NamedTuple):
    pattern: int
    tilt: int
    bit_errors: int
    ratios: NDArray[np.float32]
    log_factor: float  # with `ratios`, what `Patterns.likelihood_ratios` gives


class Planter:
    """Several threads may use it at once."""

    def __init__(self, point: BerPoint) -> None:
        self._point, self._code = point, ProductCode(point.code)
        self._decoder = Decoder(point.code, point.algorithm, **options_of(point))._decoder
        self._places = _places_in_frame(self._code)
        self._llr_of_one = 2 / noise_variance_of(point)
        self.tilts = Tilts(noise_variance_of(point), soft=find(point.algorithm).soft_input)
        self.patterns = Patterns(self._code, self.tilts)

    def plant(self, pattern: int, tilts: NDArray[np.intp], first: int) -> list[Failure]:
        """In one frame for each of these tilts, from the frame numbered `first` on."""
        rng = np.random.default_rng(np.random.SeedSequence(self._point.seed, spawn_key=[first]))
        rows, columns = (lines.draw(len(tilts), rng) for lines in self.patterns.all[pattern])
        places = self._places[rows[:, :, None], columns[:, None, :]].reshape(len(tilts), -1)
        llrs = (self._llr_of_one * self.tilts.draw(tilts, places.shape[1], rng)).astype(np.float32)
        source = source_of(self._point)
        errors = self._decoder.simulate_planted(source, first, places, llrs)[:, 0]

        failures = []
        for i in np.flatnonzero(errors):
            if self._decoder.simulate(source, first + i, 1)[0, 0]:
                continue  # it is lost without the pattern too
            frame = from_source(source, self._code, first + i, 1)
            crossings = self._crossings(frame, places[i], llrs[i])
            ratios, factor = self.patterns.likelihood_ratios(
                crossings, rows[i], columns[i], tilts[i]
            )
            failures.append(
                Failure(pattern, tilts[i], errors[i], ratios.astype(np.float32), factor)
            )
        return failures

    def _crossings(self, frame: Frames, planted: Positions, values: Values) -> Crossings:
        llrs, sent = frame.llrs[0], frame.sent[0]
        planted, values = planted[planted != _NOT_SENT], values[planted != _NOT_SENT]
        llrs[planted] = np.where(sent[planted], values, -values)

        def crossings(rows: Positions, columns: Positions) -> Values:
            places = self._places[rows[:, None], columns]
            found = np.where(sent[places], llrs[places], -llrs[places]) / self._llr_of_one
            return np.where(places == _NOT_SENT, np.nan, found)

        return crossings


def _places_in_frame(code: ProductCode) -> NDArray[np.int32]:
    """For each bit of the matrix."""
    in_matrix = np.array(code._code.product.frame_places())
    places = np.full((code.columns.n, code.rows.n), _NOT_SENT, np.int32)
    places.flat[in_matrix[in_matrix >= 0]] = np.flatnonzero(in_matrix >= 0)
    return places
