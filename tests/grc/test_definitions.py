"""The blocks' definitions, through GRC's own code."""

import json
import re
import subprocess
from itertools import pairwise
from pathlib import Path

import pytest
import yaml

from grc import flowgraph, grcc, python, write_flowgraph
from helpers import BLOCK_ALGORITHMS, ROOT

DEFINITIONS = {
    path.name: yaml.safe_load(path.read_text()) for path in (ROOT / "grc").glob("*.block.yml")
}

LOAD = """
import json
from gnuradio import gr
from gnuradio.grc.core.platform import Platform
given = {"version": gr.version(), "prefs": gr.prefs()}
try:
    platform = Platform(**given)
except TypeError:  # later releases also need this
    platform = Platform(**given, install_prefix=gr.prefix())
platform.build_library()
graph = platform.make_flow_graph()
graph.import_data(json.load(open("graph.json")))
graph.rewrite()
"""
PRINT_ERRORS = """
graph.validate()
print(json.dumps({
    block.name: [(part.key, text) for part, text in block.iter_error_messages() if not part.is_port]
    for block in graph.blocks
}))
"""


def in_grc(blocks, script):
    """Runs a script with GRC's `graph` of these blocks, and returns the JSON that it prints."""
    Path("graph.json").write_text(json.dumps(flowgraph(blocks)))
    return json.loads(python("-c", LOAD + script).splitlines()[-1])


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


def fields(name=None):
    return [
        field
        for block in DEFINITIONS.values()
        for field in block["parameters"]
        if name in (None, field["id"])
    ]


def test_every_decoder_offers_every_algorithm():
    assert {frozenset(field["options"]) for field in fields("algorithm")} == {
        frozenset(BLOCK_ALGORITHMS)
    }


@pytest.mark.parametrize(("air", "is_called"), [("None", True), ("2", False)])
def test_a_variable_in_the_transmitters_code_changes_its_mode_unless_the_format_cannot(
    air, is_called
):
    blocks = {
        "tx": ("bmpgmdd_transmitter", {"code": "mine", "air": air}),
        "mine": ("variable", {"value": '"64,57"'}),
    }
    (callback,) = in_grc(
        blocks, "graph.validate(); print(json.dumps(graph.get_block('tx').get_callbacks()))"
    )
    assert (callback == "self.tx.set_mode(mine, None)") == is_called == ("mine" in callback)


def test_only_enums_have_options_since_the_qt_editor_takes_no_other_value():
    assert {field["dtype"] for field in fields() if "options" in field} == {"enum"}


def test_the_documentation_lists_codes_with_their_rate_and_size():
    said = DEFINITIONS["bmpgmdd_product_encoder.block.yml"]["documentation"]
    assert "\n  64,57 (rate 0.79, 3,249 bits)\n" in said


@pytest.mark.parametrize("term", ["tpc", "turbo product", "bch", "fec"])
def test_a_search_of_the_labels_finds_every_encoder_and_decoder(term):
    labels = [block["label"].lower() for name, block in DEFINITIONS.items() if "coder" in name]
    assert len(labels) == 6 and all(term in label for label in labels)


def test_a_new_block_has_pythons_defaults_and_the_algorithm_auto():
    blocks = {f"b{i}": (block["id"], {}) for i, block in enumerate(DEFINITIONS.values())}
    script = """
import inspect, types
from numpy import array_equal
import bmpgmdd as library
from gnuradio import bmpgmdd

def defaults_of(maker):
    return {name: each.default for name, each in inspect.signature(maker).parameters.items()}

def spy(maker):
    def call(*arguments, **keywords):
        given = inspect.signature(maker).bind(*arguments, **keywords).arguments
        given.update(given.pop("options", {}))
        usual = defaults_of(library.Decoder) | defaults_of(maker)
        for name, value in given.items():
            # A field cannot hold None for a tag, and the blocks take an empty key for it.
            value = value or None if name.endswith("_tag") else value
            if usual[name] is not inspect.Parameter.empty and not array_equal(value, usual[name]):
                found.append([maker.__name__, name, value])
        found.append([maker.__name__, "made", True])
    return call

found = []
spies = {name: spy(getattr(bmpgmdd, name)) for name in bmpgmdd.__all__}
for block in graph.blocks:
    if "bmpgmdd" in block.key and "gr_fec_code" not in block.key:
        names = {"bmpgmdd": types.SimpleNamespace(**spies), "self": types.SimpleNamespace()}
        exec(block.templates.render("var_make" if block.is_variable else "make"), names)
print(json.dumps(found))
"""
    found = in_grc(blocks, script)
    assert sum(name == "made" for _, name, _ in found) == len(DEFINITIONS) - 1
    decoders = "fec_decoder", "pdu_decoder", "product_decoder", "receiver"
    assert {tuple(each) for each in found if each[1] != "made"} == {
        *((name, "algorithm", "auto") for name in decoders),
        # Released flowgraphs rely on this code, whose frames fit the default MTU of gr-fec.
        *((name, "code", "128,120x32,26") for name in ("fec_encoder", "fec_decoder")),
    }


