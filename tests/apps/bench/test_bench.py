import numpy as np
import pytest

from bmpgmdd._apps.bench import cases, checks, flowgraphs, run
from gnuradio.bmpgmdd import product_decoder
from helpers import cli_json, megabytes_grown


def test_bench_gives_each_case_as_a_ratio_to_its_peer():
    results = cli_json("bench", "--rounds", 1, "--megabytes", 0.5)["cases"]
    named = {case["case"]: case for case in results}
    ours, theirs = named["bmp-gmdd, in a flowgraph"], named["fec.cc_decoder"]
    assert ours["ratio"]["median"] == pytest.approx(
        ours["mbps"]["median"] / theirs["mbps"]["median"]
    )


def test_a_chosen_case_brings_the_peers_that_its_ratio_needs():
    results = cli_json("bench", "--rounds", 1, "--megabytes", 0.5, "--case", "chain, qpsk")["cases"]
    assert [case["case"] for case in results] == [
        "fec.cc_decoder",
        "bmp-gmdd",
        "chain, QPSK, variance given",
        "chain, QPSK, variance estimated",
    ]


def test_a_ratio_is_that_of_the_rates_beside_it():
    ours, theirs = iter([1e6, 2e6, 9e6]), iter([1e6, 4e6, 1e6])
    suite = [cases.Case("peer", None, theirs.__next__), cases.Case("ours", "peer", ours.__next__)]
    ratio = run.measure(suite, 3, lambda *_: None)[1]["ratio"]
    assert ratio == {"median": 2, "least": 0.5, "most": 9}


def test_every_case_fails_when_its_output_is_wrong(monkeypatch):
    """The output of each case is corrupted before it reaches the check."""
    for name, spoil in {
        "decoded": lambda got, *rest: (np.roll(got, 1), *rest),
        "same": lambda got, *rest: (np.roll(got, 1), *rest),
        "true_llrs": lambda got, *rest: (2 * got, *rest),
        "few_frame_errors": lambda errors, frames: (errors + frames, frames),
    }.items():
        check = getattr(checks, name)
        monkeypatch.setattr(checks, name, lambda *given, c=check, s=spoil: c(*s(*given)))
    suite = cases.Suite(1, 0)
    # One frame of this peer takes seconds.
    for case in [c for c in suite.standard() if c.name != "fec.tpc_decoder, 255,247"]:
        with pytest.raises(checks.WrongOutputError, match=case.name):
            run.measure([case], 1, lambda *_: None)


def test_a_block_that_does_not_decode_fails_its_case():
    sent, soft = cases.Suite(1, 0)._frames()
    with pytest.raises(checks.WrongOutputError, match="8 of 8 frames have errors"):
        flowgraphs.decoding(soft, 2, sent, product_decoder(algorithm="ibdd"))


def test_memory_stays_flat_over_many_packets():
    script = """
import time, numpy as np
from gnuradio import blocks, bmpgmdd, gr
graph, decoder = gr.top_block(), bmpgmdd.product_decoder("8,4", length_tag="packet_len")
values = bmpgmdd._blocks.replay(np.full(48, -1, np.float32).tobytes(), 4, 48 * 10**9, 48)
graph.connect(values, bmpgmdd.llr_ff(length_tag="packet_len"), decoder, blocks.null_sink(1))
def run_until(packets):
    while decoder.frames() < packets:
        time.sleep(0.01)
def work():
    run_until(400_000)
    graph.stop()
    graph.wait()
graph.start()
run_until(150_000)
"""
    assert megabytes_grown(script) < 40
