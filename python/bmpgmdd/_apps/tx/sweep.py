"""The list of modes through which `tx --sweep` steps."""

from bmpgmdd._waveform import BITS_PER_SYMBOL

Mode = tuple[str, str]  # a code and a modulation

# Each mode has a higher bit rate than the previous mode, and needs about 2 dB more Es/N0.
DEFAULT_MODES: list[Mode] = [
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


def modes(code: str | None, modulation: str | None) -> list[Mode]:
    """Returns the modes of a sweep. A given code or modulation is the same in all of them."""
    if code is not None and modulation is not None:
        raise ValueError(
            "--sweep varies the code or the modulation; leave out --code or --modulation"
        )
    if code is not None:
        return [(code, each) for each in BITS_PER_SYMBOL]
    if modulation is not None:
        return [(each, modulation) for each in ("64,51", "128,113", "256,239", "512,493")]
    return DEFAULT_MODES
