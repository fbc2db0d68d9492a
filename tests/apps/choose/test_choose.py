import json
from pathlib import Path

import numpy as np
import pytest

import bmpgmdd
from bmpgmdd._apps.choose import candidates, ranking
from bmpgmdd._apps.main import main
from gnuradio import bmpgmdd as blocks


@pytest.fixture
def choose(monkeypatch, capsys):
    """Returns a function that runs the command with a tenth of the usual frames."""
    monkeypatch.setattr(ranking, "FIRST_ROUND_BITS", 5e5)
    monkeypatch.setattr(ranking, "LATER_ROUNDS", ((ranking.CHOICES, 1e7),))
    monkeypatch.setattr("signal.signal", lambda *_: None)

    def run(flags, status=0):
        assert main(["choose", "--json", *flags.split()]) == status
        out, errors = capsys.readouterr()
        return json.loads(out or "{}") | {"errors": errors}

    return run


def test_the_best_for_a_packet_has_its_rate_and_meets_the_target_fer(choose, random):
    result = choose("--bytes 100 --min-rate 0.55 --target-fer 0.02")
    levels = [choice["ebn0_db"] for choice in result["choices"]]
    assert len(levels) > 1 and levels == sorted(levels) and not result["unmet"]
    for choice in result["choices"]:
        sent = bmpgmdd.ProductCode(choice["code"]).encode_packet(bytes(100))
        assert choice["rate"] == 800 / len(sent) >= 0.55

    best, errors = result["choices"][0], 0
    decoder = bmpgmdd.Decoder(best["code"], best["algorithm"])
    deviation = (2 * best["rate"] * 10 ** (best["ebn0_db"] / 10)) ** -0.5
    for _ in range(3000):
        data = random.bytes(100)
        received = random.normal(2.0 * decoder.code.encode_packet(data) - 1, deviation)
        errors += np.packbits(decoder.decode_packet(received).bits).tobytes() != data
    assert 30 < errors < 120
    exec(result["paste"]["python"], {"bmpgmdd": blocks})


def test_the_best_for_a_stream_meets_the_target_fer_within_its_latency(choose):
    result = choose("--min-rate 0.7 --target-fer 0.05 --mbps 0.01 --max-latency 0.3")
    best = result["choices"][0]
    assert all(bmpgmdd.ProductCode(each["code"]).k < 3000 for each in result["choices"])
    (point,) = bmpgmdd.ber(best["code"], best["algorithm"], best["ebn0_db"], jobs=1)
    assert 0.025 < point.fer < 0.1


@pytest.mark.parametrize("size", [100, 400])
def test_the_flags_for_the_link_suit_tx_and_rx_and_give_frames_that_hold_the_packet(choose, size):
    result = choose(f"--link --bytes {size} --target-fer 0.01")
    best, flags = result["choices"][0], [*result["paste"]["flags"].split(), "--sps", "2"]
    Path("in").write_bytes(bytes(size - 1))  # A stream of full frames would end with an empty one.
    assert main(["tx", "in", "--to", "air.cf32", *flags]) == 0
    assert main(["rx", "--from", "air.cf32", *flags]) == 0
    assert bmpgmdd.ProductCode(best["code"]).k // 8 - 15 >= size
    # The burst has 1,676 symbols in addition to its one frame.
    assert Path("air.cf32").stat().st_size / 16 - 1676 == pytest.approx(best["sent_bits"], abs=32)
    for choice in result["choices"]:
        assert choice["ebn0_db"] + 10 * np.log10(choice["rate"]) > -0.01
    exec(result["paste"]["python"], {"bmpgmdd": blocks})


def test_a_far_target_is_marked_and_lies_above_the_codes_own_floor(choose):
    (best, *_) = choose("--bytes 2 --target-fer 1e-12")["choices"]
    distance = bmpgmdd.ProductCode(best["code"]).d
    # Q(7.03) is 1e-12, which is the probability of decoding to one particular nearest codeword.
    assert best["extrapolated"]
    assert 2 * distance * best["rate"] * 10 ** (best["ebn0_db"] / 10) > 7.03**2


def test_an_impossible_rate_gets_the_highest_there_is(choose):
    result = choose("--bytes 8 --min-rate 0.95")
    # The code has eight rows of eight bits and one parity bit per row and column. Its 81 bits are
    # padded to 88, a whole number of bytes.
    assert [choice["rate"] for choice in result["choices"]] == [64 / 88]
    assert result["unmet"] == ["rate"] and "nearest possible" in result["errors"]


def test_an_impossible_speed_gets_a_choice_all_the_same(choose):
    result = choose("--bytes 30 --mbps 1e9")
    assert result["unmet"] == ["mbps"] and len(result["choices"]) == 1


@pytest.mark.parametrize("size", [1, 2, 3, 7, 188, 7140, 7141, 65536, 16 << 20])
def test_every_size_has_candidates_of_both_kinds(size):
    for families in (candidates.USUAL, candidates.LAST_RESORT):
        for make in (candidates.for_packets, candidates.for_link_packets):
            rates = [each.rate for each in make(size, families)]
            assert rates and 0 < min(rates) <= max(rates) < 1


@pytest.mark.parametrize(
    "flags", ["--min-rate 80", "--target-fer 1", "--bytes 1e9", "--max-latency 1"]
)
def test_an_invalid_constraint_is_refused_by_name(choose, flags):
    assert flags.split()[0] in choose(flags, status=2)["errors"]
