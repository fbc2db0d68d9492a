"""Each flag and JSON key that the release added, and the recordings that it made."""

import gzip
import json
import shlex
import subprocess
import tarfile
from pathlib import Path

import numpy as np
from scipy.io import wavfile

FILES = Path(__file__).parent / "files"
STORED = shlex.quote(str(FILES))
LINK = "--code 32,26 --modulation qpsk --sps 2"


def run(line, **options):
    command = ["bmpgmdd", *shlex.split(line)]
    return subprocess.run(command, stdout=subprocess.PIPE, check=True, **options).stdout


def report(line, keys):
    document = json.loads(run(f"{line} --json"))
    assert set(keys.split()) <= set(document), set(keys.split()) - set(document)
    return document


line = "ber --code 32,26:staircase=4 dmr --channel rayleigh --passes 2 --ebn0 5 --max-frames 9"
assert report(f"{line} -o new.csv", "points")["points"][0].keys() >= {"channel", "passes"}
shown = report(f"ber --from new.csv {STORED}/results-v2.csv --code dmr --plot a.svg", "summary")
assert [point["ebn0_db"] for point in shown["points"]] == [5, 6]
assert shown["points"][1]["frame_errors"] == 20 and shown["summary"][0].keys() >= {"code", "curve"}
cases = report("bench --rounds 1 --megabytes 0.1 --case encoder --case 'tx, QPSK'", "cases")
assert {case["case"] for case in cases["cases"]} >= {"encoder", "tx, QPSK", "fec.cc_decoder"}

Path("in").write_bytes(data := bytes(range(256)))
assert report(f"tx in --to 1.cf32 --air 1 {LINK}", "air underflows")["frames"] == 4
assert report(f"tx in --to 2.cf32 --air 2 --repeat 2 {LINK}", "air")["frames"] == 8
line = f"rx --from 1.cf32 -o out {LINK} --offset=-1k --plot seen.svg --passes 2"
assert report(line, "overflows diagnosis")["whole"] and Path("out").read_bytes() == data
wavfile.write("a.wav", 10**6, np.fromfile("2.cf32", np.float32).reshape(-1, 2))
assert run(f"rx --from - --format wav -o - {LINK}", input=Path("a.wav").read_bytes()) == data

# A stored file in two passes, with the start of the first cut off, and that as an archive.
assert run(f"rx --from {STORED}/file-air2 -o -") == 8 * b"air format 2\n"
with tarfile.open(fileobj=gzip.open("a.sigmf.gz", "wb"), mode="w") as archive:
    for path in FILES.glob("file-air2.*"):
        archive.add(path, path.name)
archive.fileobj.close()
assert run("rx --from a.sigmf.gz -o -") == 8 * b"air format 2\n"
# A pipe. The release wrote raw samples under this name.
assert run(f"rx --from {STORED}/pipe-air2.wav --format ci8 -o - {LINK}") == b"a live stream\n"
