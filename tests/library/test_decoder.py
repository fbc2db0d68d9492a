import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bmpgmdd import Decoder, ProductCode
from helpers import BLOCK_ALGORITHMS, frames_lost, noisy_frames, variance_at

CODE = "256,239"


def test_the_result_reports_on_each_frame():
    info, sent, llrs = noisy_frames(CODE, 4.6, 20)
    llrs[0] = 2.0 * sent[0] - 1
    llrs[1] = np.random.default_rng(0).normal(size=sent.shape[1])
    result = Decoder(CODE).decode(llrs)
    assert result.ok.tolist() == [True, False] + [True] * 18
    assert result.iterations[:2].tolist() == [0, 10]
    assert (result.bits == info)[result.ok].all()
    assert (result.corrected == ((llrs > 0) != sent).sum(axis=1))[result.ok].all()


@pytest.mark.parametrize("scale", [1e-30, 1e-3, 1e3, 1e30])
def test_the_scale_of_the_input_costs_under_a_twentieth_of_a_db(scale):
    info, _, llrs = noisy_frames(CODE, 4.33, 150)
    worse_info, _, worse = noisy_frames(CODE, 4.28, 150)
    allowed = frames_lost(Decoder(CODE, llr_scale=1).decode(worse), worse_info)
    assert frames_lost(Decoder(CODE).decode(llrs * scale), info) < allowed


def test_gnu_radios_clipped_soft_values_cost_under_a_twentieth_of_a_db():
    from gnuradio import digital

    info, _, llrs = noisy_frames(CODE, 4.33, 300)
    grid = np.linspace(-4, 4, 801)
    curve = [digital.constellation_bpsk().calc_soft_dec(complex(y), 1.0)[0] for y in grid]
    soft = np.interp(llrs * variance_at(CODE, 4.33) / 2, grid, curve)
    worse_info, _, worse = noisy_frames(CODE, 4.28, 300)
    allowed = frames_lost(Decoder(CODE, llr_scale=1).decode(worse), worse_info)
    assert frames_lost(Decoder(CODE).decode(soft), info) < allowed


@pytest.mark.parametrize("algorithm", BLOCK_ALGORITHMS)
@pytest.mark.parametrize(
    "kind", ["signs", "infinite signs", "zeros", "nans", "some infinities", "int8"]
)
def test_unusual_soft_values_decode(algorithm, kind):
    info, _, llrs = noisy_frames(CODE, 5.6, 3)
    chosen = np.random.default_rng(1).random(llrs.shape) < 0.003
    soft = {
        "signs": np.sign(llrs),
        "infinite signs": np.copysign(np.inf, llrs),
        "zeros": np.where(chosen, 0, llrs),
        "nans": np.where(chosen, np.nan, llrs),
        "some infinities": np.where(chosen, np.copysign(np.inf, llrs), llrs),
        "int8": (4 * llrs).clip(-128, 127).astype(np.int8),
    }[kind]
    result = Decoder(CODE, algorithm).decode(soft)
    assert result.ok.all()
    assert frames_lost(result, info) == 0


@pytest.mark.parametrize("algorithm", BLOCK_ALGORITHMS)
def test_a_frame_of_erasures_is_not_ok(algorithm):
    frames = np.array([[0.0], [-0.0], [np.nan], [-1.0]]).repeat(1024, axis=1)
    assert Decoder("32,26", algorithm).decode(frames).ok.tolist() == [False, False, False, True]


def test_positive_bit_switches_the_sign():
    info, _, llrs = noisy_frames("64,51", 5, 10)
    assert frames_lost(Decoder("64,51", positive_bit=0).decode(-llrs), info) == 0


