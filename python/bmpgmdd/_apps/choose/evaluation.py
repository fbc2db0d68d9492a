"""Finds the Eb/N0 at which a candidate code with one decoder reaches the target error rate.

Beyond the last count, that Eb/N0 is an extrapolation. The extrapolation respects the error floor
that the minimum-weight codewords set for any decoder, but not the floor of this particular decoder.
"""

import math
from dataclasses import replace
from functools import cached_property

from bmpgmdd import _core
from bmpgmdd._codes import as_code, components_of
from bmpgmdd._simulation.batch import decoder_of
from bmpgmdd._simulation.curves import Curve
from bmpgmdd._simulation.frames import source_of
from bmpgmdd._simulation.point import new_point, sizes_of
from bmpgmdd._simulation.pool import IN_THIS_THREAD
from bmpgmdd._simulation.search import Count, Search, z_of
from bmpgmdd._waveform import SYNCHRONISER_ESN0_DB, lone_burst_esn0_db

from .candidates import Candidate

# A longer packet is simulated as separate frames, whose errors are independent.
LONGEST_SIMULATED_BITS = 1 << 16
ENOUGH_ERRORS = 600
# The fixed cost per frame equals that of decoding this many bits.
OVERHEAD_BITS = 1500
TIMED_BITS = 1_000_000


class Evaluation:
    """The simulation of one candidate with one decoder. The same calls produce the same counts."""

    def __init__(
        self, candidate: Candidate, algorithm: str, packet_bytes: int | None, fer: float, seed: int
    ) -> None:
        self.candidate, self.algorithm = candidate, algorithm
        self._code = as_code(candidate.code)
        simulated_bytes, fraction = self._simulated_part(packet_bytes)
        self.is_by_packets = simulated_bytes is not None
        self._blank = new_point(
            self._code, algorithm, 0, "bpsk", seed, flowgraph=False, packet_bytes=simulated_bytes
        )
        self._sizes = sizes_of(self._blank)
        # A long packet's last frame is shortened, so its bits cost more energy than a frame's.
        self._overhead_db = 10 * math.log10(self._sizes.rate / candidate.rate)
        target = -math.expm1(math.log1p(-fer) * fraction)
        self._search = Search(IN_THIS_THREAD, Curve(self._blank), target)
        self._cost = (self._sizes.n + OVERHEAD_BITS) * max(1, components_of(self._code)[0].t) ** 1.3

    def _simulated_part(self, packet_bytes: int | None) -> tuple[int | None, float]:
        """Returns the packet size to simulate, and its fraction of the candidate's bits.

        The size is in bytes, or None if complete frames are simulated.
        """
        bits = self.candidate.info_bits
        if packet_bytes is not None and bits <= max(self._code.k, LONGEST_SIMULATED_BITS):
            return packet_bytes, 1
        return None, self._code.k / bits

    def advance(self, bits: float, deadline: float) -> None:
        """Simulates for as long as `bits` bits of a product of Hamming codes would take.

        The simulation stops earlier if `time.monotonic()` passes the deadline.
        """
        self._search.advance(max(8, int(bits / self._cost)), ENOUGH_ERRORS, deadline)

    @property
    def counts(self) -> list[Count]:
        counts = self._search.counts
        return [replace(each, ebn0_db=each.ebn0_db + self._overhead_db) for each in counts]

    @property
    def ebn0_db(self) -> float:
        level = self._search.ebn0_db + self._overhead_db
        return round(max(level, self._floor_level()) if self.is_extrapolated else level, 2)

    @property
    def is_extrapolated(self) -> bool:
        return self._search.is_extrapolated

    @property
    def is_at_synchronisers_limit(self) -> bool:
        """Whether synchronisation limits the Eb/N0, which can happen only on the radio link."""
        return False

    @cached_property
    def mbps(self) -> float:
        """The information rate in Mb/s that one core decodes at that Eb/N0, measured once."""
        point = replace(self._blank, ebn0_db=self.ebn0_db - self._overhead_db)
        decoder, source = decoder_of(point)._decoder, source_of(point)
        frames = math.ceil(TIMED_BITS / self._cost)
        seconds = min(_core.decoding_seconds(decoder, source, frames) for _ in range(2))
        return frames * self._sizes.k / seconds / 1e6

    def _floor_level(self) -> float:
        """Returns the Eb/N0 at which the first term of the union bound equals the target.

        The weight distribution of each component is approximated as binomial.
        """
        parts = components_of(self._code)
        words = math.prod(math.comb(c.n, c.d) / 2 ** (c.n - c.k - 1) for c in parts)
        z = z_of(min(self._search.target / words, 0.4))
        return 10 * math.log10(z**2 / (2 * self._code._code.distance * self.candidate.rate))


class LinkEvaluation(Evaluation):
    """An evaluation on the radio link, whose receiver also has to detect each frame."""

    def __init__(
        self, candidate: Candidate, algorithm: str, packet_bytes: int | None, fer: float, seed: int
    ) -> None:
        super().__init__(candidate, algorithm, packet_bytes, fer, seed)
        self._overhead_db += _core.receiver_loss_db
        # Within a stream, the receiver has found the signal already and knows where a frame is due.
        limit_db = SYNCHRONISER_ESN0_DB if packet_bytes is None else lone_burst_esn0_db(fer)
        self._synchronisers_db = round(limit_db - 10 * math.log10(candidate.rate), 2)

    def _simulated_part(self, packet_bytes: int | None) -> tuple[int | None, float]:
        room = self._code._code.link_payload()
        if packet_bytes is not None and packet_bytes < room:
            return packet_bytes + _core.link_overhead_bytes, 1
        return None, 8 * room / self.candidate.info_bits

    @property
    def ebn0_db(self) -> float:
        return max(super().ebn0_db, self._synchronisers_db)

    @property
    def is_at_synchronisers_limit(self) -> bool:
        return self.ebn0_db == self._synchronisers_db
