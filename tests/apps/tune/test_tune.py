import re
from pathlib import Path

import bmpgmdd
from bmpgmdd._apps.tune import density_evolution, monte_carlo
from bmpgmdd._simulation.point import new_point
from bmpgmdd._simulation.pool import open_pool
from helpers import cli, cli_json


def test_tune_writes_rising_weights_that_a_decoder_takes():
    result = cli_json(
        "tune", "--code", "32,21", "--frames", 2000, "--iterations", 6, "-o", "weights.json"
    )
    weights = bmpgmdd.Decoder("32,21", iterations=6, weights="weights.json").weights
    assert list(weights) == result["weights"] == sorted(weights)


def test_tune_prints_the_threshold_of_density_evolution_where_that_applies():
    run = ["tune", "--frames", 4, "--ebn0", 5]
    assert re.search(
        r"threshold +4\.[567]\d dB", cli(*run, "--algorithm", "ibdd-sr").stdout.decode()
    )
    assert cli_json(*run, "--code", "16,11")["threshold_db"] is None


def test_a_dash_sends_the_file_to_standard_output():
    Path("weights").write_bytes(cli("tune", "--code", "16,11", "--frames", 50, "-o", "-").stdout)
    point = ["ber", "--code", "16,11", "--weights", "weights", "--ebn0", 3, "-o"]
    cli(*point, "results.csv")
    assert cli(*point, "-").stdout == Path("results.csv").read_bytes()
    assert not Path("-").exists()


def test_the_search_recovers_from_poor_weights():
    start = new_point("64,51", "bmp-gmdd", 3.5, "bpsk", 0, False, weights=[1] * 8)
    with open_pool(1) as pool:
        poor, tuned = (
            pool.measure(start, 500),
            monte_carlo.search(pool, start, 500, lambda _: None),
        )
    assert tuned.bit_errors < poor.bit_errors / 2


def test_density_evolution_finds_the_waterfall_and_good_weights():
    code = bmpgmdd.ProductCode("256,239")
    threshold = density_evolution.threshold_db(code, 8)
    weights, _ = density_evolution.evolve(code, threshold, 8)
    assert 4.5 < threshold < 4.8  # the paper's curve reaches 1e-6 at 4.8 dB
    assert bmpgmdd.ber(code, "ibdd-sr", 4.8, weights=weights, max_frames=1000)[0].fer < 0.01