@pytest.mark.parametrize(
    "code", ["8,4", "15,7", "127,99", "100,85x511,502", "1024,1003x64,57", "256,207"]
)
def test_default_weights_beat_ibdd_on_codes_they_were_not_tuned_for(code):
    frames = max(20, 400_000 // ProductCode(code).n)
    for ebn0_db in np.arange(3, 8, 0.2):
        info, _, llrs = noisy_frames(code, ebn0_db, frames)
        if (hard := frames_lost(Decoder(code, "ibdd").decode(llrs), info)) < 0.9 * frames:
            break
    assert frames_lost(Decoder(code).decode(llrs), info) <= hard * 0.7


@given(
    shape=st.lists(st.integers(0, 3), max_size=3),
    dtype=st.sampled_from(["f2", "f4", ">f4", "f8", "i1", "i2", "i8"]),
    layout=st.sampled_from(["plain", "fortran", "strided", "reversed"]),
    algorithm=st.sampled_from(BLOCK_ALGORITHMS),
    threads=st.integers(1, 4),
)
def test_any_shape_type_and_stride_decodes(shape, dtype, layout, algorithm, threads):
    info, _, llrs = noisy_frames("16,7x15,11", 9, int(np.prod(shape)))
    soft = llrs.reshape(*shape, 240).astype(dtype)
    soft = {
        "plain": soft,
        "fortran": np.asfortranarray(soft),
        "strided": soft.repeat(2, axis=-1)[..., ::2],
        "reversed": soft[..., ::-1].copy()[..., ::-1],
    }[layout]
    result = Decoder("16,7x15,11", algorithm, threads=threads).decode(soft)
    assert np.array_equal(result.bits, info.reshape(*shape, 77))
    assert result.ok.shape == result.iterations.shape == result.corrected.shape == tuple(shape)


def test_a_pickled_decoder_keeps_its_options():
    _, _, llr = noisy_frames("32,21", 2, 20)
    decoder = Decoder("32,21", "ibdd-sr", iterations=3, weights=[2], positive_bit=0)
    copy = pickle.loads(pickle.dumps(decoder))
    assert copy.weights == (2,)
    assert np.array_equal(copy.decode(llr).bits, decoder.decode(llr).bits)


def test_python_threads_can_share_a_decoder():
    _, _, llrs = noisy_frames("128,113", 3.7, 240)
    expected = Decoder("128,113").decode(llrs).bits
    shared = Decoder("128,113", threads=2)
    with ThreadPoolExecutor(6) as pool:
        parts = list(pool.map(shared.decode, np.split(llrs, 24)))
    assert (np.concatenate([part.bits for part in parts]) == expected).all()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"algorithm": "ldpc"}, "choose from"),
        ({"iterations": 0}, "1 to 1000"),
        ({"iterations": 10**20}, "out of range"),
        ({"tail": 11}, "tail"),
        ({"weights": [1, 2]}, "need 8 weights"),
        ({"weights": [np.nan] * 8}, "positive"),
        ({"algorithm": "ibdd", "weights": [1]}, "no weights"),
        ({"llr_scale": 0}, "llr_scale"),
        ({"llr_scale": "on"}, "auto"),
        ({"positive_bit": 2}, "positive_bit"),
        ({"threads": 257}, "1 to 256"),
        ({"test_bits": 11}, "1 to 10"),
    ],
)
def test_a_wrong_option_is_named(options, cause):
    with pytest.raises(ValueError, match=cause):
        Decoder(CODE, **options)


def test_wrong_input_is_named():
    with pytest.raises(ValueError, match=r"\(\.\.\., 64\)"):
        Decoder("8,4").decode(np.ones(63))
    with pytest.raises(TypeError, match="signed"):
        Decoder("8,4").decode(np.ones(64, np.uint8))
    with pytest.raises(ValueError, match="needs the sent"):
        Decoder("8,4", "ideal-ibdd").decode(np.ones(64))
    with pytest.raises(ValueError, match="does not take the sent"):
        Decoder("8,4").decode(np.ones(64), sent=np.ones(64))


@pytest.mark.parametrize("algorithm", ["bmp-gmdd", "auto"])
def test_a_decoder_takes_under_two_megabytes_and_needs_no_gnu_radio(algorithm):
    script = f"""
import sys, numpy, bmpgmdd
def resident(): return int(open('/proc/self/statm').read().split()[1]) * 4096
before = resident()
decoders = [bmpgmdd.Decoder('256,239', '{algorithm}') for _ in range(50)]
for decoder in decoders: decoder.decode(numpy.ones(65536))
assert 'gnuradio' not in sys.modules
print((resident() - before) / 50)
"""
    assert 1e5 < float(subprocess.check_output([sys.executable, "-c", script])) < 2e6
