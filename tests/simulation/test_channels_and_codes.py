import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

import bmpgmdd
from bmpgmdd import ProductCode, _core
from bmpgmdd._simulation.frames import source_of
from bmpgmdd._simulation.link import MODULATIONS
from bmpgmdd._simulation.modulation import BPSK
from helpers import ROOT, cli, cli_json, variance_at


@pytest.mark.parametrize("ebn0_db", [-10, 5, 30, 60])
def test_the_uncoded_curve_of_rayleigh_fading_is_the_closed_form(ebn0_db):
    ratio = 10 ** (ebn0_db / 10)
    closed = (1 - (ratio / (1 + ratio)) ** 0.5) / 2
    for name in ("bpsk", "qpsk"):
        assert MODULATIONS[name].uncoded_ber(ebn0_db, 1, "rayleigh") == pytest.approx(closed, 1e-5)


def test_its_capacity_is_that_of_the_llrs_closed_density():
    """True LLRs of BPSK have a two-sided exponential density."""
    limit_db = BPSK.shannon_limits_db(0.5, "rayleigh")["soft"]
    snr = 0.5 * 10 ** (limit_db / 10)
    root = (1 + 1 / snr) ** 0.5

    def equivocation(llr):
        return np.exp((llr - abs(llr) * root) / 2) / (4 * snr * root) * np.logaddexp(0, -llr)

    assert quad(equivocation, -100, 100, points=[0])[0] / np.log(2) == pytest.approx(0.5, abs=1e-5)
    assert limit_db == pytest.approx(1.83, abs=0.01)


@pytest.mark.parametrize("name", MODULATIONS)
def test_simulated_fading_has_that_error_rate_and_true_llrs(name):
    code, modulation = ProductCode("256,239"), MODULATIONS[name]
    variance = modulation.noise_variance(10, code.rate)
    info, llrs = _core.FrameSource(code._code, modulation.points, variance, 1, True).frames(0, 20)
    wrong = ((llrs > 0) != code.encode(info)).mean()
    assert wrong == pytest.approx(modulation.uncoded_ber(10, code.rate, "rayleigh"), rel=0.02)
    assert wrong == pytest.approx(np.exp(-np.logaddexp(0, np.abs(llrs))).mean(), rel=0.02)


@pytest.mark.parametrize("modulation", ["bpsk", "16qam"])
def test_a_flowgraph_sees_the_same_fading(modulation):
    direct, blocks = (
        bmpgmdd.ber(
            "31,26",
            "tpd",
            5,
            channel="rayleigh",
            modulation=modulation,
            max_frames=200,
            flowgraph=flowgraph,
        )[0]
        for flowgraph in (False, True)
    )
    assert direct.frame_errors > 0 and replace(blocks, flowgraph=False) == direct


def test_several_codes_share_a_run_and_a_file_that_a_plot_is_drawn_from():
    common = ["ber", "--ebn0", 2, 3, "--max-frames", 300, "--algorithm", "ibdd", "tpd"]
    codes = ["dmr", "16,11", "15,11@0x19", "9,8x16,11:interleaved"]
    alone = cli_json(*common, "--code", "16,11", "-o", "both.csv")["points"]
    both = cli_json(*common, "--code", *codes, "-o", "both.csv")["points"]
    assert [point["code"] for point in both[::4]] == codes and both[4:8] == alone

    cli(*common, "--code", "dmr", "--channel", "rayleigh", "-o", "faded.csv")
    shown = cli_json("ber", "--from", "both.csv", "faded.csv", "--plot", "all.svg")
    assert len(shown["points"]) == 20 and all(point in shown["points"] for point in both)
    assert "tpd, dmr, rayleigh" in Path("all.svg").read_text()
    assert len(cli_json("ber", "--from", "both.csv", "--code", "DMR")["points"]) == 4
    assert (
        "channel awgn"
        in cli(*common, "--code", "dmr", "--channel", "rayleigh", "-o", "both.csv", status=2).errors
    )
    assert "no such results" in cli("ber", "--from", "both.csv", "--code", "8,4", status=2).errors


def test_a_file_of_version_1_is_gaussian_and_is_not_changed_by_a_plot():
    old = Path(shutil.copy(ROOT / "tests/releases/1.0.0/files/results-v1.csv", "old.csv"))
    before = old.read_bytes()
    points = cli_json("ber", "--from", old, "--plot", "old.png")["points"]
    assert {point["channel"] for point in points} == {"awgn"} and old.read_bytes() == before


def test_the_bsc_is_hard_bpsk_with_true_llrs():
    (soft,), (hard,), (blocks,) = (
        bmpgmdd.ber("32,26", "ibdd", 4, **options)
        for options in ({}, {"channel": "bsc"}, {"channel": "bsc", "flowgraph": True})
    )
    assert replace(hard, channel="awgn") == soft and replace(blocks, flowgraph=False) == hard
    crossover = norm.sf(variance_at("32,26", 4) ** -0.5)
    assert hard.channel_ber == pytest.approx(crossover, rel=0.03)
    llrs = source_of(hard).frames(0, 1)[1]
    assert np.abs(llrs) == pytest.approx(np.log(1 / crossover - 1))
