"""Error rates of endless codes."""

import numpy as np
import pytest

import bmpgmdd
from bmpgmdd._simulation.batch import run_batch
from bmpgmdd._simulation.point import Counts, new_point
from bmpgmdd._simulation.segments import segments_of
from helpers import variance_at

CODE = "32,21:staircase:continuous"


def test_the_ends_of_a_segment_are_left_out():
    """At this level, a few blocks at each end of any segment have errors."""
    (point,) = bmpgmdd.ber("ofec:continuous", "auto", 3.86, max_frames=100)
    assert (point.frames, point.bit_errors) == (100, 0)
    assert point.channel_ber == pytest.approx(0.02, rel=0.05)
    assert point.fer_interval == (0, 1)


def test_the_counts_do_not_depend_on_where_the_batches_end():
    point = new_point(CODE, "bmp-gmdd", 3.4, "bpsk", 1, False)
    whole, total = run_batch(point, 0, 700, 10**6).counts, Counts()
    for first, end in zip([0, 5, 6, 300, 521], [5, 6, 300, 521, 700], strict=True):
        total = total.plus(run_batch(point, first, end - first, 10**6).counts)
    assert total == whole and 20 < whole.frame_errors < 600


def test_a_flowgraph_and_a_decoder_of_ones_own_count_the_same():
    class Own(bmpgmdd.Decoder):
        name = "own"

    def counts(algorithm, **how):
        (point,) = bmpgmdd.ber(CODE, algorithm, 3.2, frame_errors=25, llr_scale="auto", **how)
        return point.frames, point.bit_errors, point.bit_errors_squared, point.channel_errors

    assert counts("bmp-gmdd") == counts("bmp-gmdd", flowgraph=True) == counts(Own(CODE))


def test_the_intervals_contain_the_true_rates_although_errors_span_blocks():
    def slow_fades(bits, ebn0_db, rng):
        variance = variance_at(CODE, ebn0_db)
        gains = np.repeat(rng.random(len(bits) // 8 + 1) > 0.04, 8)[: len(bits), None]
        return gains * (2.0 * bits - 1) + rng.normal(0, variance**0.5, bits.shape)

    def point(seed, blocks):
        limits = {"max_frames": blocks, "frame_errors": 10**6, "jobs": 1}
        return bmpgmdd.ber(CODE, "ibdd", 9, channel=slow_fades, seed=seed, **limits)[0]

    truth, points = point(99, 30_000), [point(seed, 400) for seed in range(12)]
    for rate in ("ber", "fer"):
        intervals = [getattr(each, f"{rate}_interval") for each in points]
        assert sum(low <= getattr(truth, rate) <= high for low, high in intervals) >= 11
    # If the blocks failed independently, the rates would scatter far less.
    assert np.var([each.frame_errors for each in points]) > 3 * 400 * truth.fer


def test_a_results_file_resumes_within_a_segment():
    how = {"frame_errors": 10**6, "output": "results.csv"}
    bmpgmdd.ber(CODE, "ibdd", 2, max_frames=300, **how)
    resumed = bmpgmdd.ber(CODE, "ibdd", 2, max_frames=500, **how)
    assert resumed == bmpgmdd.ber(CODE, "ibdd", 2, max_frames=500, frame_errors=10**6)
    assert resumed[0].bit_errors > 0


def test_the_segments_stay_as_stored_results_have_them():
    point = new_point("ofec:continuous", "auto", 4, "bpsk", 0, False)
    segments = list(segments_of(point, range(100_000)))
    assert [each.length for each in segments[14:18]] == [16, 16, 32, 32]
    last = segments[-1]
    assert (last.first, last.first_number, last.blocks) == (98304, 98304 * 1024, 200 + 4096 + 100)


def test_packets_are_refused():
    with pytest.raises(ValueError, match="endless stream"):
        bmpgmdd.ber(CODE, "auto", 3, packet_bytes=10)
