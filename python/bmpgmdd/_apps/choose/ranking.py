"""Ranks the candidates in rounds. Only the best candidates are simulated in later rounds."""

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
from .evaluation import Evaluation, LinkEvaluation

CHOICES = 5
# All candidates take part in the first round. Each later round has the number of candidates that
# remain, and the bits that each of them decodes.
FIRST_ROUND_BITS = 5e6
LATER_ROUNDS = ((10, 2.5e7), (CHOICES, 2.5e8))
# The simulation stops after this time, so a slow machine produces less precise results.
SECONDS = 14
# Each algorithm is faster and weaker than the one before it.
ALGORITHMS = (AUTO, DEFAULT_ALGORITHM, "ibdd")

Progress = Callable[[int, int | None], object]


@dataclass(frozen=True)
class Job:
    packet_bytes: int | None = None  # None for a stream
    min_rate: float = 0
    target_fer: float = 1e-3
    mbps: float | None = None
    max_latency: float | None = None  # in seconds; it needs `mbps`
    seed: int = 0
    link: bool = False  # whether it is for tx and rx

    def latency(self, evaluation: Evaluation) -> float | None:
        """Returns the seconds that a frame or a packet takes to arrive and to be decoded."""
        bits = evaluation.candidate.info_bits
        return None if self.mbps is None else bits / 1e6 * (1 / self.mbps + 1 / evaluation.mbps)

    def shortfalls(self, evaluation: Evaluation) -> dict[str, float]:
        """Returns the unmet constraints, each with the factor by which it is missed."""
        factors = {"rate": self.min_rate / evaluation.candidate.rate}
        if self.mbps is not None:
            factors["mbps"] = self.mbps / evaluation.mbps
        if self.max_latency is not None:
            factors["latency"] = (self.latency(evaluation) or 0) / self.max_latency
        return {name: factor for name, factor in factors.items() if factor > 1}


def rank(job: Job, progress: Progress) -> list[Evaluation]:
    """Returns the best evaluations that meet the constraints, sorted by their Eb/N0.

    If none meets the constraints, the result contains only the nearest one.
    """
    rounds = _Rounds(progress)
    evaluated: list[Evaluation] = []
    waiting = _candidates(job)
    for algorithm in ALGORITHMS:
        added = [
            (LinkEvaluation if job.link else Evaluation)(
                each, algorithm, job.packet_bytes, job.target_fer, job.seed
            )
            for each in waiting
            if find(algorithm).decodes(as_code(each.code))
        ]
        rounds.run(added, FIRST_ROUND_BITS)
        evaluated += added
        waiting = [each.candidate for each in added if job.shortfalls(each).keys() - {"rate"}]

    best = [each for each in evaluated if not job.shortfalls(each)] or [_nearest(job, evaluated)]
    for count, bits in LATER_ROUNDS:
        best = _by_level(best)[:count]
        rounds.run(best, bits)
    return _by_level(best)


def _nearest(job: Job, evaluated: list[Evaluation]) -> Evaluation:
    """Returns the evaluation with the lowest Eb/N0 among those nearest to the constraints."""
    misses = {each: math.prod(job.shortfalls(each).values()) for each in evaluated}
    least = min(misses.values())
    return _by_level([each for each in evaluated if misses[each] <= 1.05 * least])[0]


def _by_level(evaluations: list[Evaluation]) -> list[Evaluation]:
    return sorted(evaluations, key=lambda each: (each.ebn0_db, -each.candidate.rate))


def _candidates(job: Job) -> list[Candidate]:
    """Returns the candidates that meet the rate and the frame length, or else the nearest ones."""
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


class _Rounds:
    def __init__(self, progress: Progress) -> None:
        self._progress, self._deadline = progress, time.monotonic() + SECONDS
        self._done, self._later = 0.0, sum(count * bits for count, bits in LATER_ROUNDS)

    def run(self, evaluations: Sequence[Evaluation], bits: float) -> None:
        if bits > FIRST_ROUND_BITS:
            self._later -= len(evaluations) * bits
        total = self._done + len(evaluations) * bits + self._later
        with ThreadPoolExecutor(usable_cores()) as threads:
            for _ in threads.map(lambda each: each.advance(bits, self._deadline), evaluations):
                self._done += bits
                self._progress(int(self._done), int(total))
