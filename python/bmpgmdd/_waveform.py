"""The signals that the radio link can send."""

import math

from . import _checks, _core

BITS_PER_SYMBOL = {name: index + 1 for index, name in enumerate(_core.link_modulations)}
# Frame formats 1 and 2 have only these modulations.
FORMAT_2_BITS = {name: bits for name, bits in BITS_PER_SYMBOL.items() if bits <= 2}
MAX_SPS = 10_000
DEFAULT_FORMAT = 2
# The frames of this format name their own mode.
SIGNALLING_FORMAT = 3
# Below this, the receiver finds few frames, whatever their code.
SYNCHRONISER_ESN0_DB = 0
# The share by which the symbol rate may differ from what the receiver is told.
MOST_CLOCK_OFFSET = 0.005


def lone_burst_esn0_db(fer: float) -> float:
    """Returns the Es/N0 at which the receiver misses no more than that share of lone bursts.

    The line lies above the counts of `tools/measure_radio.py synchroniser`. Beyond a share of 1e-4
    it is an extrapolation.
    """
    return max(SYNCHRONISER_ESN0_DB, 0.8 * math.log10(0.08 / fer))


def check_format(version: int) -> int:
    return _checks.integer("air", version, 1, SIGNALLING_FORMAT)


def format_for(modulation: str, air: int | None) -> int:
    """Returns the frame format that was asked for, or else the usual one for the modulation."""
    usual = DEFAULT_FORMAT if modulation in FORMAT_2_BITS else SIGNALLING_FORMAT
    version = usual if air is None else check_format(air)
    if usual == SIGNALLING_FORMAT != version:
        raise ValueError(f"air {version} has only bpsk and qpsk; {modulation} needs frame format 3")
    return version


def check_modulation(modulation: str) -> str:
    if not isinstance(modulation, str) or modulation not in BITS_PER_SYMBOL:
        raise ValueError(f"modulation must be bpsk, qpsk, 8psk or 16qam, not {modulation!r}")
    return modulation


def check_signal(modulation: str, sps: float, rolloff: float) -> int:
    """Returns the bits of a symbol."""
    check_modulation(modulation)
    if not 2 <= _checks.real("sps", sps) <= MAX_SPS:
        raise ValueError(f"there must be from 2 to {MAX_SPS} samples a symbol, not {sps:g}")
    if not 0.2 <= _checks.real("rolloff", rolloff) <= 1:
        raise ValueError(f"rolloff must be from 0.2 to 1, not {rolloff:g}")
    return BITS_PER_SYMBOL[modulation]
