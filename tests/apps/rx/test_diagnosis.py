import re
from pathlib import Path

import numpy as np
import pytest

from helpers import cli_json, random_bytes
from radio import impair, transmit

CODE = "128,113"


@pytest.fixture(scope="module")
def sent():
    return transmit(random_bytes(8000), CODE, "qpsk", 8)


def diagnosis(samples, *flags):
    samples.astype(np.complex64).tofile("air.cf32")
    link = ["--code", CODE, "--modulation", "qpsk", "--sps", 8]
    return cli_json("rx", "--from", "air.cf32", *link, *flags, status=1)["diagnosis"]


def noisy(sent, ebn0_db, **options):
    return impair(sent, CODE, "qpsk", ebn0_db, sps=8, **options)


def test_noise_is_no_signal(sent):
    assert diagnosis(noisy(sent, -40), "--plot", "empty.png").startswith("no signal")


@pytest.mark.parametrize(("ebn0_db", "verdict"), [(3.1, "would do"), (1.5, "would not do")])
def test_a_weak_signal_is_named_with_what_it_lacks(sent, ebn0_db, verdict):
    said = diagnosis(noisy(sent, ebn0_db), "--plot", "seen.svg", "--algorithm", "bmp-gmdd")
    assert float(re.search(r"too weak by ([\d.]+)", said)[1]) == pytest.approx(
        3.7 - ebn0_db, abs=0.3
    )
    assert verdict in said and "lost" in Path("seen.svg").read_text()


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


@pytest.mark.parametrize(
    "flags", [["--sps", 5], ["--modulation", "bpsk"], ["--code", "64,57"]], ids=str
)
def test_wrong_settings_are_blamed_only_on_a_strong_signal(sent, flags):
    said = diagnosis(noisy(sent, 15), *flags)
    assert "strong" in said and "not decodable with these settings" in said


def test_a_signal_far_from_the_centre_is_pointed_out(sent):
    said = diagnosis(noisy(sent, 15, offset=2.4))
    assert float(re.search(r"--offset=(\d+)", said)[1]) == pytest.approx(300e3, abs=10e3)