# Each entry has a block, its settings, the field that is marked, and words of the message.
MISTAKES = [
    ("product_encoder", {"code": "256,240"}, "code", "There is no BCH code (256,240)"),
    ("ber_sink", {"code": "hamming"}, "code", "hamming"),
    ("pdu_encoder", {"code": "256,239:staircase"}, None, "is a staircase"),
    ("pdu_decoder", {"code": "ofec:continuous"}, None, "endless stream"),
    ("framer", {"code": "16,11"}, None, "128"),
    ("product_decoder", {"frames_per_tag": "2"}, "frames_per_tag", "Frame Start Tag"),
    ("product_decoder", {"frame_tag": "a", "length_tag": "b"}, "_tag", "Length Tag"),
    ("product_decoder", {"iterations": "0"}, "iterations", "Iterations must be from 1 to 1000"),
    ("product_decoder", {"code": "27,26", "algorithm": "ibdd"}, None, "parity check"),
    ("llr_cf", {"constellation": "[1, 2, 3]"}, None, "3"),
    ("llr_ff", {"noise_variance": "-1"}, None, "positive"),
    ("receiver", {"rolloff": "2"}, "rolloff", "Roll-off must be from 0.2 to 1"),
    # These settings may be valid where the flowgraph runs.
    ("product_decoder", {"weights_file": "elsewhere.json"}, None, None),
    ("llr_ff", {"levels": "[1, 2, 3]"}, "levels", "not 3"),
    ("llr_cf", {"constellation": "None"}, None, None),
]


def test_a_mistake_is_marked_in_plain_words_before_anything_runs():
    blocks = {f"b{i}": (f"bmpgmdd_{kind}", given) for i, (kind, given, *_) in enumerate(MISTAKES)}
    found = in_grc(blocks, PRINT_ERRORS)
    for name, (*_, field, words) in zip(blocks, MISTAKES, strict=True):
        if words is None:
            assert found[name] == []
            continue
        ((marked, text),) = found[name]
        assert words in text and (field or "") in marked and "Assertion" not in text


@pytest.mark.parametrize("finds", ["None", "object()"])
def test_a_wrong_code_is_marked_even_if_grcs_internals_have_changed(finds):
    kinds = [block["id"] for block in DEFINITIONS.values() if "code" in str(block["asserts"])]
    codes = {"right": "128,120x32,26", "wrong": "256,240"}
    blocks = {f"{how}_{kind}": (kind, {"code": codes[how]}) for kind in kinds for how in codes}
    changed = (
        f"from gnuradio.bmpgmdd import _grc_check as g; g._block_in_validation = lambda: {finds}"
    )
    found = in_grc(blocks, changed + PRINT_ERRORS)
    assert len(kinds) == len(fields("code"))
    assert {name for name in blocks if found[name]} == {f"wrong_{kind}" for kind in kinds}


def test_a_flowgraph_of_the_coding_blocks_compiles_as_cpp_and_corrects_its_errors():
    Path("sent").write_bytes(text := b"Through a flowgraph that GRC wrote in C++. " * 20)
    blocks = {
        "source": ("blocks_file_source", {"type": "byte", "file": '"sent"', "repeat": "False"}),
        "framer": ("bmpgmdd_framer", {"code": "code"}),
        "encoder": ("bmpgmdd_product_encoder", {"code": "code"}),
        "symbols": (
            "digital_chunks_to_symbols_xx",
            {"in_type": "byte", "out_type": "complex", "symbol_table": "[1, -1]", "dimension": "1"},
        ),
        "add": ("blocks_add_xx", {"type": "complex"}),
        "llrs": ("bmpgmdd_llr_cf", {"constellation": "[1, -1]", "noise_variance": "variance"}),
        "decoder": ("bmpgmdd_product_decoder", {"code": "64,57", "algorithm": "tpd"}),
        "deframer": ("bmpgmdd_deframer", {"code": "code"}),
        "sink": ("blocks_file_sink", {"type": "byte", "file": '"heard"', "unbuffered": "True"}),
    }
    others = {
        "code": ("variable", {"value": '"64,57"'}),
        "variance": ("variable", {"value": "0.4"}),
        # One bit in 80 arrives wrong.
        "noise": ("analog_noise_source_x", {"type": "complex", "amp": "0.63"}),
        "floats": ("blocks_char_to_float", {}),
        "real_llrs": (
            "bmpgmdd_llr_ff",
            {"type": "byte", "levels": "[-0.1, 0.9]", "remove_dc": "True"},
        ),
        "second": (
            "bmpgmdd_product_decoder",
            {"code": "code", "type": "byte", "iterations": "4", "weights": "[3, 4.5]"},
        ),
        "counter": ("bmpgmdd_ber_sink", {"code": "code"}),
        "pdu_in": ("bmpgmdd_pdu_encoder", {}),
        "pdu_out": ("bmpgmdd_pdu_decoder", {"hard_input": "True"}),
        "store": ("blocks_message_debug", {}),
    }
    wires = [*pairwise(blocks), *pairwise(["encoder", "floats", "real_llrs", "second", "counter"])]
    graph = flowgraph(
        blocks | others,
        [*wires, ("noise", "add", "1"), ("framer", "counter", "1")],
        output_language="cpp",
        run_options="run",
    )
    graph["connections"] += [
        ["deframer", "pdus", "pdu_in", "in"],
        ["pdu_in", "out", "pdu_out", "in"],
        ["pdu_out", "out", "store", "store"],
    ]
    Path("made.grc").write_text(yaml.safe_dump(graph))
    grcc("made.grc")
    for command in (
        "cmake -S made -B made/build -G Ninja -DCMAKE_BUILD_TYPE=None",
        "cmake --build made/build",
    ):
        subprocess.run(command.split(), check=True)
    subprocess.run("made/build/made", check=True, timeout=20)
    assert Path("heard").read_bytes() == text
