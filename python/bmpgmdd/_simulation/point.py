"""One point of an error-rate curve: what was simulated, and what was counted."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from .. import _core
from .._algorithms import ALGORITHMS, find
from .._checks import seed as check_seed
from .._codes import Code, as_code, components_of
from .._options import OPTIONS, decoder_options
from . import intervals
from .modulation import CHANNELS, MODULATIONS, OWN_MODULATION, check_ebn0
from .own import OwnChannel, OwnDecoder

MAX_FRAMES = 10**15


class Counts(NamedTuple):
    frames: int = 0
    bit_errors: int = 0
    frame_errors: int = 0
    bit_errors_squared: int = 0
    total_iterations: int = 0
    channel_errors: int = 0


@dataclass(frozen=True)
class BerPoint:
    """The counts over frames 0 to `frames` - 1 of a seed, and all that is needed to repeat them.

    `algorithm` to `flowgraph`, `channel` and `post_process` are the arguments of `ber`, with the
    weights that were used. `frames`, `bit_errors`, `frame_errors` and `total_iterations` are sums
    over the frames, and the errors are those of the information bits.
    """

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
    """Of the decoder that made the counts, or 0 if it is the user's own or not known."""
    channel_errors: int = field(default=0, compare=False)
    """The LLRs of the wrong sign, in the last `channel_frames` frames."""
    channel_frames: int = field(default=0, compare=False)
    """All but those from a release that did not count the channel's errors."""
    post_process: bool = False

    @property
    def ber(self) -> float:
        """The share of the information bits that are wrong after decoding."""
        return self.bit_errors / max(1, self.frames) / as_code(self.code).k

    @property
    def fer(self) -> float:
        """The share of the frames with a wrong information bit."""
        return self.frame_errors / max(1, self.frames)

    @property
    def channel_ber(self) -> float | None:
        """The measured BER before decoding, over all bits sent. None if it was not measured."""
        bits = self.channel_frames * as_code(self.code).n
        return self.channel_errors / bits if bits else None

    @property
    def mean_iterations(self) -> float:
        """For each frame."""
        return self.total_iterations / max(1, self.frames)

    @property
    def fer_interval(self) -> tuple[float, float]:
        """The 95% Clopper-Pearson interval."""
        return intervals.clopper_pearson(self.frame_errors, self.frames - self.frame_errors)

    @property
    def ber_interval(self) -> tuple[float, float]:
        """A 95% interval over frames, since bit errors come in bursts.

        It is Fay and Feuer's gamma interval for a sum of weighted counts. With no errors, it runs
        up to the frame error rate's bound times the share of bits that hard decisions get wrong.
        """
        code = as_code(self.code)
        if self.bit_errors == 0:
            raw = (self.channel_ber or 0) if has_own_channel(self) else expected_channel_ber(self)
            lightest_word = math.prod(part.d for part in components_of(code)) / code.n
            return 0, self.fer_interval[1] * max(raw, lightest_word)
        bits = self.frames * code.k
        if self.frame_errors > self.frames / 2 and self.frame_errors >= 10:
            # Failures are no longer rare events, and the plain variance over frames serves.
            spread = 1.96 * math.sqrt(
                max(0, self.bit_errors_squared - self.bit_errors**2 / self.frames)
            )
            return max(0, self.bit_errors - spread) / bits, (self.bit_errors + spread) / bits
        low, high = intervals.gamma(self.bit_errors, self.bit_errors_squared / self.bit_errors)
        return low / bits, min(1, high / bits)


# A simulation takes only those options of the decoder that its points keep.
RECORDED_OPTIONS = [name for name in OPTIONS if name in BerPoint.__annotations__]


