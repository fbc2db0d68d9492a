"""Decodes the product codes of Digital Mobile Radio (DMR) from an FM discriminator's audio.

Run the script with a file of 16-bit mono samples at 48 kHz, raw or WAV, such as `rtl_fm -s 48k`
writes. Without a file, the script simulates noisy bursts. It prints each message, and then the
number of failed frames with hard and with soft decisions. If most frames fail, try --invert. The
script does not decode speech.
"""

import argparse
from collections import defaultdict
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import signal
from scipy.io import wavfile

import bmpgmdd

SAMPLE_RATE, SAMPLES_PER_SYMBOL = 48_000, 10
LEVELS = np.array([1, 3, -1, -3])  # of the dibits 00, 01, 10 and 11

# These are the sync patterns of data bursts from a base station and from a mobile. The sync
# patterns of voice bursts are their negatives.
SYNC_PATTERNS = (0xDFF57D75DF5D, 0xD5D7F77FD757)

# A slot has 144 symbols. The lists below give the positions of its fields in its 288 bits.
# A base station sends the common announcement channel (CACH) before each burst.
SLOT_SYMBOLS, SYNC_START = 144, 66
CACH_FRAGMENT_KIND = [8, 12]
CACH_PAYLOAD = np.setdiff1d(np.arange(24), [0, 4, 8, 12, 14, 18, 22])
DATA = np.r_[24:122, 190:288]
DATA_TYPE = np.r_[126:130]
EMBEDDED = np.r_[140:172]
OTHER_CODES = (8, 10)  # the data types that have a trellis code or none
CHECKSUM_IN_EMBEDDED_LC = [32, 43, 54, 65, 76]


def root_raised_cosine(roll_off: float = 0.2) -> NDArray:
    frequencies = np.linspace(0, SAMPLES_PER_SYMBOL / 2, 513)  # in symbol rates
    into_edge = np.clip((frequencies - (1 - roll_off) / 2) / roll_off, 0, 1)
    gains = np.cos(np.pi / 2 * into_edge)
    return signal.firwin2(161, frequencies, gains, fs=SAMPLES_PER_SYMBOL, window=None)


def sync_symbols(pattern: int) -> NDArray:
    return LEVELS[pattern >> np.arange(46, -2, -2) & 3]


def read_audio(path: Path) -> NDArray:
    if not path.is_file():
        raise SystemExit(f"there is no file {path}")
    if path.read_bytes()[:4] != b"RIFF":
        return np.fromfile(path, "<i2")
    rate, samples = wavfile.read(path)
    if rate != SAMPLE_RATE or samples.ndim != 1:
        raise SystemExit(f"{path} must be mono at {SAMPLE_RATE} Hz")
    return samples


def simulated_audio(bursts: int = 300) -> NDArray:
    random, code = np.random.default_rng(1), bmpgmdd.ProductCode("dmr")
    bits = np.zeros((bursts, 2 * SLOT_SYMBOLS), int)
    bits[:, DATA] = code.encode(random.integers(0, 2, (bursts, code.k)))
    symbols = LEVELS[bits.reshape(bursts, -1, 2) @ [2, 1]]
    symbols[:, SYNC_START : SYNC_START + 24] = sync_symbols(SYNC_PATTERNS[0])
    taps = SAMPLES_PER_SYMBOL * root_raised_cosine()
    audio = signal.upfirdn(taps, symbols.ravel(), SAMPLES_PER_SYMBOL)
    return audio + random.normal(0, 2, audio.size)


def find_syncs(audio: NDArray) -> list[tuple[int, NDArray]]:
    """Returns the sample at which each sync pattern starts, and its symbols."""
    symbols = np.lib.stride_tricks.sliding_window_view(audio, 23 * SAMPLES_PER_SYMBOL + 1)
    symbols = symbols[:, ::SAMPLES_PER_SYMBOL]
    patterns = np.array([sign * sync_symbols(each) for each in SYNC_PATTERNS for sign in (1, -1)])
    centred = patterns - patterns.mean(axis=1, keepdims=True)
    energy = np.einsum("ij,ij->i", symbols, symbols) - symbols.sum(axis=1) ** 2 / 24
    matches = np.einsum("ij,kj->ik", symbols, centred) / np.linalg.norm(centred, axis=1)
    best = matches.max(axis=1) / np.sqrt(np.maximum(energy, 1e-9))
    starts, _ = signal.find_peaks(best, 0.9, distance=100 * SAMPLES_PER_SYMBOL)
    return [(start, patterns[matches[start].argmax()]) for start in starts]


