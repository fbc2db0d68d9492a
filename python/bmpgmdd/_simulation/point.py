"""One point of an error-rate curve: what was simulated, and what was counted."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from .. import _checks, _core
from .._algorithms import ALGORITHMS, find
from .._codes import Code, FrameCode, as_code, is_continuous
from .._options import OPTIONS, decoder_options
from . import intervals
from .link import MODULATIONS, OWN_MODULATION, constellation_of, link_settings
from .modulation import Modulation, check_ebn0
from .own import OwnChannel, OwnDecoder

MAX_FRAMES = 10**15

# Near their thresholds, the error bursts of both endless codes typically span fewer blocks than
# this.
_UNSEEN_BURST_BLOCKS = 100


class Counts(NamedTuple):
    frames: int = 0
    bit_errors: int = 0
    frame_errors: int = 0
    bit_errors_squared: int = 0
    total_iterations: int = 0
    channel_errors: int = 0

    def plus(self, other: "Counts") -> "Counts":
        return Counts(*map(sum, zip(self, other, strict=True)))


class Sizes(NamedTuple):
    """The transmitted bits (n) and the information bits (k) per frame, or per packet."""

    n: int
    k: int

    @property
    def rate(self) -> float:
        return self.k / self.n


@dataclass(frozen=True)
class BerPoint:
    """One point of an error-rate curve: the counts, and the settings that reproduce them.

    `ber` returns a list of these points. The counts cover frames 0 to `frames` - 1 of the seed.
    With `packet_bytes`, each packet counts as one frame. For an endless code, each block counts as
    one frame. Options that the decoder does not use are 0 or empty.
    """

    algorithm: str
    """The name of the algorithm, or the decoder's label if it has one."""
    code: str
    """The code, as the string that names it."""
    ebn0_db: float
    """The Eb/N0 in dB."""
    modulation: str
    """The name of the modulation, or "own" if the channel is a user's function."""
    iterations: int
    """The maximum number of iterations per frame."""
    tail: int
    """The number of final iterations that are plain iBDD."""
    weights: tuple[float, ...]
    """The weights that the decoder used, one per iteration before the tail."""
    llr_scale: float | str
    """The factor that the decoder applied to its input, or "auto"."""
    test_bits: int
    """The number of least reliable bits that Chase decoding flips."""
    seed: int
    """The seed of the data and the noise."""
    flowgraph: bool
    """Whether the frames ran through the GNU Radio blocks."""
    frames: int = 0
    """The number of simulated frames."""
    bit_errors: int = 0
    """The number of information bits that were in error after decoding."""
    frame_errors: int = 0
    """The number of frames with at least one information bit in error."""
    bit_errors_squared: int = 0
    """The sum of the squares of the bit errors per frame, or per segment of an endless code."""
    total_iterations: int = 0
    """The sum of the iterations over all frames."""
    channel: str = "awgn"
    """The name of the channel."""
    passes: int = 0
    """The number of sweeps of a staircase code's window per block, or 0 for any other code."""
    revision: int = field(default=0, compare=False)
    """The revision of the decoder that produced the counts, or 0 if it is a user's or unknown."""
    channel_errors: int = field(default=0, compare=False)
    """The number of LLRs with the wrong sign in the last `channel_frames` frames."""
    channel_frames: int = field(default=0, compare=False)
    """The number of frames whose channel errors were counted. Releases before 1.2 counted none."""
    post_process: bool = False
    """Whether the decoder post-processed stall patterns."""
    decoder: str = ""
    """The built-in algorithm that a label stands for. It is empty if there is no label."""
    packet_bytes: int = 0
    """The size of a packet in bytes, or 0 if the simulation sent complete frames."""
    constellation: tuple[complex, ...] = field(default=(), repr=False)
    """The points of a user's constellation, scaled to a mean energy of 1, or empty otherwise."""
    channel_checksum: str = field(default="", compare=False)
    """A checksum of the values that a user's channel depends on, or empty if there is none."""

    @property
    def ber(self) -> float:
        """The bit error rate: the fraction of the information bits in error after decoding."""
        return self.bit_errors / max(1, self.frames) / sizes_of(self).k

    @property
    def fer(self) -> float:
        """The frame error rate: the fraction of the frames with an information bit in error."""
        return self.frame_errors / max(1, self.frames)

    @property
    def channel_ber(self) -> float | None:
        """The measured BER of the code bits before decoding, or None if it was not measured."""
        bits = self.channel_frames * sizes_of(self).n
        return self.channel_errors / bits if bits else None

    @property
    def mean_iterations(self) -> float:
        """The mean number of iterations per frame."""
        return self.total_iterations / max(1, self.frames)

    @property
    def fer_interval(self) -> tuple[float, float]:
        """The 95% Clopper-Pearson confidence interval of the FER, as (low, high).

        The blocks of an endless code fail in bursts, so their interval instead has the relative
        width of `ber_interval`. If no block has failed, the interval allows for bursts of 100
        blocks.
        """
        if is_continuous(as_code(self.code)):
            bursts = self.bit_errors**2 / self.bit_errors_squared if self.bit_errors else 0
            typical = self.frame_errors / bursts if bursts else _UNSEEN_BURST_BLOCKS
            low, high = intervals.gamma(self.frame_errors, typical)
            return low / max(1, self.frames), min(1, high / max(1, self.frames))
        return intervals.clopper_pearson(self.frame_errors, self.frames - self.frame_errors)

    @property
    def ber_interval(self) -> tuple[float, float]:
        """The 95% confidence interval of the BER, as (low, high).

        Bit errors come in bursts, so the independent trials are the frames, or the segments of an
        endless stream. The interval is Fay and Feuer's gamma interval for a sum of weighted counts.
        If there are no errors, its upper end is the upper bound of the FER times the BER before
        decoding, or times d/n if that is larger.
        """
        code, sizes = as_code(self.code), sizes_of(self)
        if self.bit_errors == 0:
            raw = (self.channel_ber or 0) if has_own_channel(self) else expected_channel_ber(self)
            lightest_word = code._code.distance / sizes.n
            return 0, self.fer_interval[1] * max(raw, lightest_word)
        bits = self.frames * sizes.k
        are_common = self.frame_errors > self.frames / 2 and self.frame_errors >= 10
        if are_common and not is_continuous(code):
            # Frame errors are not rare events here, so the normal approximation applies.
            spread = 1.96 * math.sqrt(
                max(0, self.bit_errors_squared - self.bit_errors**2 / self.frames)
            )
            return max(0, self.bit_errors - spread) / bits, (self.bit_errors + spread) / bits
        low, high = intervals.gamma(self.bit_errors, self.bit_errors_squared / self.bit_errors)
        return low / bits, min(1, high / bits)


