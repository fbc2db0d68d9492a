"""Finds weights, and compares them with the defaults."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from bmpgmdd._codes import FrameCode, ProductCode
from bmpgmdd._simulation.point import BerPoint, new_point
from bmpgmdd._simulation.pool import open_pool
from bmpgmdd._simulation.threshold import end_of_waterfall

from . import monte_carlo

BITS_PER_TRIAL = 300_000_000
METHODS = ("monte-carlo", "density-evolution")


@dataclass(frozen=True)
class Tuning:
    """The default weights and the tuned weights, measured on frames that the search never used."""

    method: str
    seed: int
    default: BerPoint
    tuned: BerPoint
    threshold_db: float | None
    """The threshold by density evolution, or None if that method does not apply."""

    def as_dict(self) -> dict[str, Any]:
        both = {"default": self.default, "tuned": self.tuned}
        return {
            "code": self.tuned.code,
            "algorithm": self.tuned.algorithm,
            "iterations": self.tuned.iterations,
            "tail": self.tuned.tail,
            "weights": list(self.tuned.weights),
            "method": self.method,
            "threshold_db": self.threshold_db,
            "ebn0_db": self.tuned.ebn0_db,
            "frames": self.tuned.frames,
            "seed": self.seed,
            "bit_errors": {name: point.bit_errors for name, point in both.items()},
            "frame_errors": {name: point.frame_errors for name, point in both.items()},
        }


def tune(
    code: FrameCode,
    algorithm: str,
    *,
    method: str | None = None,
    ebn0_db: float | None = None,
    frames: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: Callable[[BerPoint], object] = lambda best: None,
    **schedule: Any,
) -> Tuning:
    """Tunes the weights. `schedule` contains the decoder's iterations, tail and passes.

    Any other argument that is None gets a value that suits the code.
    """
    if isinstance(code, ProductCode) and code.depth:
        raise ValueError(
            "--code is three-dimensional, and no decoder of such a code has weights to tune"
        )
    is_evolvable = algorithm == "ibdd-sr" and isinstance(code, ProductCode)
    method = method or ("density-evolution" if is_evolvable else "monte-carlo")
    if method == "density-evolution" and not is_evolvable:
        raise ValueError(
            "density evolution applies only to --algorithm ibdd-sr on a product code. Use "
            "--method monte-carlo"
        )
    start = new_point(code, algorithm, ebn0_db or 0, "bpsk", seed, False, **schedule)
    if not start.weights:
        raise ValueError(
            "every iteration is in the tail, so there are no weights to tune. Lower --tail, or "
            "raise --iterations"
        )
    frames = frames or min(100_000, max(400 if code.n <= 2**20 else 100, BITS_PER_TRIAL // code.n))

    threshold_db, weights = None, None
    if is_evolvable:
        from . import density_evolution

        product, count = ProductCode(code), len(start.weights)
        threshold_db = density_evolution.threshold_db(product, count)
        if method == "density-evolution":
            level = threshold_db if ebn0_db is None else ebn0_db
            weights = density_evolution.evolve(product, level, count)[0]
    with open_pool(jobs) as pool:
        if ebn0_db is None:
            start = replace(start, ebn0_db=end_of_waterfall(pool, start, frames))
        weights = weights or monte_carlo.search(pool, start, frames, progress).weights
        fresh = replace(start, seed=start.seed ^ 1)
        default = pool.measure(fresh, frames)
        tuned = pool.measure(replace(fresh, weights=weights), frames)
    return Tuning(method, seed, default, tuned, threshold_db)
