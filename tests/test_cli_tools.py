"""tune, info and bench."""

import os
from pathlib import Path

import pytest

import bmpgmdd
from bmpgmdd._ber.point import new_point
from bmpgmdd._ber.pool import open_pool
from bmpgmdd._loading import explain_import_errors
from bmpgmdd._tune import density_evolution, monte_carlo
from helpers import cli, cli_json


def test_tune_writes_rising_weights_that_a_decoder_takes():
    result = cli_json(
        "tune", "--code", "32,21", "--frames", 2000, "--iterations", 6, "-o", "weights.json"
    )
    weights = bmpgmdd.Decoder("32,21", iterations=6, weights="weights.json").weights
    assert list(weights) == result["weights"] == sorted(weights)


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
            monte_carlo.measure(pool, start, 500),
            monte_carlo.search(pool, start, 500, lambda _: None),
        )
    assert tuned.bit_errors < poor.bit_errors / 2


def test_density_evolution_finds_the_waterfall_and_good_weights():
    code = bmpgmdd.ProductCode("256,239")
    threshold = density_evolution.threshold_db(code, 8)
    weights, _ = density_evolution.evolve(code, threshold, 8)
    assert 4.5 < threshold < 4.8  # the paper's curve reaches 1e-6 at 4.8 dB
    assert bmpgmdd.ber(code, "ibdd-sr", 4.8, weights=weights, max_frames=1000)[0].fer < 0.01


@pytest.mark.parametrize(
    ("code", "percent"),
    [
        ("255,239", 15.625),
        ("256,239", 21.48),
        ("255,223", 34.375),
        ("511,493", 8.59),
        ("511,475", 18.75),
    ],
)
def test_data_flow_is_the_papers(code, percent):
    # The paper counts d = 5 and 9 at the lengths 256 and 512, one more than the plain codes have.
    n = bmpgmdd.ProductCode(code).rows.n
    ours = cli_json("info", "--code", code)["extra_data_flow_percent"]["bmp-gmdd"]
    assert ours * n / (n + n % 2) == pytest.approx(percent, abs=0.005)


def test_info_gives_the_limits_and_the_installation():
    info = cli_json("info", env={**os.environ, "BMPGMDD_SIMD": bmpgmdd._core.simd_targets()[-1]})
    assert info["shannon_limit_db"] == pytest.approx({"hard": 4.045, "soft": 2.801}, abs=0.001)
    assert info["extra_data_flow_percent"]["bmp-chase"] == 1.5625
    assert (info["simd_target"], info["grc_finds_blocks"]) == (info["simd_targets"][-1], True)
    assert (
        "export GRC_BLOCKS_PATH="
        in cli("info", env={**os.environ, "GRC_BLOCKS_PATH": ""}).stdout.decode()
    )


def test_bench_gives_each_case_as_a_ratio_to_its_peer():
    cases = {
        case["case"]: case for case in cli_json("bench", "--rounds", 1, "--megabytes", 0.5)["cases"]
    }
    ours, theirs = cases["bmp-gmdd"], cases["fec.cc_decoder"]
    assert ours["ratio"]["median"] == pytest.approx(
        ours["mbps"]["median"] / theirs["mbps"]["median"]
    )


@pytest.mark.parametrize(
    ("error", "built", "cure"),
    [
        ('generic_type: type "x" referenced unknown base type "gr::block"', "", "pybind11-dev"),
        ("No module", "_core.cpython-39-x86_64-linux-gnu.so", "built for another Python"),
        ("No module", "", "./run"),
    ],
)
def test_a_module_that_does_not_load_gives_the_cure(tmp_path, error, built, cure):
    (tmp_path / built).touch()
    with (
        pytest.raises(ImportError, match=cure),
        explain_import_errors(str(tmp_path / "__init__.py"), "_core"),
    ):
        raise ImportError(error)
