"""Races the candidates, and gives the later rounds' frames to those in front."""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from bmpgmdd._algorithms import AUTO, DEFAULT_ALGORITHM, find
from bmpgmdd._codes import as_code
from bmpgmdd._simulation.pool import usable_cores

from . import candidates
from .candidates import Candidate
from .entrant import Entrant, LinkEntrant

CHOICES = 5
# After a first round for all, how many go on, and the bits that each decodes.
FIRST_ROUND_BITS = 5e6
LATER_ROUNDS = ((10, 2.5e7), (CHOICES, 2.5e8))
# A slow machine stops counting here, and its figures are rougher.
SECONDS = 14
# Each is faster and weaker than the one before.
ALGORITHMS = (AUTO, DEFAULT_ALGORITHM, "ibdd")

Progress = Callable[[int, int | None], object]


@dataclass(frozen=True)
class Job:
    packet_bytes: int | None = None  # or a stream
    min_rate: float = 0
    target_fer: float = 1e-3
    mbps: float | None = None
    max_latency: float | None = None  # in seconds; it needs `mbps`
    seed: int = 0
    link: bool = False  # whether it is for tx and rx

    def latency(self, entrant: Entrant) -> float | None:
        """A frame or a packet has to arrive, and then to be decoded."""
        bits = entrant.candidate.info_bits
        return None if self.mbps is None else bits / 1e6 * (1 / self.mbps + 1 / entrant.mbps)

    def shortfalls(self, entrant: Entrant) -> dict[str, float]:
        """The wishes that it misses, each with the factor by which it does."""
        factors = {"rate": self.min_rate / entrant.candidate.rate}
        if self.mbps is not None:
            factors["mbps"] = self.mbps / entrant.mbps
        if self.max_latency is not None:
            factors["latency"] = (self.latency(entrant) or 0) / self.max_latency
        return {wish: factor for wish, factor in factors.items() if factor > 1}


def rank(job: Job, progress: Progress) -> list[Entrant]:
    """The best that do the job, by the Eb/N0 that they need. If none does, the nearest alone."""
    race = _Race(progress)
    field: list[Entrant] = []
    waiting = _candidates(job)
    for algorithm in ALGORITHMS:
        entered = [
            (LinkEntrant if job.link else Entrant)(
                each, algorithm, job.packet_bytes, job.target_fer, job.seed
            )
            for each in waiting
            if find(algorithm).decodes(as_code(each.code))
        ]
        race.run(entered, FIRST_ROUND_BITS)
        field += entered
        waiting = [each.candidate for each in entered if job.shortfalls(each).keys() - {"rate"}]

    leaders = [each for each in field if not job.shortfalls(each)] or [_nearest(job, field)]
    for count, bits in LATER_ROUNDS:
        leaders = _by_level(leaders)[:count]
        race.run(leaders, bits)
    return _by_level(leaders)


def _nearest(job: Job, field: list[Entrant]) -> Entrant:
    """Of those that miss by about the least, the one that needs the least signal."""
    misses = {each: math.prod(job.shortfalls(each).values()) for each in field}
    least = min(misses.values())
    return _by_level([each for each in field if misses[each] <= 1.05 * least])[0]


def _by_level(entrants: list[Entrant]) -> list[Entrant]:
    return sorted(entrants, key=lambda each: (each.ebn0_db, -each.candidate.rate))


def _candidates(job: Job) -> list[Candidate]:
    """Those with the rate and a short enough frame, or else the nearest."""
    most_bits = math.inf
    if job.max_latency and job.mbps:
        most_bits = max(1, job.max_latency * job.mbps * 1e6)

    def shortfall(each: Candidate) -> float:
        return max(1, job.min_rate / each.rate) * max(1, each.info_bits / most_bits)

    for_packets = candidates.for_link_packets if job.link else candidates.for_packets
    for_streams = candidates.for_link_streams if job.link else candidates.for_streams
    found: dict[str, Candidate] = {}
    for families in (candidates.USUAL, candidates.LAST_RESORT):
        made = (
            for_packets(job.packet_bytes, families)
            if job.packet_bytes
            # A tenth of the time is left for decoding.
            else for_streams(0.9 * most_bits, families)
        )
        found |= {each.code: each for each in made}
        least = min(map(shortfall, found.values()), default=1)
        nearest = [each for each in found.values() if shortfall(each) == least]
        if len(nearest) > 1 and all(each.rate >= job.min_rate for each in nearest):
            break
    return nearest


class _Race:
    def __init__(self, progress: Progress) -> None:
        self._progress, self._deadline = progress, time.monotonic() + SECONDS
        self._done, self._later = 0.0, sum(count * bits for count, bits in LATER_ROUNDS)

    def run(self, entrants: Sequence[Entrant], bits: float) -> None:
        if bits > FIRST_ROUND_BITS:
            self._later -= len(entrants) * bits
        total = self._done + len(entrants) * bits + self._later
        with ThreadPoolExecutor(usable_cores()) as threads:
            for _ in threads.map(lambda each: each.advance(bits, self._deadline), entrants):
                self._done += bits
                self._progress(int(self._done), int(total))
