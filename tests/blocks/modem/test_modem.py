import gc
from pathlib import Path

import numpy as np
import pmt
import pytest
from scipy.stats import norm

from channels import ROWS, frames_lost
from flowgraphs import collect, pdu, post, through, wait_until
from gnuradio import blocks, bmpgmdd, gr
from gnuradio import pdu as gr_pdu
from helpers import random_bytes
from radio import impair, receive, transmit


@pytest.mark.parametrize(
    ("modulation", "offset", "ppm", "gain"), [("bpsk", 0.05, -100, 1e-3), ("qpsk", -0.05, 100, 30)]
)
@pytest.mark.parametrize("air", [1, 2])
def test_every_frame_arrives_at_4_9_db_through_the_worst_offsets(
    modulation, offset, ppm, gain, air
):
    data = random_bytes(60_000)
    heard = impair(
        transmit(data, "256,239", modulation, 2, air),
        "256,239",
        modulation,
        4.9,
        sps=2,
        offset=offset,
        ppm=ppm,
        gain=gain,
    )
    received, receiver = receive(heard, "256,239", modulation, 2)
    assert received == data
    assert receiver.frequency_offset() == pytest.approx(offset, abs=2e-4)
    esn0_db = 4.9 + 10 * np.log10(0.8716 * (2 if modulation == "qpsk" else 1))
    assert esn0_db - 0.4 < receiver.snr_db() < esn0_db + 0.25
    assert receiver.channel_ber() == pytest.approx(
        norm.sf((2 * 0.8716 * 10**0.485) ** 0.5), rel=0.15
    )


def test_the_status_port_has_each_frames_snr_and_the_readout_ends_with_the_signal():
    # A random stream ID would change the SNR estimate of these short frames from run to run.
    sent = np.pad(transmit(random_bytes(1000), "64,57", "bpsk", stream_id=0), (0, 4 * 30_000))
    noise = np.random.default_rng(0).normal(0, 0.05**0.5, 2 * len(sent)).view(complex)
    graph, store = gr.top_block(), blocks.message_debug()
    receiver = bmpgmdd.receiver("64,57", stream=False)
    graph.connect(blocks.vector_source_c(sent + noise), receiver)
    graph.msg_connect(receiver, "status", store, "store")
    graph.run()
    reports = [pmt.to_python(store.get_message(i)) for i in range(store.num_messages())]
    assert [(each["frame"], each["ok"]) for each in reports] == [(0, True), (1, True), (2, True)]
    assert {"iterations", "corrected", "plausible", "frequency_offset"} < reports[0].keys()
    # A symbol is 4 samples of power 0.25, and the noise has a variance of 0.1.
    assert [each["snr_db"] for each in reports] == pytest.approx([10] * 3, abs=0.4)
    assert not receiver.locked() and np.isnan(receiver.snr_db())


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk"])
@pytest.mark.parametrize("sps", [2, 2.7, 4, 7.9, 25.6])
@pytest.mark.parametrize("air", [1, 2])
def test_short_codes_work_at_any_number_of_samples_a_symbol(modulation, sps, air):
    data = random_bytes(3000)
    heard = impair(
        transmit(data, "64,57", modulation, sps, air),
        "64,57",
        modulation,
        6,
        sps=sps,
        offset=0.04,
        seed=int(sps),
    )
    assert receive(heard, "64,57", modulation, sps)[0] == data


def test_the_synchroniser_finds_every_frame_where_the_decoder_loses_them_all():
    heard = impair(
        transmit(random_bytes(100 * 391 - 1), "64,57", "bpsk", 2),
        "64,57",
        "bpsk",
        1.5,
        sps=2,
        offset=-0.05,
    )
    _, receiver = receive(heard, "64,57", "bpsk", 2)
    assert (receiver.frames_good(), receiver.frames_lost()) == (0, 100)


@pytest.mark.parametrize("dropped", [1001, 9000])
def test_dropped_samples_cost_only_the_frames_that_they_hit(dropped):
    data, frame_samples = random_bytes(10 * 391 - 1), 4 * (128 + 2144)
    heard = impair(transmit(data, "64,57", "qpsk"), "64,57", "qpsk", 7, offset=0.03, lead=0)
    start = 4 * 768 + 4 * frame_samples + 4000
    received, receiver = receive(np.delete(heard, np.s_[start : start + dropped]), "64,57", "qpsk")
    hit = 1 + (4000 + dropped) // frame_samples
    assert received == data[: 4 * 391] + data[(4 + hit) * 391 :]
    assert receiver.frames_lost() == hit


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk"])
def test_a_dc_offset_20_db_above_the_signal_does_no_harm(modulation):
    data = random_bytes(3000)
    heard = impair(transmit(data, "64,57", modulation), "64,57", modulation, 6, offset=0.001)
    assert receive(heard + np.complex64(3 - 4j), "64,57", modulation)[0] == data


