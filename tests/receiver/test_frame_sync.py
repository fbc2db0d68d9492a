"""The stages that find sync words and frames among symbols, each alone."""

import numpy as np
import pytest
import receiver_stages as stages

import waveform
from accuracy import assert_rms, linear, noise, qpsk, turn

WORDS = ["format 1", "preamble", "delimiter"]
CODE_BITS = 128 * 128
FRAME = 128 + 32 * 265
FIRST = 768 + 1536


def through(random, symbols, esn0_db, cfo):
    gain = 10 ** random.uniform(-3, 3) * turn(random.random())
    turned = symbols * turn(cfo * np.arange(len(symbols)))
    return gain * (turned + noise(random, len(symbols), 1 / linear(esn0_db)))


@pytest.mark.parametrize("esn0_db", [0, 4, 10])
def test_a_sync_word_gives_its_place_its_kind_and_the_cfo(random, esn0_db):
    errors = []
    for trial in range(600):
        word, is_inverted = trial % 3, trial % 6 > 3
        place, cfo = random.integers(300), random.uniform(-0.5, 0.5)
        sent = np.r_[qpsk(random, place), waveform.sync_word(WORDS[word]), qpsk(random, 50)]
        heard = through(random, sent.conj() if is_inverted else sent, esn0_db, cfo)
        if found := stages.find_sync_word(heard):
            assert (found[0], *found[2:]) == (place, word, is_inverted)
            errors.append((found[1] - cfo + 0.5) % 1 - 0.5)
    # The Cramér-Rao bound for the frequency of a tone in 128 samples.
    bound = (6 / (linear(esn0_db) * 128 * (128**2 - 1))) ** 0.5 / (2 * np.pi)
    assert_rms(f"CFO of a sync word at {esn0_db} dB", errors, bound=bound, at_most=1.1)
    assert len(errors) >= 595


def test_noise_and_data_hold_no_sync_word(random):
    assert stages.find_sync_word(noise(random, 1_000_000, 1)) is None
    assert stages.find_sync_word(qpsk(random, 1_000_000)) is None


def burst(random):
    sent = waveform.burst_symbols(random.integers(0, 2, (4, CODE_BITS)), 2)
    return through(random, sent, 6, cfo=0.01)


@pytest.mark.parametrize("hidden", [[], [0], [2], [1, 2], [0, 1, 2, 3]])
def test_a_frame_is_found_without_its_preamble(random, hidden):
    heard, starts = burst(random), FIRST + FRAME * np.arange(4)
    for start in starts[hidden]:
        heard[start : start + 128] = 0
    found = stages.find_frames(heard, CODE_BITS, 2)
    assert [start for start, _ in found] == list(starts)
    for start, symbols in found:
        assert symbols == pytest.approx(heard[start : start + FRAME], rel=1e-6)


@pytest.mark.parametrize("missing", [1, 100, 900])
def test_a_frame_that_lacks_symbols_is_spliced_near_the_gap(random, missing):
    errors = []
    for _ in range(20):
        heard, gap = burst(random), random.integers(1000, 7000)
        cut = np.delete(heard, FIRST + FRAME + gap + np.arange(missing))
        _, (_, spliced), _, _ = stages.find_frames(cut, CODE_BITS, 2)
        zeros = np.flatnonzero(spliced == 0)
        assert len(zeros) == missing
        assert spliced[-500:] == pytest.approx(
            heard[FIRST + FRAME :][FRAME - 500 : FRAME], rel=1e-6
        )
        errors.append(zeros[0] - gap)
    assert_rms(f"place of a gap of {missing}", errors, at_most=64)
