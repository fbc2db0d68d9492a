import csv
import signal
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import norm

import bmpgmdd
from bmpgmdd._results import summary
from bmpgmdd._simulation import results_file
from bmpgmdd._simulation.link import MODULATIONS
from flowgraphs import wait_until
from helpers import cli, cli_json, command, frames_lost, noisy_frames

SMALL = ("64,57", ["ibdd", "bmp-gmdd"], [3.8, 4.4])


def test_the_counts_do_not_depend_on_the_jobs_but_on_the_seed():
    one, three, other = (
        bmpgmdd.ber(*SMALL, jobs=jobs, seed=seed) for jobs, seed in ((1, 4), (3, 4), (1, 5))
    )
    assert one == three
    assert [point.frame_errors for point in one] == [100] * 4
    assert [point.bit_errors for point in one] != [point.bit_errors for point in other]


def test_the_simulation_agrees_with_one_on_numpys_noise():
    info, _, llrs = noisy_frames("64,57", 3.8, 3000)
    (point,) = bmpgmdd.ber("64,57", "bmp-gmdd", 3.8, frame_errors=3000)
    assert point.fer == pytest.approx(
        frames_lost(bmpgmdd.Decoder("64,57").decode(llrs), info) / 3000, rel=0.15
    )


@pytest.mark.parametrize("modulation", MODULATIONS)
def test_a_flowgraph_agrees_and_hopeless_frames_keep_the_channels_error_rate(modulation):
    level = 7 if modulation == "16qam" else 3.5
    (direct,), (blocks,) = (
        bmpgmdd.ber(
            "63,51", "bmp-gmdd", level, modulation=modulation, frame_errors=20, flowgraph=choice
        )
        for choice in (False, True)
    )
    assert replace(blocks, flowgraph=False) == direct
    assert blocks.channel_errors == direct.channel_errors
    (hopeless,) = bmpgmdd.ber("256,199", "ibdd", 0, modulation=modulation, frame_errors=20)
    assert hopeless.ber == pytest.approx(
        MODULATIONS[modulation].uncoded_ber(0, (199 / 256) ** 2), rel=0.02
    )


def test_uncoded_curves_and_shannon_limits_are_the_textbooks():
    assert MODULATIONS["qpsk"].uncoded_ber(9.588) == pytest.approx(1e-5, rel=0.01)
    assert MODULATIONS["16qam"].uncoded_ber(12) == pytest.approx(
        0.75 * norm.sf((0.8 * 10**1.2) ** 0.5), rel=1e-3
    )
    assert MODULATIONS["bpsk"].shannon_limits_db(0.5)["soft"] == pytest.approx(0.187, abs=0.001)
    assert MODULATIONS["qpsk"].shannon_limits_db(0.5)["hard"] == pytest.approx(1.772, abs=0.001)


def test_the_interval_of_the_ber_allows_for_bursts():
    (truth,) = bmpgmdd.ber(
        "32,26", "bmp-gmdd", 3.6, frame_errors=10**6, max_frames=200_000, seed=999
    )
    runs = [
        bmpgmdd.ber("32,26", "bmp-gmdd", 3.6, max_frames=400, seed=seed, jobs=1)[0]
        for seed in range(100)
    ]
    intervals = np.array([point.ber_interval for point in runs])
    assert np.mean((intervals[:, 0] < truth.ber) & (truth.ber < intervals[:, 1])) >= 0.9
    assert np.median(intervals[:, 1] - intervals[:, 0]) < 6 * np.std([point.ber for point in runs])


@pytest.mark.parametrize("level", [4, np.float32(4), np.array(4), np.full((1, 1), 4), iter([4, 4])])
def test_one_level_can_be_given_in_any_form(level):
    assert [point.ebn0_db for point in bmpgmdd.ber("16,11", "ibdd", level, max_frames=1)] == [4]


def test_the_crossing_is_interpolated_in_the_logarithm():
    (point,) = bmpgmdd.ber("8,4", "ibdd", 0, max_frames=1)
    curve = [
        replace(point, ebn0_db=db, frames=10**6, bit_errors=errors)
        for db, errors in ((4, 1600), (5, 16), (6, 0))
    ]
    assert summary.crossing(curve, 1e-5) == pytest.approx(4.5)
    assert summary.crossing(curve, 1e-7) is None


