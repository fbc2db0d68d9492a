"""The example flowgraphs and scripts."""

import re

import numpy as np
import pytest

from bmpgmdd import ProductCode
from grc import grcc, python
from helpers import ROOT

EXAMPLES = ROOT / "examples"
WITH_STOCK_BLOCKS = ["packets_with_header", "ofdm_packets", "differential_qpsk", "gfsk_off_tune"]


def test_the_examples_compile_and_run():
    in_other_tests = [*WITH_STOCK_BLOCKS, "link", "socket_link", "uhd_receiver", "uhd_transmitter"]
    grcc(*(path for path in EXAMPLES.glob("*.grc") if path.stem not in in_other_tests))
    assert re.search(r"200 frames, \d frame errors, BER ", python("coded_bpsk.py"))
    # The tutorial says what happens at these two levels.
    assert "200 frames, 200 frame errors" in python("coded_bpsk.py", "--ebn0-db", "3.2")
    assert "200 frames, 0 frame errors" in python("coded_bpsk.py", "--ebn0-db", "3.7")
    run_until = """
import os, time
from PyQt5 import Qt
from gnuradio import blocks
import packet_link, sdr_receiver, sdr_transmitter
application, store = Qt.QApplication([]), blocks.message_debug()
packets = packet_link.packet_link()
packets.msg_connect(packets.decoder, 'out', store, 'store')
packets.start()
while store.num_messages() == 0:
    time.sleep(0.05)
device = dict(driver='file_radio', device_args='path=ether', freq=433e6, antenna='A')
sender = sdr_transmitter.sdr_transmitter(**device)
sender.start()
while os.path.getsize('ether') < 5e6:
    time.sleep(0.01)
sender.stop()
sender.wait()
listener = sdr_receiver.sdr_receiver(**{**device, 'device_args': 'path=./ether'})
listener.start()
sdr_receiver.snippets_main_after_start(listener)
while listener.frames_good in ("-", "0", "1"):
    application.processEvents()
    time.sleep(0.05)
print(bytes(packet_link.pmt.to_python(store.get_message(0))[1]), flush=True)
os._exit(0)
"""
    assert "b'One frame holds 390 bytes. ...." in python("-c", run_until)


def test_the_examples_for_a_usrp_carry_packets_in_bursts_on_the_second():
    grcc(*EXAMPLES.glob("uhd_*.grc"))
    script = """
import time, pmt
from gnuradio import blocks, uhd
import uhd_receiver, uhd_transmitter

def in_place_of(usrp, block):
    for name in set(dir(usrp)) - set(dir(block)):
        setattr(block, name, lambda *_: None)
    return lambda *_: block

class Sink(blocks.vector_sink_c): pass
class Source(blocks.vector_source_c): pass

uhd.usrp_sink = in_place_of(uhd.usrp_sink, sink := Sink())
sender, began = uhd_transmitter.uhd_transmitter(), time.time()
sender.strobe.set_period(10)
sender.start()
values = lambda key: [pmt.to_python(tag.value) for tag in sink.tags() if str(tag.key) == key]
while len(values("tx_eob")) < 3:
    time.sleep(0.01)
sender.stop()
sender.wait()
first = values("tx_time")[0][0]
assert first > began + 1 and values("tx_time")[:3] == [(first + i, 0) for i in range(3)]

uhd.usrp_source = in_place_of(uhd.usrp_source, Source(sink.data()))
listener, store = uhd_receiver.uhd_receiver(), blocks.message_debug()
listener.msg_connect(listener.receiver, "pdus", store, "store")
listener.run()
assert bytes(pmt.to_python(store.get_message(1))[1]) == sender.text
"""
    python("-c", script)


def test_the_socket_example_carries_a_datagram_from_one_port_to_another():
    grcc(EXAMPLES / "socket_link.grc")
    script = """
import os, socket, socket_link
with socket.socket(type=socket.SOCK_DGRAM) as free:
    free.bind(("127.0.0.1", 0))
    inlet = free.getsockname()
    outlet = socket.socket(type=socket.SOCK_DGRAM)
    outlet.bind(("127.0.0.1", 0))
graph = socket_link.socket_link(in_port=str(inlet[1]), out_port=str(outlet.getsockname()[1]))
graph.start()
outlet.settimeout(20)
for size in (1, 50, 5000):
    outlet.sendto(data := os.urandom(size), inlet)
    assert outlet.recv(9999) == data
os._exit(0)
"""
    python("-c", script)


