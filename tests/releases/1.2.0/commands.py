"""Each command, flag and JSON key that the release added, and the recordings that it made."""

import json
import shlex
import shutil
import subprocess
import tarfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

FILES = Path(__file__).parent / "files"
STORED = shlex.quote(str(FILES))
TEXT = b"stored by 1.2.0\n"
LINK = "--code 32,26 --modulation qpsk"
# The release ignored these options, which do not apply to the algorithm or to a product code.
IGNORED = "--algorithm ibdd --passes 2 --tail 1 --test-bits 3"
RATES = "ber ber_low ber_high fer fer_low fer_high"


def run(line, check=True, **options):
    command = ["bmpgmdd", *shlex.split(line)]
    return subprocess.run(command, stdout=subprocess.PIPE, check=check, **options).stdout


def has(document, keys):
    assert set(keys.split()) <= set(document), set(keys.split()) - set(document)
    return document


def report(line, keys, **options):
    return has(json.loads(run(f"{line} --json", **options)), keys)


def check_planning():
    link = report("info --code 32,26", "link")["link"]
    assert has(link, "frame_symbols overhead_percent")["payload_bytes"] == 69
    has(link["frame_symbols"].keys() & link["overhead_percent"].keys(), "bpsk qpsk")

    chosen = report(
        "choose --bytes 8 --min-rate 0.3 --target-fer 0.1 --mbps 0.001 --max-latency 9 --seed 1",
        "packet_bytes min_rate target_fer mbps max_latency seed choices unmet paste",
    )
    best = has(chosen["choices"][0], "code info_bits sent_bits algorithm rate ebn0_db")
    has(best, "extrapolated mbps latency counted counts")
    assert best["rate"] >= 0.3 and not chosen["unmet"]
    has(best["counts"][0], "ebn0_db frames lost")
    has(chosen["paste"], "flags python")


def check_floors():
    decoder = "--iterations 3 --tail 1 --weights 4,5 --llr-scale 1 --test-bits 3 --post-process"
    for points in ("--ebn0 8", "--channel-ber 0.01 --algorithm ibdd-sr"):
        floor = report(
            f"floor --code 8,4 {points} --effort 0.001 --jobs 1 --seed 1 {decoder}",
            "code algorithm decoder_revision iterations tail weights llr_scale post_process seed "
            "effort points left_out",
        )
        point = has(floor["points"][0], f"ebn0_db channel_ber plain_frames plain_failures {RATES}")
        has(point["patterns"][0], f"pattern chance share planted failures {RATES}")


def check_error_rates():
    line = "ber --code 16,11 --channel bsc --channel-ber 0.05 --max-frames 9 --post-process"
    curve = report(f"{line} {IGNORED} --plot a.svg --axis esn0", "points summary")
    has(
        curve["points"][0],
        "post_process decoder_revision channel_ber channel_errors channel_frames",
    )
    has(curve["summary"][0], "threshold_channel_ber net_coding_gain_db")

    # Stored counts move from the points to the other revisions once their decoder has changed.
    shutil.copy(FILES / "results-v3.csv", "results.csv")
    line = "ber --code 16,11 --algorithm auto --channel bsc --ebn0 0 --max-frames 20 --post-process"
    resumed = report(f"{line} -o results.csv", "points")
    rows = resumed["points"] + resumed.get("other_revisions", [])
    assert [row["frames"] for row in rows if row["decoder_revision"] == 2] == [20]
    # An estimate takes half a minute. A user's own decoder gets none, but keeps its points.
    shown = report(f"ber --from {STORED}/results-own-v3.csv --floor", "points", check=False)
    assert [(row["algorithm"], row["bit_errors"]) for row in shown["points"]] == [("slicer", 4)]


def check_receiving():
    line = "link --code 32,26 --frames 2 --ebn0 20 --algorithm auto --post-process --passes 2"
    assert report(line, "bit_errors")["bit_errors"] == 0

    assert run(f"rx --from {STORED}/file.wav -o - --max-size 1k --post-process --passes 2") == TEXT
    assert run(f"rx --from {STORED}/file.sigmf.xz -o - {IGNORED}") == TEXT
    heard = report(
        f"rx --from {STORED}/audio.wav --audio 1500 -o heard --algorithm auto", "audio_hz"
    )
    assert heard["audio_hz"] == 1500 and Path("heard").read_bytes() == TEXT


def check_sending():
    Path("in").write_bytes(TEXT)
    for name in ("a.wav", "a.sigmf", "a.cf32.gz"):
        report(f"tx in --to {name} {LINK} --sps 2", "audio_hz")
    assert Path("a.wav").read_bytes().startswith(b"RIFF") and tarfile.is_tarfile("a.sigmf")
    assert run(f"rx --from a.cf32.gz -o - {LINK} --sps 2") == TEXT
    sound = f"--audio 1500 --rate 8000 {LINK}"
    samples = np.frombuffer(run(f"tx in --to - --format ri16 {sound}"), "<i2")
    floats = (samples / 2**15).astype("<f4").tobytes()
    assert run(f"rx --from - -o - --format rf32 {sound}", input=floats) == TEXT


# Starting the commands takes most of the time, so two of these run at once.
with ThreadPoolExecutor(2) as pool:
    checks = check_error_rates, check_sending, check_receiving, check_floors, check_planning
    for task in [pool.submit(check) for check in checks]:
        task.result()
