"""Each name and argument that the release added to `bmpgmdd`, and the files that it stored."""

import dataclasses
import pickle
import shutil
from pathlib import Path

import numpy as np

import bmpgmdd
from bmpgmdd import BerPoint, Decoded, Decoder, ProductCode, StaircaseCode, reference

FILES = Path(__file__).parent / "files"
PACKET = bytes(range(100))

# The stored packets have one full frame and one shortened frame.
for layout, name in {"plain": "32,26", "interleaved": "32,26:interleaved"}.items():
    bits = np.unpackbits(np.fromfile(FILES / f"packet-v1-{layout}.bin", np.uint8))
    assert np.array_equal(ProductCode(name).encode_packet(PACKET), bits)
    for result in (
        Decoder(name).decode_packet(8.0 * bits - 4),
        Decoder(name, "auto").decode_packet(llr=np.append(8.0 * bits - 4, [4] * 7)),
        Decoder(name, "tpd", hard_input=True).decode_packet(bits),
    ):
        assert np.packbits(result.bits).tobytes() == PACKET
        assert result.ok and result.plausible and result.corrected == 0

code, chain = ProductCode("32,26"), StaircaseCode("32,26", 4)
message = np.random.default_rng(0).integers(0, 2, code.k)
frame = code.encode(message)
symbols = 2.0 * frame - 1
soft = 4 * symbols
soft[5] *= -0.25


def check(result):
    assert result.ok and result.plausible and (result.bits == message).all()


for algorithm in ("auto", "ibdd", "bmp-gmdd", "bmp-chase", "tpd"):
    decoder = Decoder(code, algorithm, post_process=True)
    check(decoder.decode(soft))
    check(reference.decode(code, soft, algorithm, weights=decoder.weights, post_process=True))
    check(Decoder(code, algorithm, hard_input=True).decode(soft > 0))
assert Decoder(chain, "auto").decode(8.0 * chain.encode(message[: chain.k]) - 4).ok
result = Decoder(code).decode(soft)
assert len(dataclasses.astuple(result)) == 4 and Decoded(*dataclasses.astuple(result)).ok

# The release ignored an option that does not apply to the code or to the algorithm.
check(Decoder(code, passes=2).decode(soft))
check(Decoder(code, "ibdd", tail=1, test_bits=3).decode(soft))
check(Decoder(code, "tpd", tail=1).decode(soft))
check(Decoder(code, "bmp-gmdd", test_bits=3).decode(soft))
(point,) = bmpgmdd.ber(code, "ibdd", 20, max_frames=2, passes=2, tail=1, test_bits=3)
assert (point.frames, point.frame_errors) == (2, 0)

variances, gains = np.linspace(0.2, 0.5, code.n), np.exp(1j * np.arange(code.n))
assert np.allclose(bmpgmdd.llr(symbols, variances), 2 * symbols / variances, rtol=1e-3)
assert np.allclose(bmpgmdd.llr(gains * symbols, 0.5, gains=gains), 8 * symbols, rtol=1e-3)
turns = 2.0 * (np.cumsum([0, *frame]) % 2) - 1
llrs = bmpgmdd.llr(-turns, 0.25, differential=True)
assert llrs[0] == 0 and ((llrs[1:] > 0) == frame).all()


def flipping(bits, ebn0_db, rng):
    assert isinstance(rng, np.random.Generator) and ebn0_db == 5
    llrs = 8.0 * bits - 4
    llrs[:, 0] *= -0.25
    return llrs


class Slicer:
    name = "slicer"

    def decode(self, llr):
        return llr.reshape(-1, 16, 16)[:, :11, :11].reshape(-1, 121) > 0


class Wrapper:
    name, thread_safe = "wrapper", True

    def decode(self, llr):
        return Decoder("16,11").decode(llr)


# A user's own decoder has no revision, so its stored counts always resume.
shutil.copy(FILES / "results-own-v3.csv", "own.csv")
seen = []
options = {"channel": flipping, "max_frames": 6, "output": "own.csv", "progress": seen.append}
points = bmpgmdd.ber("16,11", [Slicer(), Wrapper(), "auto"], 5, **options)
assert seen[0].frames == 4
assert [(p.algorithm, p.bit_errors) for p in points] == [("slicer", 6), ("wrapper", 0), ("auto", 0)]
own = points[0]
assert (own.channel, own.modulation, own.revision) == ("flipping", "own", 0)
assert (own.channel_errors, own.channel_frames, own.channel_ber) == (6, 6, 1 / 256)
assert own == BerPoint(*dataclasses.astuple(own)[:18], 0, 6, 6, False)

# Stored counts are shown first. The run resumes from them if its decoder has their revision, and
# otherwise keeps them and counts in a new row.
shutil.copy(FILES / "results-v3.csv", "results.csv")
for algorithm, revision in {"ibdd": 1, "bmp-gmdd": 2, "auto": 2}.items():
    seen = []
    options = {"channel": "bsc", "post_process": True, "max_frames": 30, "output": "results.csv"}
    (point,) = bmpgmdd.ber("16,11", algorithm, 0, progress=seen.append, **options)
    assert (seen[0].revision, seen[0].frames, seen[0].channel_frames) == (revision, 20, 20)
    assert (point.frames, point.channel, point.post_process) == (30, "bsc", True)
    first = next(shown for shown in seen if shown.revision == point.revision)
    assert first.frames == (20 if point.revision == revision else 0)
    assert 0.1 < point.channel_ber < 0.25

automatic, hard, result, point = pickle.loads((FILES / "objects.pickle").read_bytes())
check(automatic.decode(soft))
check(hard.decode(frame))
assert result.plausible and np.packbits(result.bits).tobytes() == b"pickled"
assert (point.algorithm, point.revision, point.channel_frames) == ("bmp-gmdd", 2, 20)
assert point.post_process and point.channel == "bsc"
