"""The part of the file's values that the search examines."""

import math
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bmpgmdd._codes import BCH
from bmpgmdd._llr import llr

from ..bit_files.formats import Values

Floats: TypeAlias = NDArray[np.float32]

MOST_LLR = 15


@dataclass(frozen=True)
class Sample:
    """The values are LLRs, or else hard decisions of -1 and +1."""

    values: Floats
    is_hard: bool

    @classmethod
    def of(cls, values: Values) -> "Sample":
        floats = np.nan_to_num(values.astype(np.float32), posinf=0, neginf=0)
        magnitudes = np.abs(floats[floats != 0])
        if magnitudes.size == 0 or magnitudes.min() >= 0.98 * magnitudes.max():
            return cls(np.sign(floats), is_hard=True)
        return cls(np.clip(llr(floats), -MOST_LLR, MOST_LLR), is_hard=False)

    def middle(self, size: int) -> "Sample":
        """Returns values from the middle, since a recording often starts and ends with noise."""
        return Sample(self.values[self.start_of_middle(size) :][:size], self.is_hard)

    def start_of_middle(self, size: int) -> int:
        return max(0, (self.values.size - size) // 2)

    def llrs_for(self, code: BCH) -> Floats:
        """Returns LLRs. Hard decisions are assumed to have about t errors per word of the code."""
        return self.values * math.log(code.n / (code.t + 0.5)) if self.is_hard else self.values


def in_rows(values: NDArray[Any], width: int) -> NDArray[Any]:
    """Splits the first axis into rows, and leaves out the items that do not fill one."""
    count = len(values) // width
    return values[: count * width].reshape(count, width, *values.shape[1:])
