"""The modulations and frame formats of the radio link, and the Es/N0 that they need."""

import json
import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from . import _checks, _core
from ._codes import as_code

BITS_PER_SYMBOL = {name: index + 1 for index, name in enumerate(_core.link_modulations)}
# Frame formats 1 and 2 have only these modulations.
FORMAT_2_BITS = {name: bits for name, bits in BITS_PER_SYMBOL.items() if bits <= 2}
MAX_SPS = 10_000
DEFAULT_FORMAT = 2
# In this frame format, each frame's header signals its mode (its code and modulation).
SIGNALLING_FORMAT = 3
# Below this Es/N0, the receiver detects few frames, whatever their code.
SYNCHRONISER_ESN0_DB: int = _core.synchroniser_esn0_db
# The symbol rate may differ from the receiver's setting by this fraction.
MOST_CLOCK_OFFSET = 0.005


def needed_esn0_db(code: str, modulation: str, decoder: Mapping[str, Any]) -> float:
    """Returns the Es/N0 in dB at which the link loses one full frame in a hundred.

    `decoder` is a result of `decoder_options`. The first call for a mode runs a short simulation.
    """
    return _simulated_esn0_db(code, modulation, json.dumps(decoder))


@lru_cache(maxsize=256)
def _simulated_esn0_db(code: str, modulation: str, decoder_json: str) -> float:
    bits = BITS_PER_SYMBOL[modulation]
    return float(as_code(code)._code.needed_esn0_db(bits, json.loads(decoder_json)))


def lone_burst_esn0_db(fer: float) -> float:
    """Returns the Es/N0 in dB at which the receiver misses at most `fer` of isolated bursts.

    The formula is a conservative straight-line fit to the counts of `tools/measure_radio.py
    synchroniser`. Below a fraction of 1e-4, it is an extrapolation.
    """
    return max(SYNCHRONISER_ESN0_DB, 0.8 * math.log10(0.08 / fer))


def check_format(version: int) -> int:
    return _checks.integer("air", version, 1, SIGNALLING_FORMAT)


def format_for(modulation: str, air: int | None) -> int:
    """Returns the requested frame format, or the default format for the modulation."""
    needs_format_3 = modulation not in FORMAT_2_BITS
    if air is None:
        return SIGNALLING_FORMAT if needs_format_3 else DEFAULT_FORMAT
    version = check_format(air)
    if needs_format_3 and version != SIGNALLING_FORMAT:
        raise ValueError(f"air {version} has only bpsk and qpsk; {modulation} needs frame format 3")
    return version


def check_modulation(modulation: str) -> str:
    if not isinstance(modulation, str) or modulation not in BITS_PER_SYMBOL:
        raise ValueError(f"modulation must be bpsk, qpsk, 8psk or 16qam, not {modulation!r}")
    return modulation


def check_signal(modulation: str, sps: float, rolloff: float) -> int:
    """Checks the signal's parameters, and returns the number of bits per symbol."""
    check_modulation(modulation)
    if not 2 <= _checks.real("sps", sps) <= MAX_SPS:
        raise ValueError(f"there must be from 2 to {MAX_SPS} samples per symbol, not {sps:g}")
    if not 0.2 <= _checks.real("rolloff", rolloff) <= 1:
        raise ValueError(f"rolloff must be from 0.2 to 1, not {rolloff:g}")
    return BITS_PER_SYMBOL[modulation]
