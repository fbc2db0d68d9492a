"""A guess at one component of the code, and the evidence for it at each position."""

import math
from typing import NamedTuple

import numpy as np

from bmpgmdd import _core
from bmpgmdd._codes import BCH

from .sample import MOST_LLR, Floats, Sample, in_rows


class Words(NamedTuple):
    """The words of one component. A row has a stride of 1, and a column the length of a row."""

    code: BCH
    stride: int
    sign: int  # -1 if a negative value means 1

    @property
    def spacing(self) -> int:
        """The distance between the starts of neighbouring words."""
        return self.code.n if self.stride == 1 else 1

    def evidence(self, sample: Sample) -> Floats:
        """Returns the evidence in nats that a word starts at each position of the sample."""
        columns = in_rows(sample.llrs_for(self.code), self.stride).T
        by_column = _core.word_evidence(self.code._code, np.ravel(self.sign * columns))
        evidence = np.zeros(sample.values.size, np.float32)
        starts = max(0, columns.shape[1] - self.code.n + 1)
        in_rows(evidence, self.stride)[:starts] = by_column.reshape(columns.shape).T[:starts]
        return evidence

    def cleaned(self, sample: Sample, evidence: Floats, run: int) -> Sample:
        """Returns the sample with the posterior LLRs of these words, wherever they are found.

        A long and weak component can have several errors in every word. Such a component becomes
        visible only after the other component has corrected most of those errors. A word is found
        where the `run` words around it have more evidence than at any other offset.
        """
        from scipy.ndimage import maximum_filter1d, uniform_filter1d

        n = self.code.n
        means = uniform_filter1d(in_rows(evidence, self.spacing), run, axis=0)
        sums = in_rows(run * means.ravel(), self.stride)
        is_start = (sums == maximum_filter1d(sums, n | 1, axis=0)) & (sums > math.log(n))
        places = np.flatnonzero(is_start[: 1 - n])[:, None] + self.stride * np.arange(n)
        llrs = sample.llrs_for(self.code).copy()
        posteriors = self.sign * self.code.decode_soft(self.sign * llrs[places])
        llrs[places] = np.clip(posteriors, -MOST_LLR, MOST_LLR)
        return Sample(llrs, is_hard=False)
