"""The link as audio, with the impairments of a sound card and an SSB radio."""

import subprocess
import wave
from pathlib import Path

import numpy as np
import pytest
from scipy import signal
from scipy.io import wavfile

from helpers import cli, cli_json, command

TEXT = b"CQ CQ de a station with a sound card. " * 30 + bytes(400)


@pytest.fixture(scope="module")
def sent(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sound")
    cli("tx", "-", "--audio", 1500, "--to", folder / "sent.wav", input=TEXT)
    return folder / "sent.wav"


def sound_of(path):
    with wave.open(str(path)) as file:
        assert file.getparams()[:3] == (1, 2, 48000)
        return np.frombuffer(file.readframes(file.getnframes()), "<i2") / 32767


def test_the_defaults_fit_a_voice_channel_and_do_not_clip(sent):
    sound = sound_of(sent)
    hz, power = signal.welch(sound, 48000, nperseg=4096)
    assert power[(hz < 300) | (hz > 2700)].sum() < 1e-4 * power.sum()
    assert 0.5 < np.abs(sound).max() < 0.95


@pytest.mark.parametrize(
    ("rate", "offset_hz", "ppm", "channels"), [(8000, 50, 100, 1), (44100, -50, -100, 2)]
)
def test_the_link_tolerates_a_sideband_radio(sent, random, rate, offset_hz, ppm, channels):
    sound = np.pad(sound_of(sent), 20000)
    time = np.arange(len(sound)) / 48000
    sound = (signal.hilbert(sound) * np.exp(2j * np.pi * offset_hz * time)).real
    # The Eb/N0 is 8 dB, at 1,200 symbols per second and a code rate of 0.79.
    sound += random.normal(0, (0.125 * 48000 / 2 / (1200 * 0.79 * 10**0.8)) ** 0.5, len(sound))
    voice = signal.cheby1(4, 3, [300, 2700], "bandpass", fs=48000, output="sos")
    sound = signal.sosfilt(voice, sound) + 0.1 + 0.1 * np.sin(2 * np.pi * 50 * time)
    sound = np.interp(np.arange(0, time[-1], (1 + ppm * 1e-6) / rate), time, sound)
    sound = np.c_[np.zeros((len(sound), channels - 1)), sound]
    wavfile.write("received.wav", rate, np.int16(sound.squeeze() * 5000))

    report = cli_json("rx", "--from", "received.wav", "--audio", 1500, "-o", "copy")
    assert Path("copy").read_bytes() == TEXT
    assert report["frequency_offset_hz"] == pytest.approx(offset_hz, abs=1)


@pytest.mark.parametrize("right", [-1, -0.7, 1])
def test_stereo_is_read_in_phase_or_in_antiphase(sent, random, right):
    sound = np.pad(sound_of(sent), 20000)
    hum = 0.5 * np.sin(2 * np.pi * 50 / 48000 * np.arange(len(sound)))
    pairs = np.c_[sound + hum, right * sound + hum] + random.normal(0, 0.3, (len(sound), 2))
    wavfile.write("received.wav", 48000, np.int16(pairs * 5000))
    assert cli("rx", "--from", "received.wav", "--audio", 1500, "-o", "-").stdout == TEXT


@pytest.mark.parametrize("flags", [[], ["--format", "rf32", "--rate", "8k"]])
def test_a_pipe_delivers_while_it_is_open(flags):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    link = ["--audio", 1000, *flags]
    with (
        subprocess.Popen(
            command("tx", "-", "--to", "-", *link), stdin=subprocess.PIPE, **pipes
        ) as tx,
        subprocess.Popen(
            command("rx", "--from", "-", "-o", "-", *link), stdin=tx.stdout, **pipes
        ) as rx,
    ):
        tx.stdin.write(b"hello")
        tx.stdin.flush()
        assert rx.stdout.read(5) == b"hello"
        tx.stdin.close()
        assert (tx.wait(), rx.wait()) == (0, 0)


def test_a_wrong_carrier_is_answered_with_the_right_one(sent):
    said = cli("rx", "--from", sent, "--audio", 6000, status=1).errors
    assert float(said.split("--audio=")[1].split()[0]) == pytest.approx(1500, abs=100)


def test_sound_without_the_flag_names_it(sent):
    assert "--audio 1500" in cli("rx", "--from", sent, status=2).errors


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--to", "a.wav", "--audio", 500], "does not fit between 0 and 24,000 Hz"),
        (["--to", "a.cf32", "--audio", 1500], "is for I and Q"),
        (["--to", "a.raw", "--format", "ri16"], "needs --audio"),
        (["--device", "hackrf", "--audio", 1500], "an SDR uses I and Q"),
    ],
)
def test_what_cannot_be_sound_is_refused(flags, cause):
    assert cause in cli("tx", "--test-pattern", *flags, status=2).errors