@pytest.mark.parametrize(("modulation", "seed"), [("bpsk", 0), ("qpsk", 1)])
@pytest.mark.parametrize("channel", [name for name in ROWS if ROWS[name].code == "256,239"])
def test_no_frame_is_lost_on_the_channels_of_the_manual(channel, modulation, seed):
    assert frames_lost(ROWS[channel], modulation, 2, seed) == 0


@pytest.mark.parametrize("offset", [-0.97, 0.5, 0.6])
def test_the_whole_offset_is_reported_of_an_inverted_spectrum_too(offset):
    heard = impair(transmit(bytes(3000), "64,57", "qpsk").conj(), "64,57", "qpsk", 9, offset=offset)
    received, receiver = receive(heard, "64,57", "qpsk")
    assert received == bytes(3000)
    assert receiver.frequency_offset() == pytest.approx(offset, abs=1e-3)


@pytest.mark.parametrize("code", ["16,15x10,9", "32,21:aff3ct", "32,26:b=3:q=4:interleaved"])
def test_the_least_code_and_any_layout_cross_in_either_format_to_one_receiver(code):
    sent = np.concatenate([transmit(b"both", code, "qpsk", air=air) for air in (1, 2, 1)])
    assert receive(impair(sent, code, "qpsk", 12, offset=0.01), code, "qpsk")[0] == 3 * b"both"


@pytest.mark.parametrize("rolloff", [0.2, 1])
def test_the_narrowest_and_the_widest_pulse_work(rolloff):
    data = np.frombuffer(random_bytes(3000), np.uint8)
    sent = through(
        data, bmpgmdd.transmitter("64,57", "qpsk", 2, rolloff=rolloff), out=np.complex64
    )[0]
    heard = impair(sent, "64,57", "qpsk", 6, sps=2, offset=0.02, ppm=100)
    assert receive(heard, "64,57", "qpsk", 2, rolloff=rolloff)[0] == data.tobytes()


def test_a_receiver_that_starts_in_the_middle_gets_the_rest():
    data = random_bytes(2000)
    assert receive(transmit(data, "64,57", "bpsk")[25_000:], "64,57", "bpsk")[0] == data[2 * 391 :]


def test_a_file_of_zeros_holds_no_false_sync_word():
    assert receive(transmit(bytes(100), "1024,1003", "bpsk", 2), "1024,1003", "bpsk", 2)[
        0
    ] == bytes(100)


def test_noise_silence_and_nan_give_no_frames_and_do_no_harm():
    data = random_bytes(500)
    noise = np.random.default_rng(0).standard_normal(2_000_000, np.float32).view(np.complex64)
    junk = np.r_[
        noise, np.zeros(9000), np.full(99, np.nan), np.full(99, np.inf), 1e37 * noise[:999]
    ].astype(np.complex64)
    received, receiver = receive(
        np.r_[junk, transmit(data, "64,57", "qpsk"), junk], "64,57", "qpsk"
    )
    assert (received, receiver.frames_lost(), receiver.locked()) == (data, 0, False)


@pytest.mark.parametrize("option", ["positive_bit", "frame_tag", "int8_input", "packed_output"])
def test_options_that_would_break_the_receiver_are_refused(option):
    with pytest.raises(TypeError, match=option):
        bmpgmdd.receiver(**{option: 1})


def test_the_receiver_refuses_the_decoder_that_needs_the_sent_word():
    with pytest.raises(ValueError, match="sent word"):
        bmpgmdd.receiver(algorithm="ideal-ibdd")


def test_a_lone_packet_crosses_the_link_with_nothing_behind_it():
    graph, store = gr.top_block(), blocks.message_debug()
    sender = gr_pdu.pdu_set(pmt.intern("key"), pmt.PMT_T)
    transmitter = bmpgmdd.transmitter("64,57", "qpsk", source="pdus")
    receiver = bmpgmdd.receiver("64,57", "qpsk", stream=False, algorithm="bmp-chase")
    graph.connect(transmitter, receiver)
    graph.msg_connect(sender, "pdus", transmitter, "pdus")
    graph.msg_connect(receiver, "pdus", store, "store")
    post(sender, "pdus", pdu(random_bytes(1000)))
    assert collect(graph, store, 1)[0].tobytes() == random_bytes(1000)


@pytest.mark.parametrize("source", ["stream", "pdus", "test_pattern"])
def test_a_link_stays_in_step_when_it_is_locked_or_restarted(source):
    graph, receiver = gr.top_block(), bmpgmdd.receiver("64,57")
    transmitter = bmpgmdd.transmitter("64,57", source=source)
    graph.connect(transmitter, receiver, blocks.null_sink(1))
    if source == "stream":
        graph.connect(blocks.null_source(1), transmitter)
    elif source == "pdus":
        graph.msg_connect(
            blocks.message_strobe(pdu(bytes(20_000)), 5), "strobe", transmitter, "pdus"
        )

    def restart():
        graph.stop()
        graph.wait()
        graph.start(100)

    def relock():
        graph.lock()
        graph.unlock()

    graph.start(100)
    try:
        for interrupt in (restart, relock) * 4:
            interrupt()
            target = receiver.frames_good() + 5
            wait_until(lambda target=target: receiver.frames_good() > target, seconds=10)
    finally:
        graph.stop()
        graph.wait()


