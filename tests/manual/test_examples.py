"""The GRC definitions, the examples, and the code in the manual."""

import os
import re
import shutil
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import pytest
import yaml

from bmpgmdd._codes import as_code
from helpers import BLOCK_ALGORITHMS, ROOT

EXAMPLES = ROOT / "examples"
WITH_STOCK_BLOCKS = ["packets_with_header", "ofdm_packets", "differential_qpsk"]
DEFINITIONS = {
    path.name: yaml.safe_load(path.read_text()) for path in (ROOT / "grc").glob("*.block.yml")
}


def python(*arguments):
    done = subprocess.run(
        [sys.executable, *arguments],
        capture_output=True,
        text=True,
        timeout=100,
        env={
            **os.environ,
            "QT_QPA_PLATFORM": "offscreen",
        },
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def grcc(*files):
    return python(shutil.which("grcc"), "-o", ".", *files)


def test_the_examples_compile_and_run():
    grcc(*(path for path in EXAMPLES.glob("*.grc") if path.stem not in WITH_STOCK_BLOCKS))
    assert re.search(r"200 frames, \d lost", python("coded_bpsk.py"))
    run_until = """
import os, time
from PyQt5 import Qt
from gnuradio import blocks
import link, packet_link, sdr_receiver, sdr_transmitter
application, store = Qt.QApplication([]), blocks.message_debug()
radio, packets = link.link(), packet_link.packet_link()
packets.msg_connect(packets.decoder, 'out', store, 'store')
radio.start(), packets.start()
while radio.receiver.frames_good() < 3 or store.num_messages() == 0:
    time.sleep(0.05)
radio.set_offset(0.7), radio.set_echo(0.2), radio.set_fading(0.1), radio.set_ebn0_db(15)
good = radio.receiver.frames_good()
while radio.receiver.frames_good() < good + 8:
    time.sleep(0.05)
radio.set_ebn0_db(3)
while radio.receiver.frames_lost() == 0:
    time.sleep(0.05)
radio.stop()
device = dict(driver='file_radio', device_args='path=ether', freq=433e6, antenna='A')
sender = sdr_transmitter.sdr_transmitter(**device)
sender.start()
while os.path.getsize('ether') < 5e6:
    time.sleep(0.01)
sender.stop()
sender.wait()
listener = sdr_receiver.sdr_receiver(**{**device, 'device_args': 'path=./ether'})
listener.start()
while listener.receiver.frames_good() < 2:
    time.sleep(0.05)
print(bytes(packet_link.pmt.to_python(store.get_message(0))[1]), flush=True)
os._exit(0)
"""
    assert "b'One frame holds 390 bytes. ...." in python("-c", run_until)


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


def write_flowgraph(blocks, connections=()):
    states = {"coordinate": [0, 0], "state": "enabled"}
    document = {
        "options": {"parameters": {"id": "made", "generate_options": "no_gui"}, "states": states},
        "blocks": [
            {"name": name, "id": kind, "parameters": parameters, "states": states}
            for name, (kind, parameters) in blocks.items()
        ],
        "connections": [[a, "0", b, *(port or "0")] for a, b, *port in connections],
        "metadata": {"file_format": 1},
    }
    with open("made.grc", "w") as file:  # noqa: PTH123
        yaml.safe_dump(document, file)


def test_the_blocks_and_options_that_no_example_uses_compile_and_run():
    blocks = {
        "data": (
            "blocks_vector_source_x",
            {"type": "byte", "vector": "[1, 2, 3]", "repeat": "False"},
        ),
        "framer": ("bmpgmdd_framer", {"code": "64,57", "air": "1"}),
        "encoder": ("bmpgmdd_product_encoder", {"code": "64,57"}),
        "symbols": (
            "digital_chunks_to_symbols_xx",
            {"in_type": "byte", "out_type": "complex", "symbol_table": "[1, -1]", "dimension": "1"},
        ),
        "llrs": ("bmpgmdd_llr_cf", {"type": "byte"}),
        "decoder": (
            "bmpgmdd_product_decoder",
            {
                "code": "64,57",
                "type": "byte",
                "positive_bit": "0",
                "weights_file": str(ROOT / "tests/releases/1.0.0/files/weights-v1.json"),
            },
        ),
        "deframer": ("bmpgmdd_deframer", {"code": "64,57"}),
        "transmitter": ("bmpgmdd_transmitter", {"code": "64,57", "identity": "7"}),
        "receiver": ("bmpgmdd_receiver", {"code": "64,57", "algorithm": "bmp-chase"}),
        "sink": ("blocks_vector_sink_x", {"type": "byte"}),
    }
    chain = pairwise(blocks)
    write_flowgraph(
        {
            **blocks,
            "pattern": (
                "bmpgmdd_framer",
                {"source": "test_pattern", "test_frames": "1", "identity": "8"},
            ),
            "drain": ("blocks_null_sink", {"type": "byte"}),
            "tone": (
                "blocks_vector_source_x",
                {"type": "complex", "vector": "[-1] * 196", "repeat": "False"},
            ),
            "faded": ("bmpgmdd_llr_cf", {"gains": "True"}),
            "slicer": ("digital_binary_slicer_fb", {}),
            "hard": ("bmpgmdd_product_decoder", {"code": "dmr", "hard_input": "True"}),
            "bits": ("blocks_vector_sink_x", {"type": "byte"}),
            "many": ("variable_bmpgmdd_decoder_def", {"ndim": "2", "dim1": "3", "dim2": "2"}),
        },
        [
            *chain,
            ("pattern", "drain"),
            *pairwise(["tone", "faded", "slicer", "hard", "bits"]),
            ("tone", "faded", "1"),
        ],
    )
    grcc("made.grc")
    assert re.findall(r"identity=(\d)", Path("made.py").read_text()) in (["7", "8"], ["8", "7"])
    script = (
        "import made; g = made.made(); g.run(); print(g.sink.data(), len(g.many), len(g.many[0]))"
        "; print(g.hard.frames())"
    )
    assert python("-c", script) == "[1, 2, 3] 3 2\n1\n"


def test_grc_makes_a_decoder_for_gr_fecs_default_code():
    write_flowgraph(
        {
            "theirs": ("variable_bmpgmdd_gr_fec_code", {}),
            "ours": ("variable_bmpgmdd_decoder_def", {"code": "theirs", "algorithm": "tpd"}),
        }
    )
    grcc("made.grc")
    script = (
        "import made; from gnuradio import fec; print(fec.get_decoder_input_size(made.made().ours))"
    )
    assert python("-c", script).strip() == "288"


def test_soft_decisions_lose_a_tenth_as_many_dmr_bursts():
    hard, soft = map(int, re.findall(r"(\d+) lost", python(EXAMPLES / "dmr.py"))[-2:])
    assert hard > 100 and soft < hard / 10


def test_grc_refuses_a_code_that_does_not_exist():
    write_flowgraph({"definition": ("variable_bmpgmdd_encoder_def", {"code": "256,240"})})
    with pytest.raises(AssertionError, match="nearest"):
        grcc("made.grc")


def test_every_definition_offers_real_codes_and_every_algorithm():
    options = [
        (parameter["id"], parameter.get("options"))
        for block in DEFINITIONS.values()
        for parameter in block["parameters"]
    ]
    assert {frozenset(names) for name, names in options if name == "algorithm"} == {
        frozenset(BLOCK_ALGORITHMS)
    }
    codes = {code for name, names in options if name == "code" for code in names}
    assert {str(as_code(code)) for code in codes} == codes != set()


@pytest.mark.parametrize(
    "page",
    [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))],
    ids=lambda page: page.name,
)
def test_the_manuals_examples_run_and_its_links_hold(page):
    text = page.read_text()
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)", text):
        target = page.parent / (name or page.name)
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", line).replace(" ", "-") for line in headings]
    if scripts := re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        python("-c", "\n".join(scripts))
    # Blocks marked "sh" are quick and need no radio. Those marked "bash" are not run.
    for commands in re.findall(r"```sh\n(.*?)```", text, re.DOTALL):
        subprocess.run(["bash", "-ec", commands.replace("./run ", "")], check=True)