def test_the_links_readouts_follow_its_sliders_and_it_closes_quietly():
    grcc(EXAMPLES / "link.grc")
    script = """
import sys
from PyQt5 import Qt
import link
sys.stderr = sys.stdout

def steps(window):
    good = lambda: int(window.frames_good.replace("-", "0"))
    yield lambda: good() > 2
    assert window.width() <= 1280 and window.height() <= 680
    assert window.top_widget.height() <= window.top_scroll.height()
    window.set_ebn0_db(3)
    yield lambda: good() == 0 and float(window.ber) > 1e-2
    window.set_offset(0.7), window.set_echo(0.2), window.set_fading(0.1), window.set_ebn0_db(15)
    yield lambda: good() > 5 and float(window.ber) == 0
    margin = float(window.margin_db)
    window.set_modulation("16qam"), window.set_code("128,113")
    yield lambda: window.receiver._last_mode() == ("128,113", "16qam") and good() > 5
    yield lambda: float(window.margin_db) < margin
    window.findChild(Qt.QPushButton).click()
    assert window.receiver.frames_good() < 20
    window.close()
    print("closed")

def make():
    window = link.link()
    left, waiting = steps(window), [lambda: True]
    def tick():
        if waiting[0]():
            waiting[0] = next(left, lambda: False)
    Qt.QTimer(window, interval=50, timeout=tick).start()
    return window

link.main(make)
"""
    said = python("-c", script)
    assert "closed" in said and "Traceback" not in said


def test_the_examples_between_stock_blocks_deliver_their_text():
    grcc(*(EXAMPLES / f"{name}.grc" for name in WITH_STOCK_BLOCKS))
    script = f"""
import time, pmt
from gnuradio import blocks
for name in {WITH_STOCK_BLOCKS}:
    graph, store = getattr(__import__(name), name)(), blocks.message_debug()
    last = (graph.decoder, 'out') if name == 'ofdm_packets' else (graph.to_pdu, 'pdus')
    graph.msg_connect(last, (store, 'store'))
    if hasattr(graph, 'strobe'):
        graph.strobe.set_period(10)
    graph.start()
    while store.num_messages() < 10:
        time.sleep(0.01)
    graph.stop()
    graph.wait()
    assert {{bytes(pmt.to_python(store.get_message(i))[1]) for i in range(10)}} == {{graph.text}}
"""
    python("-c", script)


@pytest.mark.parametrize("script", ["ber_curve.py", "ber_flowgraph.py"])
def test_the_scripted_examples_show_a_waterfall(script):
    counts = re.findall(r"(\d+) of (\d+)", python(EXAMPLES / script))
    first, *_, last = (int(lost) / int(frames) for lost, frames in counts)
    assert first > 0.25 > 0.02 > last


def test_the_example_of_an_own_decoder_ranks_it_below_tpd():
    rates = re.findall(r"(\S+) +8.0 dB.* in and (\S+) out", python(EXAMPLES / "own_decoder.py"))
    assert float(dict(rates)["wagner"]) > 2 * float(dict(rates)["tpd"]) > 0


def test_the_example_of_a_gmdd_variant_is_short_and_about_as_strong_as_bmp_gmdd():
    lost = re.findall(r"(\d+) of 200 frames in error", python(EXAMPLES / "own_gmdd.py"))
    # At that level, the decoders without erasure trials lose every frame.
    assert len(lost) == 2 and max(map(int, lost)) < 12
    assert len((EXAMPLES / "own_gmdd.py").read_text().splitlines()) < 50


def test_iterative_demapping_gains_over_half_a_decibel_on_a_short_code():
    levels = re.findall(r"(\S+) dB", python(EXAMPLES / "bicm_id.py", "32,26:interleaved", "20"))
    one_pass, iterative = map(float, levels)
    assert one_pass - iterative > 0.5


def test_the_w_port_matches_its_digest_and_decodes_16qam_at_the_threshold():
    said = python(EXAMPLES / "ofec_w_port.py")
    assert "matches its digest, 400dc59ea165156355a3ec9bdff7795fb028799a8ab99e7f" in said
    assert float(re.search(r"BER of (\S+)", said)[1]) >= 2e-2
    assert int(re.search(r"(\d+) of 1008 blocks are ok, and they have 0 bit", said)[1]) > 800


def test_soft_decisions_lose_a_tenth_as_many_dmr_bursts():
    hard, soft = map(int, re.findall(r"(\d+) failed", python(EXAMPLES / "dmr.py"))[-2:])
    assert hard > 20 and soft < hard / 10


def test_the_dmr_example_reads_the_link_control_of_a_voice_superframe(random):
    from scipy.signal import resample_poly

    data = np.frombuffer(b"a message", np.uint8)
    checksum = np.unpackbits(np.uint8(data.sum() % 31))[3:]
    info = np.insert(np.unpackbits(data), [32, 42, 52, 62, 72], checksum)
    slots = random.integers(0, 2, (14, 288))
    slots[1, 132:180] = np.unpackbits(np.frombuffer(bytes.fromhex("755fd7df75f7"), np.uint8))
    slots[3:10:2, 140:172] = ProductCode("dmr-embedded-lc").encode(info).reshape(4, 32)
    symbols = np.array([1.0, 3, -1, -3])[slots.reshape(-1, 2) @ [2, 1]]
    (500 + 2000 * resample_poly(symbols, 10, 1)).astype("<i2").tofile("audio")
    assert f"dmr-embedded-lc   {data.tobytes().hex()}" in python(EXAMPLES / "dmr.py", "audio")
