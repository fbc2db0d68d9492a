"""Labelled decoders, lists of options, constellations and packets in `ber`."""

import collections
import functools
import shutil
import subprocess
import sys
import types
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import norm

import bmpgmdd
from bmpgmdd import Decoder
from bmpgmdd._results.summary import curves_of
from bmpgmdd._simulation import results_file
from bmpgmdd._simulation.constellation import as_constellation
from bmpgmdd._simulation.link import MODULATIONS
from gnuradio import digital
from helpers import ROOT, cli, cli_json

CODE = "32,26"
APSK = np.r_[np.exp(0.5j * np.pi * (np.arange(4) + 0.5)), 2.7 * np.exp(np.arange(12) * 0.5236j)]


def counts(points):
    return [(p.frames, p.bit_errors, p.total_iterations, p.channel_errors) for p in points]


class Plain:
    def decode(self, llr):
        return np.array([Decoder(CODE, "ibdd").decode_packet(each).bits for each in llr])


def test_a_labelled_decoder_counts_as_its_options_do():
    decoders = {"TPD": Decoder(CODE, "tpd", 2, test_bits=3), "a, b": Decoder(CODE, tail=0)}
    labelled = bmpgmdd.ber(CODE, decoders, 3)
    named = bmpgmdd.ber(CODE, "tpd", 3, iterations=2, test_bits=3)
    named += bmpgmdd.ber(CODE, "bmp-gmdd", 3, tail=0)
    assert counts(labelled) == counts(named)
    assert [(p.algorithm, p.decoder) for p in labelled] == [("TPD", "tpd"), ("a, b", "bmp-gmdd")]
    assert list(curves_of(labelled)) == list(decoders)


def test_each_decoder_runs_on_its_own_code_and_a_name_on_all():
    decoders = {"short": Decoder("16,11"), "long": Decoder(CODE), "plain": "ibdd"}
    points = bmpgmdd.ber(["16,11", CODE], decoders, 3, max_frames=5)
    expected = [("16,11", "short"), ("16,11", "plain"), (CODE, "long"), (CODE, "plain")]
    assert [(point.code, point.algorithm) for point in points] == expected


@pytest.mark.parametrize(
    "sweep",
    [
        {"algorithms": {"1.5": Decoder(CODE, "tpd", 2), "b": Decoder(CODE, weights=[2] * 8)}},
        {"algorithms": ["tpd", "bmp-gmdd"], "iterations": [2, 4], "test_bits": range(2, 4)},
        {"algorithms": {"mine": "bmp-gmdd"}, "iterations": [2, 4]},
        {"algorithms": "ibdd", "modulation": APSK, "channel": "rayleigh"},
        {"algorithms": "ibdd", "modulation": digital.constellation_16qam()},
        {"algorithms": "tpd", "modulation": "8psk"},
        {"algorithms": {"mine": Plain(), "ours": "ibdd"}, "packet_bytes": 100},
    ],
)
def test_a_sweep_resumes_from_its_file(sweep):
    run = functools.partial(bmpgmdd.ber, CODE, ebn0_db=[2, 3], **sweep)
    run(max_frames=7, output="out.csv")
    started = []
    resumed = run(max_frames=30, output="out.csv", progress=lambda p: started.append(p.frames))
    assert min(started) == 7 and resumed == run(max_frames=30) == results_file.read(Path("out.csv"))
    assert len(cli_json("ber", "--from", "out.csv")["summary"]) == len(resumed) / 2


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"algorithms": {"a": Decoder(CODE, "tpd", 3)}}, "with iterations 10, and .* 3"),
        ({"algorithms": {"a": Decoder(CODE, "tpd", llr_scale=1)}}, "with llr_scale auto"),
        ({"algorithms": {"a": "bmp-chase"}}, "another decoder under the name 'a'"),
        ({"algorithms": {"a": Plain()}}, "another decoder under the name 'a'"),
        ({"modulation": APSK[::-1]}, "modulation 16 points"),
        ({"packet_bytes": 21}, "packet_bytes 20, and this run has 21"),
    ],
)
def test_other_settings_never_add_to_a_file(change, cause):
    settings = {"algorithms": {"a": "tpd"}, "modulation": APSK, "packet_bytes": 20}
    run = functools.partial(bmpgmdd.ber, CODE, ebn0_db=3, max_frames=2, output="out.csv")
    run(**settings)
    with pytest.raises(ValueError, match=cause):
        run(**settings | change)


