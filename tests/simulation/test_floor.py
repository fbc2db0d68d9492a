import json
from pathlib import Path

import pytest
from scipy.stats import norm

import bmpgmdd
from bmpgmdd._apps.main import main
from bmpgmdd._simulation.floor.lines import codeword_lines
from bmpgmdd._simulation.floor.run import floors
from bmpgmdd._simulation.point import new_point
from helpers import cli, cli_json, variance_at


def floor_of(code, algorithm, ebn0_db, effort=0.1, jobs=None):
    curve = new_point(code, algorithm, 0, "bpsk", 0, False)
    return floors(curve, [ebn0_db], effort=effort, jobs=jobs)[0]


@pytest.mark.parametrize(
    ("code", "algorithm", "ebn0_db"),
    [("32,26x16,11:interleaved", "ibdd", 7), ("dmr", "tpd", 4.8)],
)
def test_the_estimate_is_within_a_factor_of_two_of_a_simulation(code, algorithm, ebn0_db):
    (simulated,) = bmpgmdd.ber(code, algorithm, ebn0_db, frame_errors=50, max_frames=10**7)
    floor = floor_of(code, algorithm, ebn0_db)
    assert 0.5 < floor.ber.value / simulated.ber < 2 and 0.5 < floor.fer.value / simulated.fer < 2
    assert simulated.fer < 1e-3


def test_far_below_any_simulation_it_is_the_closed_form_whatever_the_jobs():
    """The ideal decoder fails on each 2 × 2 pattern, and a frame has 496² p⁴ of them."""
    one, three = (floor_of("32,26", "ideal-ibdd", 15, 0.03, jobs) for jobs in (1, 3))
    chance = 496**2 * norm.sf(variance_at("32,26", 15) ** -0.5) ** 4
    assert one == three and one.shares[0].pattern == "2 rows × 2 columns"
    assert one.shares[0].chance == pytest.approx(chance, rel=1e-6, abs=0)
    assert one.ber.value == pytest.approx(chance * 4 / 1024, rel=0.2, abs=0)


@pytest.mark.parametrize(("n", "k", "count"), [(32, 26, 1240), (31, 21, 186), (32, 16, 620)])
def test_the_words_of_minimum_weight_are_as_many_as_the_tables_say(n, k, count):
    assert codeword_lines(bmpgmdd.BCH(n, k)).count == pytest.approx(count, rel=0.03)


def test_the_command_gives_the_shares_and_skips_a_point_in_the_waterfall():
    run = ["floor", "--code", "16,11", "--algorithm", "ibdd", "--effort", 0.01, "--ebn0", 2, 8]
    done = cli(*run)
    assert "2 dB is in the waterfall" in done.errors and b"leaves out" in done.stdout
    (point,) = cli_json(*run)["points"]
    assert point["ebn0_db"] == 8 and point["ber_low"] < point["ber"] < point["ber_high"]
    assert sum(each["fer"] for each in point["patterns"]) == pytest.approx(point["fer"])


@pytest.mark.parametrize(
    ("code", "channel", "ebn0_db", "cause"),
    [
        ("32,26:staircase", "awgn", 6, "staircase"),
        ("16,11", "rayleigh", 20, "rayleigh"),
        ("16,11", "awgn", 0, "waterfall"),
        ("16,11", "awgn", 40, "no floor to estimate"),
    ],
)
def test_what_it_cannot_estimate_is_refused(code, channel, ebn0_db, cause):
    with pytest.raises(ValueError, match=cause):
        floors(new_point(code, "ibdd", 0, "bpsk", 0, False, channel), [ebn0_db], effort=0.001)


def test_ber_draws_it_under_the_waterfall(monkeypatch, capsys):
    monkeypatch.setattr("bmpgmdd._simulation.floor.run._SECONDS", 0.2)
    monkeypatch.setattr("signal.signal", lambda *arguments: None)
    run = ["ber", "--code", "8,4", "--algorithm", "ibdd", "--ebn0", "6", "9", "--floor", "--json"]
    assert main([*run, "--plot", "out.svg"]) == 0
    shown = json.loads(capsys.readouterr().out)
    low, high = shown["points"][1]["ber_low"], shown["points"][1]["ber_high"]
    assert low / 2 < shown["floors"][0]["points"][0]["ber"] < high * 2
    assert "estimated floor" in Path("out.svg").read_text()
