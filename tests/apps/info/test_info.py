import os

import pytest

import bmpgmdd
from helpers import cli, cli_json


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


def test_info_gives_a_frame_of_the_link_as_the_format_defines_it():
    link = cli_json("info", "--code", "64,57")["link"]
    # 11 bytes of header and 4 of CRC; a preamble of 128 symbols, and a pilot for each 31 others.
    payload, symbols = 57 * 57 // 8 - 15, 128 + 32 * -(-4096 // 31)
    assert (link["payload_bytes"], link["frame_symbols"]["bpsk"]) == (payload, symbols)
    assert link["overhead_percent"]["bpsk"] == pytest.approx(100 - 800 * payload / symbols)


def test_info_gives_the_synchronisers_limit_for_the_codes_rate():
    limits = cli_json("info", "--code", "32,16")["link"]["least_ebn0_db"]
    assert limits == pytest.approx({"bpsk": 6.02, "qpsk": 3.01}, abs=0.01)


def test_it_names_the_other_codes_of_a_components_size():
    assert cli_json("info", "--code", "63,56@0x67x256,239")["same_size"] == {
        "63,56@0x67": ["64,57-1", "127,120-64"]
    }
    assert b"64,57-1 is extended BCH, shortened" in cli("info", "--code", "63,56").stdout
