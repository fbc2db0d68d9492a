"""The reader of format 3's mode header, on headers that are built from the manual."""

import numpy as np
import pytest
import receiver_stages as stages

import waveform
from accuracy import linear, noise, turn

DEFAULT = (256, 239, 1, 0x11D)


def head(frame_bytes=100, components=(DEFAULT, DEFAULT)):
    return waveform.head_symbols(waveform.header_fields(4, frame_bytes, components))


def test_it_is_read_2_db_below_the_synchronisers_limit(random):
    sent, lost = head(), 0
    for _ in range(1000):
        # The preamble leaves about this much of the CFO at that level.
        carrier = turn(random.random() + random.normal(0, 3.4e-4) * np.arange(len(sent)))
        heard = sent * carrier + noise(random, len(sent), 1 / linear(-2))
        lost += stages.read_mode(heard, 0) != ("256,239", 4, 100)
    assert lost <= 2


def test_it_is_read_through_a_fade_that_turns_its_phase(random):
    gain = np.cos(np.linspace(0, 5, 640)) + 0.3j
    assert stages.read_mode(head() * gain + noise(random, 640, 0.01), 0) == ("256,239", 4, 100)


def test_noise_holds_no_header(random):
    assert not any(stages.read_mode(noise(random, 640, 1), 0) for _ in range(1000))


@pytest.mark.parametrize(
    "fields",
    [
        (14,),
        (15, 2 * [(16, 11, 1, 0x13)]),
        (7141,),
        (100, [DEFAULT, (256, 240, 1, 0x11D)]),
        (100, [DEFAULT, (256, 239, 1, 0x11B)]),
        (100, [DEFAULT, (256, 239, 0, 0x11D)]),
        (100, [DEFAULT, (256, 239, 1, 0x89)]),
        (100, [DEFAULT, (256, 250, 0, 0)]),
        (100, [DEFAULT, (2, 1, 0, 1)]),
        (100, [DEFAULT]),
        (100, 3 * [DEFAULT]),
    ],
)
def test_a_header_with_a_right_crc_and_an_impossible_frame_is_dropped(fields):
    assert stages.read_mode(head(*fields), 0) is None