def other_bits(samples):
    """Shifts the samples so that the bits change but the pilots stay in their positions."""
    return np.roll(samples, 4 * 32 * 7)


def noise_like(samples):
    return 0.4 * np.random.default_rng(0).standard_normal(2 * len(samples), "f4").view("c8")


@pytest.mark.parametrize("air", [1, 2])
@pytest.mark.parametrize("ebn0_db", [5, 12])
@pytest.mark.parametrize(
    ("destroy", "spared", "least"),
    [
        (np.zeros_like, 0, 0.45),
        (np.zeros_like, 1000, 0.4),
        (noise_like, 1000, 0.2),
        (other_bits, 1000, 0),
    ],
)
def test_a_destroyed_frame_raises_the_error_rate_before_decoding(
    air, ebn0_db, destroy, spared, least
):
    """Nearly half the frame's bits are incorrect, and at least the fraction `least` must show."""
    frames, length = 25, 4 * (128 + (4256 if air == 2 else 4096))
    sent = transmit(
        random_bytes(frames * 391 - 1), "64,57", "bpsk", air=air, identity=1 if air == 2 else None
    )
    heard = impair(sent, "64,57", "bpsk", ebn0_db, lead=0)
    before = receive(heard, "64,57", "bpsk")[1]
    hit = heard[4 * 768 + 9 * length :][spared:length]
    hit[:] = destroy(hit)
    after = receive(heard, "64,57", "bpsk")[1]
    assert after.frames_lost() == before.frames_lost() + 1
    assert least < frames * (after.channel_ber() - before.channel_ber()) < 0.6


@pytest.mark.parametrize("ebn0_db", [1.5, 3.5])
def test_the_error_rate_before_decoding_holds_where_frames_fail(ebn0_db):
    heard = impair(transmit(random_bytes(20_000), "64,57", "qpsk"), "64,57", "qpsk", ebn0_db)
    receiver = receive(heard, "64,57", "qpsk")[1]
    usual = norm.sf((2 * (57 / 64) ** 2 * 10 ** (ebn0_db / 10)) ** 0.5)
    assert receiver.frames_lost() > 20
    assert receiver.channel_ber() == pytest.approx(usual, rel=0.1)


def test_a_loss_does_not_hide_the_errors_that_the_snr_does_not_show():
    heard = impair(
        transmit(random_bytes(100_000), "256,239", "bpsk", 2), "256,239", "bpsk", 12, sps=2
    )
    heard[np.arange(len(heard)) % 4000 < 40] = 0
    before = receive(heard, "256,239", "bpsk", 2)[1]
    heard[500_000:520_000] = 0
    after = receive(heard, "256,239", "bpsk", 2)[1]
    assert (before.frames_lost(), after.frames_lost()) == (0, 1)
    assert after.channel_ber() > before.channel_ber() > 0.003


def test_an_identity_makes_the_signal_repeatable():
    first, again, other = (transmit(b"same", "64,57", "bpsk", identity=n) for n in (7, 7, 8))
    assert np.array_equal(first, again) and not np.array_equal(first, other)


def test_a_link_that_is_closed_leaves_no_buffer_behind_and_keeps_its_counts():
    def run_and_close():
        graph, store = gr.top_block(), blocks.message_debug()
        transmitter, receiver = (
            bmpgmdd.transmitter("64,57", source="pdus"),
            bmpgmdd.receiver("64,57"),
        )
        graph.connect(transmitter, receiver, blocks.null_sink(1))
        graph.msg_connect(receiver, "pdus", store, "store")
        post(transmitter._framer, "pdus", pdu(b"packet"))
        collect(graph, store, 1)
        for block in (transmitter, receiver, receiver):
            block.close()
        return transmitter, receiver

    def shared_mappings():
        gc.collect()
        return Path("/proc/self/maps").read_text().count(" rw-s ")

    before = shared_mappings()
    transmitter, receiver = run_and_close()
    assert shared_mappings() == before
    assert (transmitter.frames(), receiver.frames_good()) == (1, 1)
    for block in (transmitter, receiver):
        for name in vars(type(block)).keys() - {"reset_counters", "set_mode"}:
            assert name.startswith("_") or getattr(block, name)() is not None
    with pytest.raises(RuntimeError, match="closed"):
        receiver.reset_counters()
    with pytest.raises(RuntimeError, match="closed"):
        transmitter.set_mode("32,26")
