"""A user's own channel and decoder in `ber`."""

import functools
import threading
import time
from dataclasses import astuple, dataclass
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import norm

import bmpgmdd
from bmpgmdd._simulation import results_file
from helpers import cli_json, megabytes_grown, variance_at

CODE = "32,26"


def gaussian(bits, ebn0_db, rng, gain=1):
    variance = variance_at(CODE, ebn0_db)
    return gain * 2 / variance * (2 * bits - 1 + rng.normal(0, variance**0.5, bits.shape))


@dataclass
class Mine:
    """A user's decoder, which runs iBDD unless a test replaces `decode`."""

    name: str = "Mine, v1.2"

    def decode(self, llr):
        return bmpgmdd.Decoder(CODE, "ibdd").decode(llr)


def errors_of(point):
    return point.frames, point.bit_errors, point.bit_errors_squared, point.channel_errors


@pytest.mark.parametrize("channel", ["awgn", "bsc", "rayleigh", gaussian])
def test_a_users_decoder_gets_the_frames_that_ours_get(channel):
    mine, ours = bmpgmdd.ber(CODE, [Mine(), "ibdd"], 5, channel=channel)
    assert mine.frame_errors == 100 and errors_of(mine) == errors_of(ours)


def test_a_users_gaussian_channel_gives_the_error_rates_of_ours():
    limits = {"frame_errors": 1000}
    own = bmpgmdd.ber(CODE, ["ideal-ibdd", "bmp-gmdd"], 3.5, channel=gaussian, **limits)
    ours = bmpgmdd.ber(CODE, ["ideal-ibdd", "bmp-gmdd"], 3.5, **limits)
    assert [point.fer for point in own] == pytest.approx([point.fer for point in ours], rel=0.15)
    assert own[0].channel_ber == pytest.approx(norm.sf(variance_at(CODE, 3.5) ** -0.5), rel=0.02)


def test_the_counts_depend_neither_on_the_jobs_nor_on_a_break_but_on_the_seed():
    def run(**options):
        points = bmpgmdd.ber(CODE, [Mine(), "bmp-gmdd"], 3.6, channel=gaussian, **options)
        return list(map(astuple, points))

    run(max_frames=37, output="out.csv")
    assert run(jobs=1) == run(jobs=5) == run(output="out.csv") != run(seed=1)


def test_one_thread_calls_a_decoder_at_a_time_unless_it_is_thread_safe():
    class Counting(Mine):
        inside = most = 0

        def decode(self, llr):
            self.inside += 1
            time.sleep(0.02)
            self.most, self.inside = max(self.most, self.inside), self.inside - 1
            return super().decode(llr)

    plain, safe = Counting(), Counting("safe")
    safe.thread_safe = True
    bmpgmdd.ber(CODE, [plain, safe], 5, max_frames=40, jobs=4)
    assert plain.most == 1 < safe.most


def test_a_slow_channel_is_not_called_anew_for_every_few_frames():
    calls = []

    def slow(bits, ebn0_db, rng):
        calls.append(time.sleep(0.25))
        return gaussian(bits, ebn0_db, rng)

    bmpgmdd.ber(CODE, "ibdd", 9, channel=slow, max_frames=500, jobs=1)
    assert len(calls) <= 4


def test_the_file_keeps_the_names_and_refuses_another_channel():
    def awgn(*arguments):
        return gaussian(*arguments)

    run = functools.partial(bmpgmdd.ber, CODE, [Mine(), "tpd"], [2, 3], max_frames=30)
    points = run(channel=gaussian, output="out.csv", iterations=4)
    assert results_file.read(Path("out.csv")) == points
    assert (points[0].algorithm, points[0].channel) == ("Mine, v1.2", "gaussian")
    others = [awgn, "awgn", functools.partial(gaussian, gain=2), lambda *given: gaussian(*given)]
    for other, name in zip(others, ["awgn .own", "awgn", "gain=2", "lambda"], strict=True):
        with pytest.raises(ValueError, match=f"channel gaussian, and .*{name}"):
            run(channel=other, output="out.csv", iterations=4)

    shown = cli_json("ber", "--from", "out.csv", "--plot", "out.svg", "--axis", "channel-ber")
    assert shown["summary"][0]["net_coding_gain_db"] is None
    assert "Mine, v1.2" in (text := Path("out.svg").read_text()) and "Shannon" not in text


FAULTS = {
    "ZeroDivisionError .*: division by zero": lambda good: 1 / 0,
    r"the shape \(\d+, \d+\), but the shape": lambda good: good[:, 1:],
    "None, but": lambda good: None,
    "NaN": lambda good: np.where(np.arange(good.shape[1]) == 5, np.nan, good),
    "complex": lambda good: good + 0j,
}


@pytest.mark.parametrize("cause", FAULTS)
@pytest.mark.parametrize("part", ["channel", "decoder"])
def test_a_fault_ends_the_run_with_its_name_and_cause_and_the_counts_are_kept(part, cause):
    is_due = threading.Event()

    def spoil(good, by):
        return FAULTS[cause](good) if is_due.is_set() and part == by else good

    def channel(*arguments):
        return spoil(gaussian(*arguments), "channel")

    decoder, seen = Mine("decoder"), []
    decoder.decode = lambda llr: spoil(Mine().decode(llr).bits, "decoder")
    with pytest.raises(ValueError, match=f"the {part} '{part}' .*{cause}"):
        bmpgmdd.ber(
            CODE,
            decoder,
            9,
            channel=channel,
            output="out.csv",
            progress=lambda point: point.frames and (seen.append(point), is_due.set()),
        )
    assert results_file.read(Path("out.csv")) == seen[-1:] != []


@pytest.mark.parametrize(
    ("algorithms", "options", "cause"),
    [
        (Mine("IBDD"), {}, "built-in"),
        (Mine("two\nlines"), {}, "one line"),
        ([Mine(), Mine()], {}, "two decoders"),
        (object(), {}, "object with a `name`"),
        (Mine(), {"iterations": 3}, "iterations is an option of the built-in"),
        (Mine(), {"flowgraph": True}, "not a GNU Radio block"),
        ("ibdd", {"channel": gaussian, "modulation": "qpsk"}, "must do the modulation"),
        ("ibdd", {"channel": lambda bits, *_: bits > 0}, "real and signed"),
        ("ibdd", {"channel": "bsc", "modulation": "16qam"}, "hard-decision BPSK"),
    ],
)
def test_what_cannot_work_is_refused(algorithms, options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        bmpgmdd.ber(CODE, algorithms, 4, **options)


def test_llrs_of_the_papers_sign_get_a_warning(caplog):
    bmpgmdd.ber(CODE, "ibdd", 4, channel=functools.partial(gaussian, gain=-1))
    assert "positive LLR must mean 1" in caplog.text


def test_memory_does_not_grow_with_the_frames():
    script = """
import bmpgmdd
def clean(bits, ebn0_db, rng):
    return 16 * bits - 8
def work():
    bmpgmdd.ber("256,239", "ibdd", 9, channel=clean, max_frames=3000, jobs=2)
"""
    assert megabytes_grown(script) < 40  # The LLRs of all the frames would take 786 MB.
