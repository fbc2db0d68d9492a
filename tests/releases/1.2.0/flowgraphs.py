"""The example flowgraphs that the release added or changed, and one with each new parameter."""

import importlib
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pmt
from PyQt5 import Qt

from gnuradio import blocks

sources = sorted(Path(__file__).with_name("flowgraphs").glob("*.grc"))
subprocess.run([sys.executable, shutil.which("grcc"), "-o", ".", *sources], check=True)
sys.path.insert(0, ".")
application = Qt.QApplication([])


def made(name, **parameters):
    return getattr(importlib.import_module(name), name)(**parameters)


def run_until(graph, condition):
    graph.start()
    while not condition():
        time.sleep(0.02)
    graph.stop()
    graph.wait()


def first_packet(graph, block, port):
    store = blocks.message_debug()
    graph.msg_connect(block, port, store, "store")
    if hasattr(graph, "strobe"):
        graph.strobe.set_period(10)
    run_until(graph, store.num_messages)
    return bytes(pmt.to_python(store.get_message(0))[1])


graph = made("new_parameters")
run_until(graph, lambda: len(graph.sink.data()) == 3 and graph.store.num_messages())
assert graph.sink.data() == pmt.to_python(graph.store.get_message(0))[1].tolist() == [1, 2, 3]
# GRC ignores a parameter that it does not know, so look for each value in what it wrote.
written = "".join(Path("new_parameters.py").read_text().split()).replace('"', "'")
for value, count in {
    "algorithm='ibdd-sr'": 1,
    "post_process=True": 4,
    "identity=77": 2,
    "length_tag='len'": 4,
    "differential=True": 2,
    "gains=True": 1,
    "frames_per_tag=3": 1,
    "drop_bad=True": 2,
    "hard_input=True": 2,
    "int8_input=True": 1,
    "iterations=7": 1,
    "tail=3": 1,
    "[4,5,6,7]": 1,
    "llr_scale=2": 1,
    "positive_bit=0": 1,
    "threads=2": 1,
    "test_bits=4": 1,
    "passes=7": 1,
}.items():
    assert written.count(value) == count, value
assert "bmpgmdd::product_decoder::make(" in Path("in_cpp/in_cpp.cpp").read_text()

for name in ("packets_with_header", "differential_qpsk"):
    graph = made(name)
    assert first_packet(graph, graph.to_pdu, "pdus") == graph.text
graph = made("ofdm_packets")
assert first_packet(graph, graph.decoder, "out") == graph.text
graph = made("packet_link")
assert first_packet(graph, graph.decoder, "out").startswith(b"One frame holds 390 bytes.")

graph = made("coded_bpsk", ebn0_db=8)
graph.run()
assert (graph.counter.frames(), graph.counter.frame_errors()) == (200, 0)
graph = made("link")
graph.set_ebn0_db(15)
run_until(graph, lambda: graph.receiver.frames_good() > 1)

# The tests' radio that is a file stands in for a device.
device = {"driver": "file_radio", "freq": 433e6, "antenna": "A"}
graph = made("sdr_transmitter", **device, device_args="path=ether")
run_until(graph, lambda: Path("ether").stat().st_size > 5e6)
graph = made("sdr_receiver", **device, device_args="path=./ether")
run_until(graph, lambda: graph.receiver.frames_good() > 1)
os._exit(0)
