import re
from pathlib import Path

import numpy as np
import pytest
from scipy import signal
from scipy.io import wavfile

from helpers import cli, cli_json, random_bytes
from radio import impair, transmit
from waveform import root_raised_cosine

CODE = "128,113"


@pytest.fixture(scope="module")
def sent():
    return transmit(random_bytes(8000), CODE, "qpsk", 8)


def rx(samples, *flags, status=1):
    samples.astype(np.complex64).tofile("air.cf32")
    link = ["--code", CODE, "--modulation", "qpsk", "--sps", 8]
    return cli_json("rx", "--from", "air.cf32", *link, *flags, status=status)


def diagnosis(samples, *flags):
    return rx(samples, *flags)["diagnosis"]


def advice_in(said):
    return re.findall(r"--[a-z-]+=\S+", said)


def noisy(sent, ebn0_db, **options):
    return impair(sent, CODE, "qpsk", ebn0_db, sps=8, **options)


def test_noise_is_no_signal(sent):
    assert diagnosis(noisy(sent, -40), "--plot", "empty.png").startswith("no signal")


@pytest.mark.parametrize(("ebn0_db", "advice"), [(3.1, "would be enough"), (1.5, "would not be")])
def test_a_weak_signal_is_named_with_what_it_lacks(sent, ebn0_db, advice):
    said = diagnosis(noisy(sent, ebn0_db), "--plot", "seen.svg", "--algorithm", "bmp-gmdd")
    assert float(re.search(r"too weak by ([\d.]+)", said)[1]) == pytest.approx(
        3.7 - ebn0_db, abs=0.3
    )
    assert advice in said and "lost" in Path("seen.svg").read_text()


@pytest.mark.parametrize(
    ("flags", "algorithm"),
    [([], "auto"), (["--tail", 1], "bmp-gmdd"), (["--weights", "3,3,4,4,5,5,6,6"], "bmp-gmdd")],
    ids=str,
)
def test_rx_decodes_by_auto_unless_it_is_given_weights(sent, flags, algorithm):
    assert f"and {algorithm} needs" in diagnosis(noisy(sent, 1.5), *flags)


def test_clipping_is_named(sent):
    assert "clipped" in diagnosis(
        noisy(sent, 3.8).view(np.float32).clip(-0.2, 0.2).view(np.complex64)
    )


@pytest.mark.parametrize("flags", [["--modulation", "bpsk"], ["--code", "64,57"]], ids=str)
def test_wrong_settings_are_blamed_only_on_a_strong_signal(sent, flags):
    said = diagnosis(noisy(sent, 15), *flags)
    assert "strong" in said and "not decodable with these settings" in said


def test_a_signal_far_from_the_centre_is_pointed_out(sent):
    said = diagnosis(noisy(sent, 15, offset=2.4))
    assert float(re.search(r"--offset=(\d+)", said)[1]) == pytest.approx(300e3, abs=10e3)


@pytest.mark.parametrize("ppm", [-5000, 1580, 5000])
def test_a_sample_rate_up_to_half_a_percent_off_is_decoded_and_reported(sent, ppm):
    report = rx(noisy(sent, 8, ppm=ppm), status=0)
    # A recorder that takes fewer samples of each symbol has a lower rate.
    assert report["sample_rate_error_ppm"] == pytest.approx(-ppm, abs=100)


@pytest.mark.parametrize(("ppm", "offset"), [(12_000, 0), (-200_000, 0), (600_000, 2.5)])
def test_a_rate_that_is_further_off_gets_the_flags_that_decode_it(sent, ppm, offset):
    received = noisy(sent, 15, ppm=ppm, offset=offset)
    said = diagnosis(received)
    assert "rate is wrong" in said and "too weak" not in said
    assert rx(received, *advice_in(said), status=0)["whole"]


def test_echoes_are_not_taken_for_a_weak_signal(sent, random):
    echoes = np.zeros(8 * 200, complex)
    echoes[80::8] = random.normal(size=2 * 190).view(complex)
    echoes *= 0.9 / np.linalg.norm(echoes)
    said = diagnosis(noisy(sent + signal.fftconvolve(sent, echoes)[: len(sent)], 30))
    assert "multipath" in said and "too weak" not in said


def test_fading_is_named():
    sent = transmit(random_bytes(30_000), CODE, "qpsk", 8)
    said = diagnosis(noisy(sent * (1 + 0.8 * np.sin(np.linspace(0, 12, len(sent)))), 7))
    assert "fades" in said and "too weak" not in said


def test_a_weak_signal_in_which_no_frame_is_found_is_measured_in_the_spectrum(random):
    symbols = random.choice([1, 1j, -1, -1j], 100_000)
    sent = signal.upfirdn(root_raised_cosine(np.arange(-48, 49) / 8, 0.35), symbols, 8)
    said = diagnosis(noisy(sent, -4))
    assert float(re.search(r"Es/N0 of (\S+) dB", said)[1]) == pytest.approx(-2.1, abs=1)
    assert "too weak" in said and "whatever the code" in said


def test_a_preamble_without_a_frame_is_no_lock(sent):
    report = rx(noisy(sent, 20, lead=0)[: 8 * 1200])
    assert "no frame was found" in report["diagnosis"] and not report["locked"]


def test_no_snr_is_reported_that_the_samples_cannot_hold(random):
    """The digital silence beside a band must not count as a lack of noise."""
    band = signal.sosfilt(signal.butter(12, 0.05, output="sos"), random.normal(size=400_000))
    wavfile.write("a.wav", 48000, np.int16(np.pad(300 * band, 100_000)))
    said = cli("rx", "--from", "a.wav", "--audio", 6000, status=1).errors
    assert 20 < float(re.search(r"(\d+) dB above the noise", said)[1]) < 65


def test_advice_is_left_out_if_rx_would_refuse_it(random):
    """A discriminator's output starts at 0 Hz, where no carrier fits."""
    sound = np.convolve(np.repeat(random.choice([-1, 1], 10_000), 20), np.hanning(41) / 20) + 0.3
    wavfile.write("a.wav", 48000, np.int16(8000 * sound + random.normal(0, 50, len(sound))))
    said = cli("rx", "--from", "a.wav", "--audio", 6000, status=1).errors
    assert "a strong signal lies" in said and advice_in(said) == []


def test_a_short_burst_in_a_long_recording_is_not_missed():
    sent = transmit(random_bytes(1000), CODE, "qpsk", 8)
    assert "rate is wrong" in diagnosis(noisy(sent, 15, ppm=20_000, lead=2_000_000))


def test_a_weak_signal_at_a_rate_that_the_receiver_follows_is_called_weak(sent):
    assert "too weak" in diagnosis(noisy(sent, 1.5, ppm=5000))


def test_what_leaks_from_a_clean_signal_off_tune_is_not_called_weak(sent):
    said = diagnosis(noisy(sent, 70, offset=2.4))
    assert "too weak" not in said and advice_in(said)[0].startswith("--offset=")


def test_a_tone_and_a_moment_of_noise_are_no_signal(random):
    assert diagnosis(0.1 * np.exp(0.1234j * np.arange(100_000))).startswith("no signal")
    assert diagnosis(random.normal(size=3000).view(complex)).startswith("no signal")