def test_a_decoder_object_never_takes_the_weights_of_a_file():
    run = functools.partial(bmpgmdd.ber, CODE, ebn0_db=3, max_frames=2, output="out.csv")
    run({"a": Decoder(CODE, weights=[1] * 8)})
    with pytest.raises(ValueError, match="with weights"):
        run({"a": Decoder(CODE)})


def test_a_decoder_without_a_label_is_the_curve_of_its_name():
    run = functools.partial(bmpgmdd.ber, CODE, max_frames=2, output="out.csv")
    run(Decoder(CODE, "tpd", llr_scale=1 / 3), 3)
    Path("out.csv").write_text(
        Path("out.csv").read_text().replace("3" * 12, "3" * 16)
    )  # as 1.2.0 did
    assert list(curves_of(run("tpd", [3, 4], llr_scale=1 / 3))) == ["tpd"]


def test_the_command_picks_a_label_with_a_comma_from_a_file():
    bmpgmdd.ber(CODE, {"Chase, 3": "tpd", "b": "ibdd"}, 3, max_frames=2, output="out.csv")
    shown = cli_json("ber", "--from", "out.csv", "--algorithm", "Chase, 3")
    assert [point["algorithm"] for point in shown["points"]] == ["Chase, 3"]
    assert "--iterations has no effect" in cli("ber", "--from", "out.csv", "--iterations", 2).errors


def test_the_command_sweeps_and_adds_values_to_a_file():
    run = ["ber", "--code", CODE, "--algorithm", "ibdd", "tpd", "--ebn0", 3, "-o", "out.csv"]
    cli(*run, "--max-frames", 9)
    shown = cli_json(*run, "--max-frames", 5, "--iterations", 1, 10, "--test-bits", 2, 5)
    frames = {
        e["curve"]: p["frames"] for e, p in zip(shown["summary"], shown["points"], strict=True)
    }
    assert len(frames) == 6 and frames["tpd, 10 iterations, 2 test bits"] == 5
    assert frames["ibdd, 10 iterations"] == frames["tpd, 10 iterations, 5 test bits"] == 9
    assert (
        "iterations 1 and 10, and this run has 3" in cli(*run, "--iterations", 3, status=2).errors
    )


def test_points_at_any_scale_are_the_modulation_that_has_them():
    named, given = (
        bmpgmdd.ber(CODE, "tpd", 5, modulation=each, frame_errors=10**4, max_frames=500)[0]
        for each in ("16qam", 7 * np.array(MODULATIONS["16qam"].points))
    )
    assert given.channel_errors == pytest.approx(named.channel_errors, abs=3)
    assert given.frame_errors == pytest.approx(named.frame_errors, abs=5)


@pytest.mark.parametrize("name", ["qpsk", "16qam", "64qam"])
@pytest.mark.parametrize("channel", ["awgn", "rayleigh"])
def test_the_theory_of_any_constellation_agrees_with_that_of_square_qam(name, channel):
    square, general = MODULATIONS[name], as_constellation(MODULATIONS[name].points)
    for ebn0_db in (0, 8, 14):
        rates = [each.uncoded_ber(ebn0_db, 1, channel) for each in (general, square)]
        assert rates[0] == pytest.approx(rates[1], rel=0.005)
    limits = [each.shannon_limits_db(0.8, channel) for each in (general, square)]
    assert limits[0] == pytest.approx(limits[1], abs=0.01)


def test_8psk_is_gray_labelled():
    nearest = 2 / 3 * norm.sf((6 * 10**1.2) ** 0.5 * np.sin(np.pi / 8))
    assert MODULATIONS["8psk"].uncoded_ber(12) == pytest.approx(nearest, rel=0.001)


