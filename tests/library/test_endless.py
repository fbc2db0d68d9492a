"""Segments of an endless stream, in NumPy."""

import numpy as np
import pytest

from bmpgmdd import Decoder, StaircaseCode
from bmpgmdd._codes import as_code
from helpers import megabytes_grown, noisy_frames

OFEC, STAIRCASE = "ofec:continuous", "256,239:staircase:continuous"
REACH = {OFEC: 10, STAIRCASE: 1}
THRESHOLD_DB = 3.86  # for a channel BER of 2.0e-2


def are_wrong(result, info):
    return (result.bits != info).any(axis=-1)


def test_an_endless_staircase_is_the_chain_without_its_end():
    code, chain = StaircaseCode("256,239", None), StaircaseCode("256,239", 5)
    assert (code.n, code.k, code.blocks, str(code)) == (128 * 128, 128 * 111, None, STAIRCASE)
    info, sent, _ = noisy_frames(code, 9, 5)
    assert (chain.encode(info.ravel())[: sent.size] == sent.ravel()).all()


@pytest.mark.parametrize("code", REACH)
@pytest.mark.parametrize(
    ("algorithm", "ebn0_db"),
    [("ibdd", 5.3), ("ibdd-sr", 5), ("bmp-gmdd", 4.6), ("bmp-chase", 3.86), ("auto", 3.86)],
)
@pytest.mark.parametrize("first", [0, 13])
def test_a_receiver_joins_at_any_block_and_vouches_for_neither_end(code, algorithm, ebn0_db, first):
    reach = REACH[code]
    info, _, llrs = noisy_frames(code, ebn0_db, 10 * reach + 20)
    result = Decoder(code, algorithm).decode(llrs[first:])
    assert result.ok.shape == result.iterations.shape == (len(info) - first,)
    assert not result.ok[: 2 * reach].any() and not result.ok[-reach:].any()
    assert result.plausible[4 * reach : -4 * reach].all()
    assert not are_wrong(result, info[first:])[result.ok].any()


def test_a_block_reports_its_own_corrections():
    _, sent, llrs = noisy_frames(OFEC, 4.5, 60)
    result = Decoder(OFEC, "auto").decode(llrs)
    assert result.ok.sum() > 20
    assert (result.corrected == ((llrs > 0) != sent).sum(axis=1))[result.ok].all()


def test_auto_decodes_ofec_at_a_channel_ber_of_2_35_percent():
    info, sent, llrs = noisy_frames(OFEC, 3.56, 1500)
    assert np.mean((llrs > 0) != sent) > 0.0235
    assert not are_wrong(Decoder(OFEC, "auto").decode(llrs), info)[100:-100].any()


def disturbed(kind, info, llrs, at):
    if kind in ("lost", "repeated"):
        order = np.r_[:at, at + (1 if kind == "lost" else -1) : len(info)]
        return info[order], llrs[order]
    noise = np.random.default_rng(1).normal(0, 4, llrs[:3].shape)
    llrs[at : at + 3] = {"erased": 0, "nan": np.nan, "faded": noise}[kind]
    return info, llrs


@pytest.mark.parametrize("code", REACH)
@pytest.mark.parametrize("kind", ["lost", "repeated", "erased", "nan", "faded"])
@pytest.mark.parametrize(("algorithm", "ebn0_db"), [("auto", THRESHOLD_DB), ("bmp-gmdd", 5)])
def test_it_recovers_within_a_window_and_reports_the_damage(code, kind, algorithm, ebn0_db):
    reach = REACH[code]
    info, _, llrs = noisy_frames(code, ebn0_db, 24 * reach + 3)
    info, llrs = disturbed(kind, info, llrs, 9 * reach)
    result = Decoder(code, algorithm).decode(llrs)
    assert not result.ok[9 * reach] and not are_wrong(result, info)[result.ok].any()
    assert result.ok[5 * reach] and result.ok[19 * reach : -3 * reach].all()


@pytest.mark.parametrize("code", REACH)
def test_each_block_has_a_scale_of_its_own(code):
    info, _, llrs = noisy_frames(code, THRESHOLD_DB, 60)
    gains = 10 ** np.random.default_rng(0).uniform(-3, 3, (60, 1))
    assert not are_wrong(Decoder(code, "auto").decode(llrs * gains), info)[20:-20].any()


@pytest.mark.parametrize("code", REACH)
@pytest.mark.parametrize("algorithm", ["ibdd", "bmp-gmdd", "auto"])
def test_no_block_of_noise_or_of_erasures_is_ok(code, algorithm):
    decoder = Decoder(code, algorithm)
    noise = np.random.default_rng(0).standard_normal((45, decoder.code.n), np.float32)
    assert not decoder.decode(noise).ok.any() and not decoder.decode(0 * noise).ok.any()


@pytest.mark.parametrize("code", [OFEC, "32,21:staircase:continuous"])
def test_a_crc_tells_an_inverted_stream_from_a_right_one(code):
    protected = f"{code}:crc32:scrambled"
    info, sent, llrs = noisy_frames(protected, 7, 50)
    decoder = Decoder(protected, "auto")
    assert not decoder.decode(-llrs).ok.any()
    for result in decoder.decode(llrs), Decoder(protected, hard_input=True).decode(sent):
        assert result.ok[25:35].all() and not are_wrong(result, info)[25:35].any()


@pytest.mark.parametrize("shape", [(), (0,), (1,), (3,), (0, 4), (2, 0), (2, 1, 35)])
def test_the_leading_axes_hold_streams_of_their_own(shape):
    code, decoder = as_code(OFEC), Decoder(OFEC)
    info = np.random.default_rng(0).integers(0, 2, (*shape, code.k))
    sent = code.encode(info)
    result = decoder.decode(2.0 * sent - 1)
    assert np.array_equal(result.bits, info) and result.ok.shape == shape
    for index in np.ndindex(shape[:-1]):
        assert np.array_equal(sent[index], code.encode(info[index]))
        assert np.array_equal(result.ok[index], decoder.decode(2.0 * sent[index] - 1).ok)


@pytest.mark.parametrize("code", REACH)
def test_the_decoder_needs_under_4_mb_however_long_the_stream(code):
    script = f"""
import numpy as np, bmpgmdd
code = bmpgmdd._codes.as_code({code!r})
blocks = 8_000_000 // code.n
soft = np.random.default_rng(0).integers(-99, 3, (blocks, code.n), np.int8)
bits = np.ones((blocks, code.k), np.uint8)
# This first call loads the library's own memory pages.
bmpgmdd.Decoder("16,11", "auto").decode(soft[0, :256])

def work():
    bmpgmdd.Decoder(code, "auto")._decoder.decode(soft, bits, None)
"""
    assert megabytes_grown(script) < 4


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Decoder("256,239:continuous"), "product code has separate frames"),
        (lambda: Decoder("256,239:staircase=4:continuous"), "no end"),
        (lambda: StaircaseCode(STAIRCASE, 9), "names its blocks"),
        (lambda: as_code(OFEC).encode_packet(b"1"), "endless stream"),
        (lambda: Decoder(STAIRCASE).decode_packet(np.ones(99)), "endless stream"),
        (lambda: Decoder(OFEC, "auto").decode_soft(np.ones(4096)), "decode_soft .* ofec=256"),
        (lambda: Decoder(OFEC).trace(np.ones(4096), np.ones(4096)), "trace .* ofec=256"),
    ],
)
def test_what_needs_separate_frames_is_refused_with_the_reason(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


def test_threads_are_not_ignored_in_silence():
    with pytest.warns(UserWarning, match="threads has no effect"):
        Decoder(OFEC, threads=2)
