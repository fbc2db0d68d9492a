"""Every public name and argument of `bmpgmdd`, by keyword and by position."""

import pickle
import shutil
from dataclasses import astuple
from pathlib import Path

import numpy as np

import bmpgmdd
from bmpgmdd import BCH, BerPoint, Decoded, Decoder, ProductCode, reference

FILES = Path(__file__).parent / "files"
WEIGHTS = (3, 3.5, 4, 4.5, 5, 6, 7.25, 9)
ALGORITHMS = ["ibdd", "ideal-ibdd", "anchor", "ibdd-sr", "bmp-gmdd", "igmdd-sr", "tpd", "bmp-chase"]
assert int(bmpgmdd.__version__.split(".")[0]) >= 1

bch = BCH(n=16, k=11, polynomial=0x13)
assert bch == BCH(16, 11, 0x13) == BCH(16, 11)
assert (bch.n, bch.k, bch.d, bch.t, bch.extended) == (16, 11, 4, 1, True)
assert (bch.polynomial, bch.generator, str(bch.shorten(bits=2))) == (0x13, 0x13, "14,9")
for name in ("255,238-15", "255,239@0x12b", "256,239x128,113"):
    assert str(ProductCode(name)) == name
assert ProductCode("(256, 239, 6)^2") == ProductCode(ProductCode("256,239"))

code = ProductCode(rows=bch, columns="15,7")
assert {code} == {ProductCode(bch, BCH(15, 7))}
assert (code.n, code.k, code.d, code.rate) == (240, 77, 20, 77 / 240)
assert (code.rows, code.columns) == (bch, BCH(15, 7))
assert ProductCode("7,4").encode(np.eye(16, dtype=int)[15])[21:28].tolist() == [0, 0, 0, 1, 0, 1, 1]

message = np.arange(77) % 3 == 0
sent = code.encode(message=message)
soft = bmpgmdd.llr(symbols=2.0 * sent - 1, noise_variance=0.5, constellation=None)
assert soft.dtype == np.float32 and (soft == 8.0 * sent - 4).all()
assert bmpgmdd.llr([1j], 2, [-1j, 1j]).tolist() == [2]
assert bmpgmdd.llr(np.tile([-3.0, 3.1], 9))[1] > 0
soft[5] *= -0.25
for algorithm in ALGORITHMS:
    genie = sent if algorithm == "ideal-ibdd" else None
    decoder = Decoder(code, algorithm)
    result = decoder.decode(llr=soft, sent=genie)
    assert isinstance(result, Decoded) and (result.bits == message).all()
    assert (result.ok, result.iterations, result.corrected) == (True, 1, 1)
    slow = reference.decode(
        code=code,
        llr=soft,
        algorithm=algorithm,
        iterations=10,
        weights=decoder.weights,
        test_bits=3,
        sent=sent,
    )
    assert (slow.bits == message).all()
assert astuple(Decoded(1, 2, 3, 4)) == (1, 2, 3, 4)

by_keyword = Decoder(
    code=code,
    algorithm="ibdd-sr",
    iterations=3,
    tail=1,
    weights=[4, 5],
    llr_scale=2,
    positive_bit=0,
    threads=2,
    test_bits=4,
)
for decoder in (by_keyword, Decoder(code, "ibdd-sr", 3, 1, [4, 5], "auto", 0, 2, 4)):
    assert (decoder.code, decoder.algorithm, decoder.weights) == (code, "ibdd-sr", (4, 5))
    assert isinstance(decoder.simd_target, str)
    assert (decoder.decode(-soft.astype(np.int8), None).bits == message).all()
assert Decoder("64,57", weights=FILES / "weights-v1.json").weights == WEIGHTS

seen = []
(point,) = bmpgmdd.ber(
    code="16,11",
    algorithms=["bmp-gmdd"],
    ebn0_db=[0],
    frame_errors=5,
    max_frames=50,
    modulation="qpsk",
    seed=3,
    jobs=1,
    scheduler=None,
    flowgraph=True,
    output="out.csv",
    overwrite=True,
    progress=seen.append,
    iterations=3,
    tail=1,
    weights=[4, 5],
    llr_scale=1,
    test_bits=4,
)
settings = ("bmp-gmdd", "16,11", 0, "qpsk", 3, 1, (4, 5), 1, 0, 3, True)
counts = (5, point.bit_errors, 5, point.bit_errors_squared, point.total_iterations)
assert seen[-1] == point == BerPoint(*settings, *counts)
names = (
    "algorithm code ebn0_db modulation iterations tail weights llr_scale test_bits seed flowgraph"
)
assert tuple(getattr(point, name) for name in names.split()) == settings
assert (point.frames, point.frame_errors, point.fer, point.mean_iterations) == (5, 5, 1, 3)
assert point.ber_interval[0] < point.ber < point.ber_interval[1] <= point.fer_interval[1]

# Stored results resume, and keep their counts.
for name, options in (("results-v1.csv", {"weights": WEIGHTS}), ("results-defaults-v1.csv", {})):
    shutil.copy(FILES / name, name)
    seen.clear()
    bmpgmdd.ber("64,57", "bmp-gmdd", 3.5, output=name, progress=seen.append, **options)
    assert (seen[0].frame_errors, seen[-1].frame_errors) == (20, 100)

stored = pickle.loads((FILES / "objects.pickle").read_bytes())
assert stored[:2] == [BCH(255, 238).shorten(15), code]
assert (stored[2].weights, stored[3].frame_errors) == ((4, 5), 7)
assert (stored[2].decode(-soft).bits == stored[4].bits).all() and (stored[4].bits == message).all()
