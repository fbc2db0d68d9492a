"""The code oFEC, and its terminated chain."""

import hashlib
import pickle

import numpy as np
import pytest

from bmpgmdd import BCH, Decoder, OfecCode, ProductCode, StaircaseCode
from helpers import frames_lost, noisy_frames

STREAM = OfecCode("ofec:continuous")


def digest(bits):
    return hashlib.sha256(np.packbits(bits).tobytes()).hexdigest()


def test_the_first_encoder_of_a_w_port_gives_the_published_digest(each_target):
    payload = np.random.default_rng(7).integers(0, 2, 596736, dtype=np.uint8)
    assert digest(payload) == "9fd520b257ebbb0f74b1918caf0295902d7ff1deaea1030eda1f78dc3f44ccdb"
    for _ in each_target():
        sent = STREAM.encode(payload[::4].reshape(42, 3552))
        assert sent.shape == (42, 4096)
        assert digest(sent) == "dacad875f8f6b907d08c4fc122bdeb4017f67e728ea698c8255905d344188191"


@pytest.mark.parametrize("blocks", [1, 9, 10, 11, 40])
def test_a_terminated_chain_starts_with_the_bits_of_the_stream_and_decodes(blocks):
    code = OfecCode(blocks=blocks)
    assert (code.k, code.n) == (3552 * blocks, 4096 * blocks + 28 * 544)
    info, sent, llrs = noisy_frames(code, 3.2 - 10 * np.log10(code.rate), 2)
    assert (
        sent[:, : 4096 * blocks] == STREAM.encode(info.reshape(2, -1, 3552)).reshape(2, -1)
    ).all()
    result = Decoder(code, "auto").decode(llrs)
    assert frames_lost(result, info) == 0 and result.plausible.all()


def test_a_codeword_of_errors_in_the_first_block_is_corrected():
    """The standard's stream has no second word for these bits, so it could not see the errors."""
    code, component = OfecCode(20), BCH(256, 239)
    words = component.encode(np.eye(239, dtype=np.uint8)[144:] ^ np.eye(239, dtype=np.uint8)[200])
    word = words[np.argmin(np.where(words.any(axis=1), words.sum(axis=1), 256))]
    tile, column = np.divmod(np.flatnonzero(word[128:]), 16)
    info, sent, _ = noisy_frames(code, 9, 1)
    sent[0, 512 * tile + column] ^= 1
    result = Decoder(code, "ibdd", hard_input=True).decode(sent)
    assert frames_lost(result, info) == 0 and result.corrected[0] == word.sum() >= 6


@pytest.mark.parametrize(
    ("code", "ebn0_db", "frames"), [("ofec=12", 5.6, 400), ("256,239:staircase=2", 4.9, 800)]
)
def test_the_unchecked_parity_of_a_chain_spoils_neither_its_bits_nor_its_ok(code, ebn0_db, frames):
    """At a channel BER of 1.4e-2, GMDD often miscorrects the words of the last steps."""
    info, _, llrs = noisy_frames(code, ebn0_db, frames)
    result = Decoder(code, "bmp-gmdd").decode(llrs)
    assert frames_lost(result, info) == 0 and result.ok.all()


@pytest.mark.parametrize(
    ("given", "string", "blocks"),
    [
        (7, "ofec=7", 7),
        (None, "ofec:continuous", None),
        ("oFEC", "ofec=256", 256),
        ("ofec = 3 :scrambled:crc16", "ofec=3:crc16:scrambled", 3),
        ("ofec:crc32:continuous", "ofec:continuous:crc32", None),
    ],
)
def test_its_string_gives_the_same_code_back(given, string, blocks):
    code = OfecCode(given)
    assert (str(code), code.blocks, code.component) == (string, blocks, BCH(256, 239))
    assert OfecCode(code) == code == pickle.loads(pickle.dumps(Decoder(string))).code


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: OfecCode(0), "blocks"),
        (lambda: OfecCode(8189), "from 1 to 8188 blocks"),
        (lambda: OfecCode("256,239"), "not oFEC"),
        (lambda: OfecCode("ofec=8:continuous"), "no end"),
        (lambda: OfecCode("ofec:interleaved"), "its own structure"),
        (lambda: OfecCode("ofec:staircase"), "its own structure"),
        (lambda: OfecCode("ofecs"), "write ofec:continuous"),
        (lambda: ProductCode("ofec"), "use OfecCode"),
        (lambda: StaircaseCode("ofec"), "use OfecCode"),
        (lambda: Decoder("ofec", "tpd"), "does not decode oFEC"),
        (lambda: Decoder("ofec", post_process=True), "oFEC"),
        (lambda: OfecCode(4).encode_packet(b"1"), "fixed length"),
    ],
)
def test_what_is_no_ofec_is_refused_with_the_cause(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


def test_passes_are_not_ignored_in_silence():
    with pytest.warns(UserWarning, match="passes has no effect"):
        Decoder("ofec", passes=2)