# A simulation accepts only the decoder options that a BerPoint records.
RECORDED_OPTIONS = [name for name in OPTIONS if name in BerPoint.__annotations__]


def new_point(
    code: Code,
    algorithm: str | OwnDecoder,
    ebn0_db: float,
    modulation: Any,
    seed: int,
    flowgraph: bool,
    channel: str | OwnChannel = "awgn",
    packet_bytes: int | None = None,
    **options: Any,
) -> BerPoint:
    """Returns a point with no counts. Options that the algorithm does not use are left out."""
    link = link_settings(modulation, channel)
    for part in (channel, algorithm):
        if flowgraph and not isinstance(part, str):
            raise ValueError(
                f"{part} is not a GNU Radio block, so it cannot run with flowgraph=True"
            )
    needs_sent = isinstance(algorithm, str) and find(algorithm).needs_sent
    if flowgraph and needs_sent:
        raise ValueError(
            f"{algorithm} needs the transmitted codeword, so it cannot run in a flowgraph. Omit "
            "--flowgraph (`flowgraph` in Python)"
        )
    if packet_bytes is not None:
        packet_bytes = _checks.integer("packet_bytes", packet_bytes, 1, _core.max_packet_bytes)
        if flowgraph or needs_sent:
            raise ValueError(
                f"{'a flowgraph' if flowgraph else algorithm} simulates only complete frames. Omit "
                "--packet-bytes (`packet_bytes` in Python)"
            )
        sizes_for(as_code(code), packet_bytes)  # This raises if the code has no packets.
    return BerPoint(
        code=str(as_code(code)),
        ebn0_db=check_ebn0(ebn0_db),
        seed=_checks.seed(seed),
        flowgraph=bool(flowgraph),
        packet_bytes=packet_bytes or 0,
        **link,
        **_decoder_settings(code, algorithm, options),
    )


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
        "llr_scale": rounded_scale(used["llr_scale"]) if used["llr_scale"] else "auto",
        "test_bits": used["test_bits"] if kind.has_test_bits else 0,
        "passes": used["passes"] or 0,
    }


def rounded_scale(llr_scale: float) -> float:
    """Rounds to 12 digits, which survive a spreadsheet and are more than the decoder uses."""
    return float(f"{llr_scale:.12g}")


def has_own_channel(point: BerPoint) -> bool:
    return point.modulation == OWN_MODULATION


def algorithm_of(point: BerPoint) -> str:
    """Returns the name of the point's algorithm, even if the point has a label."""
    return point.decoder or point.algorithm


def has_own_decoder(point: BerPoint) -> bool:
    return algorithm_of(point) not in ALGORITHMS


def modulation_of(point: BerPoint) -> Modulation:
    if point.constellation:
        return constellation_of(point.constellation)
    return MODULATIONS[point.modulation]


def sizes_for(code: FrameCode, packet_bytes: int) -> Sizes:
    if packet_bytes:
        return Sizes(code._code.coded_bits(packet_bytes), 8 * packet_bytes)
    return Sizes(code.n, code.k)


def sizes_of(point: BerPoint) -> Sizes:
    return sizes_for(as_code(point.code), point.packet_bytes)


def options_of(point: BerPoint) -> dict[str, Any]:
    """Returns the decoder's options, without those that the point marks as unused with a 0."""
    unused = {name for name in ("test_bits", "passes") if not getattr(point, name)}
    return {name: getattr(point, name) for name in RECORDED_OPTIONS if name not in unused}


def noise_variance_of(point: BerPoint) -> float:
    return modulation_of(point).noise_variance(point.ebn0_db, sizes_of(point).rate)


def expected_channel_ber(point: BerPoint) -> float:
    return modulation_of(point).uncoded_ber(point.ebn0_db, sizes_of(point).rate, point.channel)


def setting_of(point: BerPoint) -> tuple[object, ...]:
    """Returns the fields that tell the curves of one run apart."""
    return point.code, point.algorithm, point.iterations, point.test_bits


def curve_of(point: BerPoint) -> tuple[object, ...]:
    return *setting_of(point), point.revision


def key_of(point: BerPoint) -> tuple[object, ...]:
    """Returns the fields that distinguish a point from the other points of its file."""
    return *curve_of(point), point.ebn0_db


def is_of_this_revision(point: BerPoint) -> bool:
    """Returns whether this release's decoder may add to the point's counts."""
    return has_own_decoder(point) or point.revision == find(algorithm_of(point)).revision


def plus(point: BerPoint, counts: Counts) -> BerPoint:
    sums: dict[str, Any] = {
        name: getattr(point, name) + count for name, count in counts._asdict().items()
    }
    return replace(point, **sums, channel_frames=point.channel_frames + counts.frames)
