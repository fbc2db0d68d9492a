"""One point of an error-rate curve: what was simulated, and what was counted."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from .._algorithms import find
from .._checks import seed as check_seed
from .._codes import Code, as_code, components_of
from .._decoder import Decoder
from .._options import OPTIONS
from .modulation import CHANNELS, MODULATIONS, check_ebn0

MAX_FRAMES = 10**15
TAIL_PROBABILITY = 0.025  # to each side of a 95% interval


class Counts(NamedTuple):
    frames: int = 0
    bit_errors: int = 0
    frame_errors: int = 0
    bit_errors_squared: int = 0
    total_iterations: int = 0


@dataclass(frozen=True)
class BerPoint:
    """The counts over frames 0 to `frames` - 1 of a seed, and all that is needed to repeat them."""

    algorithm: str
    code: str
    ebn0_db: float
    modulation: str
    iterations: int
    tail: int
    weights: tuple[float, ...]
    llr_scale: float | str
    test_bits: int
    seed: int
    flowgraph: bool
    frames: int = 0
    bit_errors: int = 0
    frame_errors: int = 0
    bit_errors_squared: int = 0
    """The sum over frames of the square of their bit errors."""
    total_iterations: int = 0
    channel: str = "awgn"
    passes: int = 0
    """Sweeps of a staircase's window, and 0 for a product code."""
    revision: int = field(default=0, compare=False)
    """Of the decoder that made the counts, or 0 if that is not known."""

    @property
    def ber(self) -> float:
        return self.bit_errors / max(1, self.frames) / as_code(self.code).k

    @property
    def fer(self) -> float:
        return self.frame_errors / max(1, self.frames)

    @property
    def mean_iterations(self) -> float:
        return self.total_iterations / max(1, self.frames)

    @property
    def fer_interval(self) -> tuple[float, float]:
        """The 95% Clopper-Pearson interval."""
        from scipy.special import betaincinv

        wrong, right = self.frame_errors, self.frames - self.frame_errors
        low = betaincinv(wrong, right + 1, TAIL_PROBABILITY) if wrong else 0
        high = betaincinv(wrong + 1, right, 1 - TAIL_PROBABILITY) if right else 1
        return float(low), float(high)

    @property
    def ber_interval(self) -> tuple[float, float]:
        """A 95% interval over frames, since bit errors come in bursts.

        It is Fay and Feuer's gamma interval for a sum of weighted counts. With no errors, it runs
        up to the frame error rate's bound times the share of bits that hard decisions get wrong.
        """
        from scipy.special import gammaincinv

        code = as_code(self.code)
        if self.bit_errors == 0:
            raw = MODULATIONS[self.modulation].uncoded_ber(self.ebn0_db, code.rate, self.channel)
            lightest_word = math.prod(part.d for part in components_of(code)) / code.n
            return 0, self.fer_interval[1] * max(raw, lightest_word)
        burst = self.bit_errors_squared / self.bit_errors
        bursts, bits = self.bit_errors / burst, self.frames * code.k
        if self.frame_errors > self.frames / 2 and self.frame_errors >= 10:
            # Failures are no longer rare events, and the plain variance over frames serves.
            spread = 1.96 * math.sqrt(
                max(0, self.bit_errors_squared - self.bit_errors**2 / self.frames)
            )
            return max(0, self.bit_errors - spread) / bits, (self.bit_errors + spread) / bits
        low = gammaincinv(bursts, TAIL_PROBABILITY) * burst / bits
        return float(low), min(
            1, float(gammaincinv(bursts + 1, 1 - TAIL_PROBABILITY) * burst / bits)
        )


# A simulation takes only those options of the decoder that its points keep.
RECORDED_OPTIONS = [name for name in OPTIONS if name in BerPoint.__annotations__]


def new_point(
    code: Code,
    algorithm: str,
    ebn0_db: float,
    modulation: str,
    seed: int,
    flowgraph: bool,
    channel: str = "awgn",
    **options: Any,
) -> BerPoint:
    """A point with no counts yet. Options that the algorithm does not use are left out."""
    if modulation not in MODULATIONS:
        raise ValueError(f"modulation must be one of {', '.join(MODULATIONS)}, not {modulation!r}")
    if channel not in CHANNELS:
        raise ValueError(f"channel must be one of {', '.join(CHANNELS)}, not {channel!r}")
    kind = find(algorithm)
    if flowgraph and kind.needs_sent:
        raise ValueError(f"{algorithm} needs the sent word, so it cannot run in a flowgraph")
    decoder = Decoder(code, algorithm, **options)
    used = decoder._decoder.options()
    used |= {
        "weights": decoder.weights,
        "llr_scale": used["llr_scale"] or "auto",
        "test_bits": used["test_bits"] if kind.has_test_bits else 0,
        "passes": used["passes"] or 0,
    }
    return BerPoint(
        algorithm=algorithm,
        code=str(decoder.code),
        ebn0_db=check_ebn0(ebn0_db),
        modulation=modulation,
        seed=check_seed(seed),
        flowgraph=bool(flowgraph),
        channel=channel,
        revision=kind.revision,
        **{name: used[name] for name in RECORDED_OPTIONS},
    )


def options_of(point: BerPoint) -> dict[str, Any]:
    """The decoder's options. A point has 0 for those that its decoder does not use."""
    unused = {name for name in ("test_bits", "passes") if not getattr(point, name)}
    return {name: getattr(point, name) for name in RECORDED_OPTIONS if name not in unused}


def noise_variance_of(point: BerPoint) -> float:
    return MODULATIONS[point.modulation].noise_variance(point.ebn0_db, as_code(point.code).rate)


def curve_of(point: BerPoint) -> tuple[str, str, int]:
    return point.code, point.algorithm, point.revision


def key_of(point: BerPoint) -> tuple[object, ...]:
    """What tells it from the other points of its file."""
    return *curve_of(point), point.ebn0_db


def is_of_this_revision(point: BerPoint) -> bool:
    """Whether this release's decoder may add to its counts."""
    return point.revision == find(point.algorithm).revision


def plus(point: BerPoint, counts: Counts) -> BerPoint:
    sums: dict[str, Any] = {
        name: getattr(point, name) + count for name, count in counts._asdict().items()
    }
    return replace(point, **sums)