def test_the_command_writes_a_table_a_csv_file_and_a_plot():
    arguments = [
        "--code",
        "64,57",
        "--algorithm",
        "ibdd,bmp-gmdd",
        "--ebn0",
        "3.5:5.5:0.5",
        "9",
        "--max-frames",
        "2e3",
        "--target-ber",
        "1e-4",
    ]
    text = cli("ber", *arguments, "-o", "out.csv", "--plot", "out.png").stdout.decode()
    header, *rows = csv.reader(Path("out.csv").read_text().splitlines())
    assert header[:8] == [
        "algorithm",
        "code",
        "ebn0_db",
        "frames",
        "bit_errors",
        "frame_errors",
        "ber",
        "fer",
    ]
    assert len(rows) == 12
    assert "<1.8e-03" in text  # 3.69 / 2000
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")
    ibdd, gmdd = cli_json("ber", *arguments, "-o", "out.csv")["summary"]
    assert gmdd["gain_over_ibdd_db"] == pytest.approx(ibdd["ebn0_db"] - gmdd["ebn0_db"])
    assert 0.5 < gmdd["gain_over_ibdd_db"] < 1.5


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_resumes_from_what_was_done(stop):
    arguments = [
        "ber",
        "--code",
        "32,26",
        "--ebn0",
        "4",
        "--frame-errors",
        "1e9",
        "--jobs",
        1,
        "-o",
        "out.csv",
        "--max-frames",
    ]
    process = subprocess.Popen(command(*arguments, "1e9"), stderr=subprocess.PIPE)
    wait_until(Path("out.csv").exists)
    process.send_signal(stop)
    assert b"Traceback" not in process.communicate()[1]
    total = results_file.read(Path("out.csv"))[0].frames + 5000
    seen = []
    resumed = bmpgmdd.ber(
        "32,26",
        "bmp-gmdd",
        4,
        frame_errors=10**9,
        max_frames=total,
        output="out.csv",
        progress=seen.append,
    )
    assert seen[0].frames == total - 5000
    assert (
        resumed
        == results_file.read(Path("out.csv"))
        == bmpgmdd.ber("32,26", "bmp-gmdd", 4, frame_errors=10**9, max_frames=total)
    )


def test_a_file_from_other_settings_is_neither_mixed_in_nor_overwritten():
    bmpgmdd.ber(*SMALL, max_frames=10, output="out.csv")
    before = Path("out.csv").read_text()
    for change in ({"seed": 1}, {"iterations": 5}, {"modulation": "qpsk"}, {"weights": [5] * 8}):
        with pytest.raises(ValueError, match=next(iter(change))):
            bmpgmdd.ber(*SMALL, output="out.csv", **change)
    assert Path("out.csv").read_text() == before
    bmpgmdd.ber("64,57", "tpd", 3, max_frames=10, output="out.csv")
    assert len(results_file.read(Path("out.csv"))) == 5
    bmpgmdd.ber("32,26", "tpd", 3, max_frames=10, output="out.csv", overwrite=True)
    assert len(results_file.read(Path("out.csv"))) == 1


@pytest.mark.parametrize(
    ("levels", "cause"),
    [
        ("5:4:0.1", "empty"),
        ("0:9:1e-9", "more than 1000"),
        ("4:5", "FIRST:LAST:STEP"),
        ("1e9", "from -30"),
    ],
)
def test_wrong_levels_are_refused(levels, cause):
    assert cause in cli("ber", "--ebn0", levels, status=2).errors


def test_a_file_resumes_with_its_own_weights_when_the_defaults_have_changed():
    then = {"weights": [4] * 8, "frame_errors": 10**6}
    bmpgmdd.ber("64,57", "bmp-gmdd", 4, max_frames=50, output="out.csv", **then)
    resumed = bmpgmdd.ber(
        "64,57", "bmp-gmdd", [4, 5], max_frames=99, output="out.csv", frame_errors=10**6
    )
    assert resumed == bmpgmdd.ber("64,57", "bmp-gmdd", [4, 5], max_frames=99, **then)
