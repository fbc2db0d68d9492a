import pickle

import numpy as np
import pytest

from bmpgmdd import Decoder, ProductCode
from helpers import BLOCK_ALGORITHMS, frames_lost, noisy_frames


@pytest.mark.parametrize(
    ("code", "error_rate", "frames"),
    [
        ("dmr", 0.03, 1000),
        ("64,57", 0.012, 100),
        ("256,239", 0.0105, 10),
        ("32,21:staircase=4", 0.12, 50),
    ],
)
def test_every_algorithm_is_as_good_as_ibdd_on_hard_decisions(code, error_rate, frames, random):
    info, sent, _ = noisy_frames(code, 0, frames)
    bits = sent ^ (random.random(sent.shape) < error_rate)
    plain = frames_lost(Decoder(code, "ibdd").decode(2.0 * bits - 1), info)
    assert 0 < plain < frames
    for algorithm in BLOCK_ALGORITHMS:
        if "staircase" not in code or algorithm not in ("anchor", "tpd"):
            assert (
                frames_lost(Decoder(code, algorithm, hard_input=True).decode(bits), info) <= plain
            )


def test_a_frame_that_the_algorithm_fails_on_goes_to_ibdd(random):
    """With no tail, weights this small never overrule the channel."""
    info, sent, _ = noisy_frames("64,51", 0, 10)
    bits = sent ^ (random.random(sent.shape) < 0.03)
    options = {"tail": 0, "weights": [0.25] * 10}
    assert frames_lost(Decoder("64,51", **options).decode(2.0 * bits - 1), info) > 5
    assert frames_lost(Decoder("64,51", hard_input=True, **options).decode(bits), info) == 0


def test_zeros_are_bits_and_no_erasures_also_in_a_packet_and_after_a_pickle():
    decoder = pickle.loads(pickle.dumps(Decoder("32,26", hard_input=True)))
    assert decoder.decode(np.zeros(1024, bool)).plausible
    coded = ProductCode("32,26").encode_packet(b"zero\0\0\0")
    coded[3] ^= 1
    assert np.packbits(decoder.decode_packet(coded).bits).tobytes() == b"zero\0\0\0"


def test_soft_values_and_a_sign_are_refused():
    with pytest.raises(ValueError, match="only 0 and 1"):
        Decoder("8,4", hard_input=True).decode(-np.ones(64))
    with pytest.raises(ValueError, match="positive_bit has no meaning"):
        Decoder("8,4", hard_input=True, positive_bit=0)
