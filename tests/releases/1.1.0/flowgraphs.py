"""The example flowgraphs that the release changed, and one that sets each new parameter."""

import importlib
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

from PyQt5 import Qt

sources = sorted(Path(__file__).with_name("flowgraphs").glob("*.grc"))
subprocess.run([sys.executable, shutil.which("grcc"), "-o", ".", *sources], check=True)
sys.path.insert(0, ".")
application = Qt.QApplication([])
new, coded, link = (
    getattr(importlib.import_module(name), name)()
    for name in ("new_parameters", "coded_bpsk", "link")
)

new.run()
assert new.sink.data() == [1, 2, 3] and new.theirs == "63,57x9,8:b=2:q=5"
# GRC ignores a parameter that it does not know, so look for each value in what it wrote.
written = "".join(Path("new_parameters.py").read_text().split())
for value, count in {"passes=7": 3, "air=1": 2, "int8_output=True": 2}.items():
    assert written.count(value) == count, value

coded.run()
assert coded.counter.frames() == 200 and coded.counter.frame_errors() < 10
link.start()
link.set_offset(0.7), link.set_echo(0.2), link.set_fading(0.1), link.set_ebn0_db(15)
while link.receiver.frames_good() < 2:
    time.sleep(0.02)
link.stop()
link.wait()
os._exit(0)
