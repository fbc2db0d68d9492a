"""The signals that the radio link can send."""

from . import _checks

BITS_PER_SYMBOL = {"bpsk": 1, "qpsk": 2}
MAX_SPS = 10_000
NEWEST_FORMAT = 2
# Below this, the receiver finds few frames, whatever their code.
SYNCHRONISER_ESN0_DB = 0
# The share by which the symbol rate may differ from what the receiver is told.
MOST_CLOCK_OFFSET = 0.005


def check_format(version: int) -> int:
    return _checks.integer("air", version, 1, NEWEST_FORMAT)


def check_signal(modulation: str, sps: float, rolloff: float) -> int:
    """Returns the bits of a symbol."""
    if modulation not in BITS_PER_SYMBOL:
        raise ValueError(f"modulation must be bpsk or qpsk, not {modulation!r}")
    if not 2 <= _checks.real("sps", sps) <= MAX_SPS:
        raise ValueError(f"there must be from 2 to {MAX_SPS} samples a symbol, not {sps:g}")
    if not 0.2 <= _checks.real("rolloff", rolloff) <= 1:
        raise ValueError(f"rolloff must be from 0.2 to 1, not {rolloff:g}")
    return BITS_PER_SYMBOL[modulation]
