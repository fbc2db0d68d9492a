"""Each name and argument that the release added to `bmpgmdd`, and the files that it stored."""

import pickle
import shutil
import zlib
from pathlib import Path

import numpy as np

import bmpgmdd
from bmpgmdd import BCH, BerPoint, Decoder, ProductCode, StaircaseCode, reference

FILES = Path(__file__).parent / "files"

assert (BCH(27, 26).t, ProductCode("27,26").k) == (0, 676)
theirs = ProductCode.from_gr_fec(row_polys=[3], col_polys=[43], krow=26, kcol=6, bval=9, qval=3)
assert theirs == ProductCode.from_gr_fec([3], [43], 26, 6, 9, 3)
assert str(theirs) == "27,26x15,10-4@0x19:b=9:q=3"
chain = StaircaseCode(component=BCH(32, 26), blocks=4)
assert {chain} == {StaircaseCode("32,26", 4), StaircaseCode("32,26:staircase=4")}
assert (chain.n, chain.k, chain.rate) == (1216, 640, 640 / 1216)
assert (chain.component, chain.blocks, str(chain)) == (BCH(32, 26), 4, "32,26:staircase=4")

# The order of each layout's bits.
codes = [chain, theirs, *map(ProductCode, ["dmr", "32,26:interleaved", "128,113:aff3ct"])]
frames = np.concatenate([code.encode(np.arange(code.k) ** 2 % 7 < 2) for code in codes])
assert zlib.crc32(frames) == 0x6DF4D28E

message = np.arange(640) % 3 == 0
soft = 8.0 * chain.encode(message=message) - 4
soft[5] *= -0.25
for algorithm in ("ibdd", "ibdd-sr", "bmp-gmdd", "igmdd-sr", "bmp-chase"):
    decoder = Decoder(chain, algorithm, passes=2)
    slow = reference.decode(chain, soft, algorithm, weights=decoder.weights, test_bits=3, passes=2)
    assert (decoder.decode(soft).bits == message).all() and (slow.bits == message).all()
assert Decoder(chain, "ibdd-sr", 3, 1, [4, 5], "auto", 1, 2, 4, 2).decode(soft).ok

points = bmpgmdd.ber([chain, "dmr"], "ibdd", 0, max_frames=3, channel="rayleigh", passes=2)
assert [(p.code, p.channel, p.passes) for p in points] == [
    ("32,26:staircase=4", "rayleigh", 2),
    ("dmr", "rayleigh", 0),
]
settings = ("ibdd", "dmr", 0, "bpsk", 10, 0, (), "auto", 0, 0, False)
counts = (3, points[1].bit_errors, 3, points[1].bit_errors_squared, points[1].total_iterations)
assert points[1] == BerPoint(*settings, *counts, "rayleigh", 0)

# Stored results resume, and keep their counts.
shutil.copy(FILES / "results-v2.csv", "results.csv")
for code in (chain, "dmr"):
    seen = []
    options = {"channel": "rayleigh", "passes": 2, "output": "results.csv"}
    bmpgmdd.ber(code, "bmp-gmdd", 6, progress=seen.append, **options)
    assert (seen[0].frame_errors, seen[-1].frame_errors) == (20, 100)
assert len(Decoder("16,11", weights=FILES / "weights-v1.json").weights) == 8

stored = pickle.loads((FILES / "objects.pickle").read_bytes())
assert stored[:2] == [chain, theirs] and (stored[2].decode(soft).bits == message).all()
assert (stored[3].code, stored[3].frames, stored[3].channel) == ("dmr", 3, "rayleigh")