def test_packets_have_their_own_rate_and_reach_every_kind_of_decoder_and_channel():
    rate = 800 / len(bmpgmdd.ProductCode(CODE).encode_packet(bytes(100)))

    def gaussian(bits, ebn0_db, rng):
        return rng.normal(2 * bits - 1, (2 * rate * 10 ** (ebn0_db / 10)) ** -0.5)

    run = functools.partial(bmpgmdd.ber, CODE, ebn0_db=4.5, packet_bytes=100, frame_errors=200)
    mine, ours = run({"mine": Plain(), "ours": "ibdd"})
    (own_channel,) = run("ibdd", channel=gaussian)
    assert (mine.frames, mine.bit_errors) == (ours.frames, ours.bit_errors)
    assert ours.ber == ours.bit_errors / ours.frames / 800
    assert own_channel.fer == pytest.approx(ours.fer, rel=0.3)
    for point in (mine, ours, own_channel):
        assert point.channel_ber == pytest.approx(norm.sf((2 * rate * 10**0.45) ** 0.5), rel=0.03)


@pytest.mark.parametrize(
    ("algorithms", "options", "cause"),
    [
        ({"a": Decoder("16,11")}, {}, "'a' is for the code 16,11"),
        ({"ibdd": Decoder(CODE, "tpd")}, {}, "name of another algorithm"),
        ({3: "tpd"}, {}, "label must be a string"),
        ([Decoder(CODE), Decoder(CODE, tail=0)], {}, "Pass `algorithms` as a dict"),
        ({"a": Decoder(CODE, positive_bit=0)}, {}, "positive_bit"),
        ({"a": Decoder(CODE)}, {"iterations": 3}, "iterations is an option"),
        ("tpd", {"iterations": []}, "iterations needs at least one"),
        ("tpd", {"modulation": [1, 2, 3]}, "modulation needs 2, 4, 8"),
        ("tpd", {"modulation": [1, 1j, -1, 1]}, "modulation has the same point"),
        ("tpd", {"modulation": [1, np.nan]}, "modulation must be finite"),
        ("tpd", {"modulation": [[1, -1]]}, "modulation must be a name"),
        ("tpd", {"packet_bytes": 0}, "packet_bytes must be from 1"),
        ("tpd", {"packet_bytes": 9, "flowgraph": True}, "Omit --packet-bytes"),
        ("ideal-ibdd", {"packet_bytes": 9}, "Omit --packet-bytes"),
    ],
)
def test_what_cannot_work_is_refused(algorithms, options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        bmpgmdd.ber(CODE, algorithms, 4, **options)


def noisy(bits, ebn0_db, rng, deviation=0.5):
    return rng.normal(2 * bits - 1, np.ravel(deviation)[-1])


def with_global(value):
    return eval("lambda *given: noisy(*given, DEVIATION)", {"noisy": noisy, "DEVIATION": value})


def with_module(value):
    settings = types.ModuleType("settings")
    settings.deviation = value
    return eval("lambda *given: noisy(*given, s.deviation)", {"noisy": noisy, "s": settings})


def with_nested_module_in_a_closure(value):
    package = types.ModuleType("package")
    package.inner = types.ModuleType("inner")
    package.inner.deviation, package.inner.package = value, package
    return lambda *given: noisy(*given, package.inner.deviation)


def with_dict_subclass(value):
    settings = type("Settings", (dict,), {})()
    settings.deviation = value
    return lambda *given: noisy(*given, settings.deviation)


def with_default_factory(value):
    settings = collections.defaultdict(lambda: value)
    return lambda *given: noisy(*given, settings.default_factory())


def with_ufunc(value):
    limiter = {0.5: np.tanh, 0.6: np.arctan}.get(value, np.sign)
    return lambda *given: limiter(noisy(*given))


def with_class_attribute(value):
    return type("Noisy", (Named,), {"deviation": value, "__init__": lambda self: None})()


class Named:
    name = "named"

    def __init__(self, deviation):
        self.deviation = deviation

    def __call__(self, *given):
        return noisy(*given, self.deviation)


@pytest.mark.parametrize(
    "make",
    [
        lambda value: lambda *given: noisy(*given, value),
        lambda value: lambda *given, deviation=value: noisy(*given, deviation),
        lambda value: functools.partial(noisy, deviation=np.r_[np.zeros(5000), value]),
        lambda value: (lambda inner: lambda *given: inner(*given))(Named({"a": [value]}["a"])),
        lambda value: Named(value).__call__,
        Named,
        with_global,
        with_module,
        with_class_attribute,
        with_nested_module_in_a_closure,
        with_dict_subclass,
        with_default_factory,
        with_ufunc,
    ],
)
def test_channels_that_differ_in_a_captured_value_never_share_counts(make):
    run = functools.partial(bmpgmdd.ber, CODE, "ibdd", 4, output="out.csv")
    first = run(channel=make(0.5), max_frames=5)
    assert run(channel=make(0.5), max_frames=3) == first
    with pytest.raises(ValueError, match="another channel with the name"):
        run(channel=make(0.5000001))
    assert len(curves_of(first + run(channel=make(0.6), max_frames=5, overwrite=True))) == 2


def test_a_channel_resumes_after_it_has_counted_its_calls():
    calls = []

    def counting(*given):
        calls.append(1)
        return noisy(*given)

    run = functools.partial(bmpgmdd.ber, CODE, "ibdd", 4, channel=counting, output="out.csv")
    first = run(max_frames=5)
    with pytest.raises(ValueError, match="no Eb/N0"):
        bmpgmdd.threshold(CODE, "ibdd", 0.99, channel=counting)
    assert run(max_frames=3) == first


def test_a_channel_can_say_which_of_its_values_count():
    channel = Named(0.5)
    channel.bmpgmdd_settings = {"deviation": 0.5}
    run = functools.partial(bmpgmdd.ber, CODE, "ibdd", 4, channel=channel, output="out.csv")
    first = run(max_frames=5)
    channel.cache = [1, 2]
    assert run(max_frames=3) == first
    channel.bmpgmdd_settings["deviation"] = 0.6
    with pytest.raises(ValueError, match="another channel"):
        run()


def test_a_channel_resumes_in_another_process():
    script = """
import logging, threading
import numpy as np, scipy.stats, bmpgmdd
from gnuradio import digital
kept = [{"a", "b", "c"}, threading.Lock(), scipy.stats.norm(0, 0.5), bmpgmdd.Decoder("8,4"),
        digital.constellation_qpsk(), logging.getLogger(), np.random.default_rng(), np.sqrt]
kept.append(kept)
def channel(bits, ebn0_db, rng):
    return 2 * bits - 1 + kept[2].rvs(bits.shape, random_state=rng)
bmpgmdd.ber("8,4", "ibdd", 4, channel=channel, max_frames=3, output="out.csv")
"""
    for _ in range(2):
        subprocess.run([sys.executable, "-c", script], check=True)


def test_a_users_channel_resumes_from_a_file_that_has_no_checksum():
    shutil.copy(ROOT / "tests/releases/1.2.0/files/results-own-v3.csv", "old.csv")
    (old,) = results_file.read(Path("old.csv"))
    channel, decoder = Named(0.5), types.SimpleNamespace(decode=Decoder(old.code).decode)
    channel.name = old.channel
    run = functools.partial(bmpgmdd.ber, old.code, {old.algorithm: decoder}, old.ebn0_db)
    limits = {"frame_errors": 10**6, "max_frames": old.frames + 1, "seed": old.seed}
    (point,) = run(channel=channel, output="old.csv", **limits)
    assert point.channel_errors > old.channel_errors and point.frames == old.frames + 1
    channel.deviation = 0.6
    with pytest.raises(ValueError, match="another channel"):
        run(channel=channel, output="old.csv", **limits)