def new_point(
    code: Code,
    algorithm: str | OwnDecoder,
    ebn0_db: float,
    modulation: str,
    seed: int,
    flowgraph: bool,
    channel: str | OwnChannel = "awgn",
    **options: Any,
) -> BerPoint:
    """A point with no counts yet. Options that the algorithm does not use are left out."""
    _check_channel(channel, modulation)
    for part in (channel, algorithm):
        if flowgraph and not isinstance(part, str):
            raise ValueError(f"{part} is no block, so it cannot run in a flowgraph")
    if flowgraph and isinstance(algorithm, str) and find(algorithm).needs_sent:
        raise ValueError(f"{algorithm} needs the sent word, so it cannot run in a flowgraph")
    return BerPoint(
        code=str(as_code(code)),
        ebn0_db=check_ebn0(ebn0_db),
        modulation=modulation if isinstance(channel, str) else OWN_MODULATION,
        seed=check_seed(seed),
        flowgraph=bool(flowgraph),
        channel=channel if isinstance(channel, str) else channel.name,
        **_decoder_settings(code, algorithm, options),
    )


def _check_channel(channel: str | OwnChannel, modulation: str) -> None:
    if modulation not in MODULATIONS:
        raise ValueError(f"modulation must be one of {', '.join(MODULATIONS)}, not {modulation!r}")
    if isinstance(channel, OwnChannel):
        if modulation != "bpsk":
            raise ValueError(f"{channel} takes bits, so it must do the modulation {modulation}")
    elif not isinstance(channel, str) or channel not in CHANNELS:
        raise ValueError(
            f"channel must be one of {', '.join(CHANNELS)} or a function, not {channel!r}"
        )
    elif channel == "bsc" and modulation != "bpsk":
        raise ValueError(f"the channel bsc is hard BPSK, so it takes no modulation {modulation}")


def _decoder_settings(
    code: Code, algorithm: str | OwnDecoder, options: dict[str, Any]
) -> dict[str, Any]:
    if isinstance(algorithm, OwnDecoder):
        unused = {"iterations": 0, "tail": 0, "test_bits": 0, "weights": (), "llr_scale": "auto"}
        return unused | {"algorithm": algorithm.name}
    kind = find(algorithm)
    used = _core.Decoder(
        as_code(code)._code, decoder_options(algorithm, **options), False
    ).options()
    return {name: used[name] for name in RECORDED_OPTIONS} | {
        "algorithm": algorithm,
        "revision": kind.revision,
        "weights": tuple(used["weights"]),
        "llr_scale": used["llr_scale"] or "auto",
        "test_bits": used["test_bits"] if kind.has_test_bits else 0,
        "passes": used["passes"] or 0,
    }


def has_own_channel(point: BerPoint) -> bool:
    return point.modulation == OWN_MODULATION


def has_own_decoder(point: BerPoint) -> bool:
    return point.algorithm not in ALGORITHMS


def options_of(point: BerPoint) -> dict[str, Any]:
    """The decoder's options. A point has 0 for those that its decoder does not use."""
    unused = {name for name in ("test_bits", "passes") if not getattr(point, name)}
    return {name: getattr(point, name) for name in RECORDED_OPTIONS if name not in unused}


def noise_variance_of(point: BerPoint) -> float:
    return MODULATIONS[point.modulation].noise_variance(point.ebn0_db, as_code(point.code).rate)


def expected_channel_ber(point: BerPoint) -> float:
    rate = as_code(point.code).rate
    return MODULATIONS[point.modulation].uncoded_ber(point.ebn0_db, rate, point.channel)


def curve_of(point: BerPoint) -> tuple[str, str, int]:
    return point.code, point.algorithm, point.revision


def key_of(point: BerPoint) -> tuple[object, ...]:
    """What tells it from the other points of its file."""
    return *curve_of(point), point.ebn0_db


def is_of_this_revision(point: BerPoint) -> bool:
    """Whether this release's decoder may add to its counts."""
    return has_own_decoder(point) or point.revision == find(point.algorithm).revision


def plus(point: BerPoint, counts: Counts) -> BerPoint:
    sums: dict[str, Any] = {
        name: getattr(point, name) + count for name, count in counts._asdict().items()
    }
    return replace(point, **sums, channel_frames=point.channel_frames + counts.frames)
