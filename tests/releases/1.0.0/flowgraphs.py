"""The release's example flowgraphs, and one that sets every parameter of every block."""

import importlib
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

from PyQt5 import Qt

from gnuradio import fec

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


graph = made("every_parameter")
graph.run()
assert graph.sink.data() == [1, 2, 3] and graph.counter.frames() == 1
assert (len(graph.decoders), len(graph.decoders[0]), len(graph.encoders[0])) == (3, 2, 2)
assert fec.get_decoder_input_size(graph.decoders[2][1]) == 1024
# GRC ignores a parameter that it does not know, so look for each value in what it wrote.
written = "".join(Path("every_parameter.py").read_text().split())
for value, count in {"iterations=7": 3, "tail=3": 3, "test_bits=4": 3, "llr_scale=2": 3}.items():
    assert written.count(value) == count, value
for value, count in {"threads=2": 3, "[4,5,6,7]": 3, "rolloff=0.5": 2, "=9)": 1, ",9)": 1}.items():
    assert written.count(value) == count, value

graph = made("coded_bpsk")
graph.run()
assert graph.counter.frames() == 200 and graph.counter.frame_errors() < 10
graph = made("link")
run_until(graph, lambda: graph.receiver.frames_good() > 1)
graph = made("packet_link")
run_until(graph, lambda: True)
device = {"driver": "file_radio", "freq": 433e6, "antenna": "A"}
graph = made("sdr_transmitter", **device, device_args="path=ether")
run_until(graph, lambda: Path("ether").stat().st_size > 5e6)
graph = made("sdr_receiver", **device, device_args="path=./ether")
run_until(graph, lambda: graph.receiver.frames_good() > 1)
os._exit(0)
