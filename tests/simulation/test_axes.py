"""The BER before decoding: as a measurement, as a way to pick points, and in the summary."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import norm

import bmpgmdd
from bmpgmdd._apps.ber import plot
from bmpgmdd._apps.common import figures
from bmpgmdd._results import summary
from bmpgmdd._simulation import results_file
from bmpgmdd._simulation.levels import ChannelBer
from helpers import ROOT, cli, cli_json


@pytest.mark.parametrize("link", [{"modulation": "16qam"}, {"channel": "rayleigh"}])
def test_a_channel_ber_picks_the_level_at_which_it_is_measured(link):
    limits = {"frame_errors": 10**6, "max_frames": 2000}
    points = bmpgmdd.ber(["32,26", "32,21"], "ibdd", [ChannelBer(0.03)], **link, **limits)
    assert [point.channel_ber for point in points] == pytest.approx([0.03] * 2, rel=0.02)


def test_the_summary_has_the_threshold_and_the_net_coding_gain():
    run = ["ber", "--code", "64,57", "--algorithm", "ibdd", "--channel", "bsc", "--channel-ber"]
    shown = cli_json(*run, "0.01:0.02:0.005", "--target-ber", 1e-3, "--plot", "out.svg")
    levels = 10 * np.log10(norm.isf([0.01, 0.015, 0.02]) ** 2 / 2 / (57 / 64) ** 2)
    assert sorted(point["ebn0_db"] for point in shown["points"]) == pytest.approx(levels[::-1])
    (entry,) = shown["summary"]
    crossover = norm.sf((2 * (57 / 64) ** 2 * 10 ** (entry["ebn0_db"] / 10)) ** 0.5)
    assert entry["threshold_channel_ber"] == pytest.approx(crossover, rel=0.03)
    assert entry["net_coding_gain_db"] == pytest.approx(6.79 - entry["ebn0_db"], abs=0.001)
    assert "before decoding" in Path("out.svg").read_text()
    assert "below 0.5" in cli(*run, 4, status=2).errors


def test_an_old_point_resumes_and_is_measured_from_then_on():
    # Only a decoder whose revision has not changed since can add to the point.
    old, stored = Path("old.csv"), (ROOT / "tests/releases/1.1.0/files/results-v2.csv").read_text()
    old.write_text(re.sub(r"bmp-gmdd(,dmr,.*,10),2,[^,]*", r"ibdd\1,0,", stored))
    before = results_file.read(old)[-1]
    assert before.channel_ber is None
    names = ("channel", "modulation", "seed", "iterations", "llr_scale")
    options = {name: getattr(before, name) for name in names} | {"frame_errors": 10**6}
    (after,) = bmpgmdd.ber("dmr", "ibdd", 6, output=old, max_frames=before.frames + 500, **options)
    assert after.channel_frames == 500
    assert after.channel_ber == pytest.approx(summary.channel_ber_of(before), rel=0.03)
    assert after.channel_errors in [point.channel_errors for point in results_file.read(old)]


@pytest.mark.parametrize(
    ("axis", "place"), [("ebn0", 4), ("esn0", 4 + 10 * np.log10(2 * 0.25)), ("channel-ber", 0.125)]
)
def test_points_lie_on_the_axis_and_one_with_no_errors_is_a_bound(axis, place, monkeypatch):
    drawn = []
    monkeypatch.setattr(figures, "save", lambda figure, path: drawn.extend(figure.axes))
    (point,) = bmpgmdd.ber("8,4", "ibdd", 4, modulation="qpsk", frame_errors=5)
    point = replace(point, channel_errors=8 * point.frames)
    clean = replace(point, ebn0_db=9, frames=10**6, bit_errors=0, frame_errors=0)
    plot.plot(Path("unused"), {"ibdd": [point, clean]}, axis=axis)
    (axes,) = drawn
    assert axes.lines[0].get_xydata() == pytest.approx(np.array([[place, point.ber]]))
    assert [clean.ber_interval[1]] in [list(line.get_ydata()) for line in axes.lines]
