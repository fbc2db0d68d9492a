"""The steps from a file's values to its code."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field

from bmpgmdd._codes import components_of

from ..bit_files.formats import Values
from .component_search import find_at_any_stride, find_at_stride, find_depth
from .frame_fit import Fit, fit_frames
from .frame_timing import frame_timing
from .sample import Sample
from .strength import Evidence, Finding
from .tuning import LARGEST_PLANE, SEARCHED_VALUES

# If fewer frames decode, the components are more likely a pattern in the data than its code.
LEAST_FRACTION_DECODED = 0.2


@dataclass
class Outcome:
    """The result of one branch of the search. It is complete if it has a fit that decodes."""

    findings: list[Finding] = field(default_factory=list)
    unsent_bits: int = 0  # the number of bits by which the frames are shorter than the code
    fit: Fit | None = None

    @property
    def is_complete(self) -> bool:
        return self.fit is not None and self.fit.fraction_decoded >= LEAST_FRACTION_DECODED


def identify(pool: Executor, values: Values, announce: Callable[[str], object]) -> Outcome:
    """Starts from the rows, and if that fails, from the columns."""
    search = _Search(pool, Sample.of(values), announce)
    announce("looking for rows")
    by_rows = search.complete(find_at_stride(pool, search.sample, 1))
    if by_rows.is_complete:
        return by_rows
    announce("looking for columns")
    by_columns = search.complete(find_at_any_stride(pool, search.sample))
    return max(by_rows, by_columns, key=lambda each: (each.is_complete, len(each.findings)))


class _Search:
    def __init__(self, pool: Executor, whole: Sample, announce: Callable[[str], object]) -> None:
        self._pool, self._whole, self._announce = pool, whole, announce
        self.sample = whole.middle(SEARCHED_VALUES)

    def complete(self, first: Finding | None) -> Outcome:
        """Looks for the component that crosses the first, and then for a third dimension."""
        if first is None:
            return Outcome()
        self._announce("looking for the other component")
        known = [Evidence(first.words, first.words.evidence(self.sample))]
        cleaned = first.words.cleaned(self.sample, known[0].by_position, first.run)
        if first.words.stride == 1:
            second = find_at_stride(self._pool, cleaned, first.words.code.n, known)
        else:
            second = find_at_stride(self._pool, cleaned, 1, known, length=first.words.stride)
        if second is None:
            return Outcome([first])
        known.append(Evidence(second.words, second.words.evidence(cleaned)))
        planes = self._with_frames([first, second], known)
        if first.words.code.n * second.words.code.n > LARGEST_PLANE:
            return planes

        self._announce("looking for a third dimension")
        cleaned = second.words.cleaned(cleaned, known[1].by_position, second.run)
        third = find_depth(self._pool, cleaned, known)
        # Equal planes are more likely a repeated frame than a code.
        if third is None or third.words.code.k == 1:
            return planes
        known.append(Evidence(third.words, third.words.evidence(cleaned)))
        cubes = self._with_frames([first, second, third], known)
        is_as_good = cubes.is_complete and _fraction_decoded(cubes) >= 0.9 * _fraction_decoded(
            planes
        )
        return cubes if is_as_good else planes

    def _with_frames(self, findings: list[Finding], evidence: list[Evidence]) -> Outcome:
        self._announce("looking for the frames")
        findings = sorted(findings, key=lambda finding: finding.words.stride)
        components, timing = [each.words for each in findings], frame_timing(evidence)
        if timing is None:
            return Outcome(findings)
        if (unsent := math.prod(words.code.n for words in components) - timing.period) > 0:
            return Outcome(findings, unsent_bits=unsent)
        start = self._whole.start_of_middle(SEARCHED_VALUES) + timing.start
        fit = fit_frames(self._whole, components, start, timing.period)
        # The fit may have found stronger components.
        for i, code in enumerate(components_of(fit.code)):
            findings[i] = findings[i]._replace(words=components[i]._replace(code=code))
        return Outcome(findings, fit=fit)


def _fraction_decoded(outcome: Outcome) -> float:
    return outcome.fit.fraction_decoded if outcome.fit else 0