def find_slots(audio: NDArray) -> list[tuple[int, str, NDArray]]:
    """Returns each slot's first sample, its kind and its LLRs, in the order of time.

    A voice superframe has six bursts, A to F, in every other slot. Only A has a sync pattern.
    """
    slots = []
    for start, sync in find_syncs(audio):
        gain, offset = np.polyfit(sync, audio[start::SAMPLES_PER_SYMBOL][:24], 1)
        is_data = any(np.array_equal(sync, sync_symbols(each)) for each in SYNC_PATTERNS)
        for later, kind in enumerate(["data"] if is_data else "ABCDEF"):
            first = start + (2 * later * SLOT_SYMBOLS - SYNC_START) * SAMPLES_PER_SYMBOL
            symbols = (audio[first::SAMPLES_PER_SYMBOL][:SLOT_SYMBOLS] - offset) / gain
            if first >= 0 and symbols.size == SLOT_SYMBOLS:
                # The decoder finds the scale of the LLRs itself, so the variance can be a guess.
                slots.append((first, kind, bmpgmdd.llr(symbols, 1.0, LEVELS)))
    return sorted(slots, key=lambda slot: slot[0])


def collect_frames(slots: list[tuple[int, str, NDArray]]) -> dict[str, list[tuple[int, NDArray]]]:
    """Returns the time and the LLRs of each frame, by the name of its code."""
    frames = defaultdict(list)
    by_start = {first: llrs for first, _, llrs in slots}
    burst_step = 2 * SLOT_SYMBOLS * SAMPLES_PER_SYMBOL
    fragments = "".join(str(number(llrs[CACH_FRAGMENT_KIND] > 0)) for *_, llrs in slots)
    for i, (first, kind, llrs) in enumerate(slots):
        if kind == "data" and number(llrs[DATA_TYPE] > 0) not in OTHER_CODES:
            frames["dmr"].append((first, llrs[DATA]))
        elif kind == "B" and first + 3 * burst_step in by_start:
            parts = [by_start[first + later * burst_step][EMBEDDED] for later in range(4)]
            frames["dmr-embedded-lc"].append((first, np.concatenate(parts)))
        elif kind == "F":
            frames["dmr-single-burst"].append((first, llrs[EMBEDDED]))
        if fragments[i : i + 4] == "1332":  # the first fragment, two more and the last
            parts = [each[CACH_PAYLOAD] for *_, each in slots[i : i + 4]]
            frames["dmr-short-lc"].append((first, np.concatenate(parts)))
    return frames


def number(bits: NDArray) -> int:
    return int("".join(map(str, bits.astype(int))), 2)


def payload_of(name: str, bits: NDArray) -> NDArray | None:
    """Returns the bits without the link control's own check, or None if that check fails."""
    if name == "dmr-embedded-lc":
        data = np.delete(bits, CHECKSUM_IN_EMBEDDED_LC)
        is_right = np.packbits(data).sum() % 31 == number(bits[CHECKSUM_IN_EMBEDDED_LC])
        return data if is_right else None
    if name == "dmr-short-lc":
        remainder = 0
        for bit in bits.tolist():  # The CRC has the generator polynomial 0x107.
            remainder = (remainder << 1 | bit) ^ (0x107 if remainder & 0x80 else 0)
        return bits[:28] if remainder == 0 else None
    return bits


def decode(name: str, llrs: NDArray, is_hard: bool) -> list[NDArray | None]:
    """Returns the payload of each frame, or None for a frame that is lost.

    Noise often decodes to a codeword of such short codes, so a frame must also be plausible.
    """
    decoder = bmpgmdd.Decoder(name, "ibdd" if is_hard else "tpd", hard_input=is_hard)
    result = decoder.decode(llrs > 0 if is_hard else llrs)
    frames = zip(result.bits, result.plausible, strict=True)
    return [payload_of(name, bits) if is_good else None for bits, is_good in frames]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("audio", nargs="?", type=Path)
    parser.add_argument("--invert", action="store_true", help="invert the polarity of the audio")
    args = parser.parse_args()
    audio = (read_audio(args.audio) if args.audio else simulated_audio()).astype(float)
    if audio.size < SLOT_SYMBOLS * SAMPLES_PER_SYMBOL:
        raise SystemExit("the audio is shorter than one burst")
    filtered = np.convolve(-audio if args.invert else audio, root_raised_cosine(), "same")

    messages, counts = [], []
    for name, frames in collect_frames(find_slots(filtered)).items():
        starts, llrs = zip(*frames, strict=True)
        soft, hard = (decode(name, np.array(llrs), is_hard) for is_hard in (False, True))
        for start, bits in zip(starts, soft, strict=True):
            text = "failed" if bits is None else np.packbits(bits).tobytes().hex()
            messages.append(f"{start / SAMPLE_RATE:9.3f} s  {name:16}  {text}")
        with_hard, with_soft = (sum(bits is None for bits in each) for each in (hard, soft))
        counts.append(
            f"{name}: {len(frames)} frames, {with_hard} failed with hard decisions, "
            f"{with_soft} failed with soft"
        )
    print(*sorted(messages), *(counts or ["no sync pattern was found"]), sep="\n")


if __name__ == "__main__":
    main()
