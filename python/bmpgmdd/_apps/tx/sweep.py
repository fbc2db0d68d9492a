"""The ladder of modes through which `tx --sweep` steps."""

from bmpgmdd._waveform import BITS_PER_SYMBOL

Mode = tuple[str, str]  # a code and a modulation

# Each mode carries more than the one before, and needs about 2 dB more.
LADDER: list[Mode] = [
    ("64,51", "bpsk"),
    ("256,239", "bpsk"),
    ("128,113", "qpsk"),
    ("256,239", "qpsk"),
    ("128,113", "8psk"),
    ("256,239", "8psk"),
    ("256,239", "16qam"),
    ("512,493", "16qam"),
]
FRAMES_OF_EACH = 10


def ladder(code: str | None, modulation: str | None) -> list[Mode]:
    """A code or a modulation that is given stays the same in every step."""
    if code is not None and modulation is not None:
        raise ValueError("--sweep changes the code or the modulation, so leave one of them out")
    if code is not None:
        return [(code, each) for each in BITS_PER_SYMBOL]
    if modulation is not None:
        return [(each, modulation) for each in ("64,51", "128,113", "256,239", "512,493")]
    return LADDER
