"""The decoding algorithms and their properties, as the C++ core lists them."""

import math
import statistics
from dataclasses import dataclass

from . import _core
from ._codes import BCH, FrameCode, components_of

CONFIDENCE_BITS = 4
SOFT_MESSAGE_BITS = 7


@dataclass(frozen=True)
class Algorithm:
    name: str
    revision: int
    soft_input: bool
    has_weights: bool
    has_test_bits: bool
    needs_sent: bool
    messages: str

    def decodes(self, code: FrameCode) -> bool:
        return _core.suits(self.name, code._code)

    def extra_data_flow(self, code: FrameCode) -> float:
        """Returns the data that rows and columns exchange in addition to their hard decisions.

        The result is a fraction of iBDD's data flow, which is one bit per code bit.
        """
        return statistics.fmean(map(self._extra_flow, components_of(code)))

    def _extra_flow(self, code: BCH) -> float:
        entry_bits = math.ceil(math.log2(code.n)) + math.ceil(math.log2(code.d - 1))
        extra_bits = {
            "hard": 0,
            "list": entry_bits * (code.d - 1),
            "confidence": CONFIDENCE_BITS,
            "soft": (SOFT_MESSAGE_BITS - 1) * code.n,
        }
        return extra_bits[self.messages] / code.n


ALGORITHMS = {row[0]: Algorithm(*row) for row in _core.algorithms()}
DEFAULT_ALGORITHM = "bmp-gmdd"
AUTO = "auto"
# This table omits auto, which only runs the other algorithms.
DECODERS = {name: kind for name, kind in ALGORITHMS.items() if name != AUTO}


def suggest_auto(how: str) -> str:
    """Returns the advice to show when frames fail under the default algorithm.

    `how` is the argument or flag that selects auto in the caller's interface.
    """
    return (
        f"frames failed under the default decoder, {DEFAULT_ALGORITHM}. {how} picks the strongest "
        "decoder for the code, which usually needs less signal"
    )


def find(name: str) -> Algorithm:
    if not isinstance(name, str) or name not in ALGORITHMS:
        raise ValueError(f"there is no algorithm {name!r}; choose from {', '.join(ALGORITHMS)}")
    return ALGORITHMS[name]
