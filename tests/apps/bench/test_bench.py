import pytest

from helpers import cli_json


def test_bench_gives_each_case_as_a_ratio_to_its_peer():
    cases = {
        case["case"]: case for case in cli_json("bench", "--rounds", 1, "--megabytes", 0.5)["cases"]
    }
    ours, theirs = cases["bmp-gmdd"], cases["fec.cc_decoder"]
    assert ours["ratio"]["median"] == pytest.approx(
        ours["mbps"]["median"] / theirs["mbps"]["median"]
    )


def test_a_chosen_case_brings_the_peers_that_its_ratio_needs():
    cases = cli_json("bench", "--rounds", 1, "--megabytes", 0.5, "--case", "chain, qpsk")["cases"]
    assert [case["case"] for case in cases] == [
        "fec.cc_decoder",
        "bmp-gmdd",
        "chain, QPSK, variance given",
        "chain, QPSK, variance estimated",
    ]
