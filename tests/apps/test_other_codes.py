"""The blocks and the commands accept staircase codes and layouts."""

from pathlib import Path

import numpy as np
import pytest

from flowgraphs import through
from gnuradio import bmpgmdd, fec
from helpers import cli, cli_json, noisy_frames, random_bytes

CODES = ["64,51:staircase=12", "64,51:aff3ct:interleaved:crc32:scrambled"]


@pytest.mark.parametrize("code", CODES)
def test_the_blocks_and_gr_fec_accept_the_code(code):
    info, sent, llrs = noisy_frames(code, 6, 8)
    assert np.array_equal(through(info, bmpgmdd.product_encoder(code))[0], sent.ravel())
    definition = bmpgmdd.fec_decoder(code, passes=1)
    for decoder in (
        bmpgmdd.product_decoder(code, threads=2),
        fec.extended_decoder(definition, None),
    ):
        assert np.array_equal(through(llrs, decoder)[0], info.ravel())


def test_a_scrambled_code_crosses_the_link_in_format_1():
    Path("in").write_bytes(random_bytes(1000))
    cli("tx", "in", "--code", "64,57:scrambled", "--air", 1, "--to", "air.sigmf-data")
    assert cli("rx", "--from", "air.sigmf-data", "-o", "-").stdout == random_bytes(1000)


@pytest.mark.parametrize("code", CODES)
def test_the_commands_accept_the_code(code):
    Path("in").write_bytes(random_bytes(3000))
    assert cli_json("info", "--code", code)["code"] == code
    cli("link", "in", "--code", code, "--ebn0", 6, "-o", "copy")
    cli("tx", "in", "--code", code, "--to", "air.sigmf-data")
    assert (
        cli("rx", "--from", "air.sigmf-data", "-o", "-").stdout
        == Path("copy").read_bytes()
        == random_bytes(3000)
    )

    cli(
        "tune",
        "--code",
        code,
        "--frames",
        10,
        "--ebn0",
        3,
        "--passes",
        2,
        "--algorithm",
        "ibdd-sr",
        "-o",
        "weights.json",
    )
    run = ["ber", "--code", code, "--ebn0", 3, "--algorithm", "all", "-o", "out.csv", "--passes", 2]
    first = cli_json(*run, "--max-frames", 4)["points"]
    assert len(first) == (5 if "staircase" in code else 8)
    assert {point["passes"] for point in first} == {2 if "staircase" in code else 0}
    assert {point["frames"] for point in cli_json(*run, "--max-frames", 6)["points"]} == {6}
