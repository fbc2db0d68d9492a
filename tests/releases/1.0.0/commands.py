"""Every command, flag and JSON key."""

import json
import shlex
import subprocess
import sys
from pathlib import Path

from distributed import LocalCluster

FILES = Path(__file__).parent / "files"
DECODER = "--iterations 3 --tail 1 --weights 4,5 --llr-scale 1 --test-bits 4"
BLOCK = f"--algorithm ibdd-sr --threads 2 {DECODER}"
LINK = "code modulation sample_rate sps rolloff symbol_rate"


def run(line):
    return subprocess.run(shlex.split(line), stdout=subprocess.PIPE, check=True).stdout


def has(document, keys):
    assert set(keys.split()) <= set(document), set(keys.split()) - set(document)
    return document


def report(line, keys):
    return has(json.loads(run(f"bmpgmdd {line} --json")), keys)


assert run(f"{shlex.quote(sys.executable)} -m bmpgmdd --version").startswith(b"gr-bmpgmdd ")
info = report(
    "info --code 64,57",
    "code n k d rate shannon_limit_db extra_data_flow_percent version package python simd_target "
    "simd_targets gnuradio problem grc_blocks grc_finds_blocks",
)
has(info["shannon_limit_db"], "hard soft")
has(
    info["extra_data_flow_percent"],
    "ibdd ideal-ibdd anchor ibdd-sr bmp-gmdd igmdd-sr tpd bmp-chase",
)

Path("in").write_bytes(data := bytes(range(256)) * 4)
report(
    f"link in --output out --ebn0 9 --code 64,57 --seed 1 {BLOCK}",
    "code algorithm ebn0_db bytes frames channel_errors bit_errors frames_lost mean_iterations "
    "decoder_mbps simd_target",
)
assert Path("out").read_bytes() == data
assert len(run("bmpgmdd link --frames 8 -o -")) == 57121

curves = report(
    "ber --ebn0 2:3:1 4 --algorithm ibdd bmp-gmdd --code 16,11 --modulation 16qam --frame-errors 5 "
    "--max-frames 1e2 --output out.csv --overwrite --plot out.svg --target-ber 1e-2 --flowgraph "
    f"--jobs 1 --seed 2 {DECODER}",
    "points target_ber summary",
)
columns = (
    "algorithm code ebn0_db frames bit_errors frame_errors ber fer ber_low ber_high fer_low "
    "fer_high mean_iterations modulation iterations tail weights llr_scale test_bits seed engine "
    "bit_errors_squared total_iterations format_version"
)
has(curves["points"][5], columns)
has(Path("out.csv").read_text().splitlines()[0].split(","), columns)
has(curves["summary"][1], "algorithm ebn0_db gain_over_ibdd_db gap_to_capacity_db capacity")
with LocalCluster(
    n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address="127.0.0.1:0"
) as cluster:
    line = "bmpgmdd ber --code 16,11 --ebn0 0 --algorithm all -o - --max-frames 3 --scheduler "
    assert run(line + cluster.scheduler_address).count(b"\n") == 9

for method, flag in (("monte-carlo", "-o"), ("density-evolution", "--output")):
    tuned = report(
        f"tune --code 16,11 --algorithm ibdd-sr --method {method} --ebn0 3 --frames 50 --jobs 1 "
        f"--iterations 3 --tail 1 --seed 1 {flag} weights.json",
        "code algorithm iterations tail weights method ebn0_db frames seed bit_errors frame_errors",
    )
    has(tuned["bit_errors"].keys() & tuned["frame_errors"].keys(), "default tuned")

signal = "--code 64,57 --modulation qpsk --rate 2M --rolloff 0.5"
device = "--device driver=file_radio,path=ether --freq 433.92M --gain 12 --antenna B"
received = (
    "locked snr_db ebn0_db frequency_offset_hz channel_ber frames_good frames_lost bytes "
    f"pattern_bits pattern_errors ber whole missing {LINK}"
)
report(f"tx in {device} {signal} --symbol-rate 500k", f"frames to {LINK}")
report(f"rx {device} {signal} --sps 4 --output copy {BLOCK}", received)
assert Path("copy").read_bytes() == data
run(f"bmpgmdd tx --test-pattern --frames 3 --to air --format ci8 --sps 4 {signal}")
line = f"rx --from air --format ci8 --symbol-rate 500k --seconds 9 {signal}"
assert report(line, received)["frames_good"] == 3
assert run(f"bmpgmdd rx --from {shlex.quote(str(FILES))}/recording-v1 -o -") == b"air format 1\n"

one = report(
    "bench --rounds 1 --megabytes 0.1 --code 64,57 --algorithm tpd --ebn0 4 --seed 1",
    "simd_target rounds cases",
)["cases"][1]
has(has(one, "case mbps against ratio")["mbps"].keys() & one["ratio"].keys(), "median least most")
report("bench --rounds 1 --megabytes 0.1", "microseconds_a_frame milliseconds_to_build")
