"""Weights, results and SigMF metadata, in unusual encodings and with damage."""

import contextlib
import csv
import io
import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bmpgmdd
from bmpgmdd._apps.recordings import formats
from bmpgmdd._simulation import results_file
from helpers import ROOT

SAMPLES = ROOT / "tests/releases/1.0.0/files"
WEIGHTS = (3, 3.5, 4, 4.5, 5, 6, 7.25, 9)
READERS = {
    "weights-v1.json": lambda path: bmpgmdd.Decoder("64,57", weights=path).weights,
    "results-v1.csv": results_file.read,
    "recording-v1.sigmf-meta": lambda path: formats.open_recording(path, None).settings({}),
}
SAVERS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16 unmarked": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "title": lambda text: ("Tuesday's link\n" + text).encode(),
    "capitals": lambda text: text.replace("psk", "PSK").encode(),
    "empty rows": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
}


def test_version_1_of_each_format_opens():
    weights, (point, _), link = (read(SAMPLES / name) for name, read in READERS.items())
    assert weights == WEIGHTS
    assert (point.code, point.ebn0_db, point.frame_errors, point.weights) == (
        "64,57",
        3.5,
        20,
        WEIGHTS,
    )
    assert (link.code, link.modulation, link.sps) == ("32,26", "qpsk", 2)


@pytest.mark.parametrize("name", READERS)
@pytest.mark.parametrize("saver", SAVERS)
def test_the_way_a_file_was_saved_makes_no_difference(name, saver):
    Path(name).write_bytes(SAVERS[saver]((SAMPLES / name).read_text()))
    assert READERS[name](Path(name)) == READERS[name](SAMPLES / name)


def test_results_survive_a_german_spreadsheet():
    text = io.StringIO()
    rows = [
        [cell.replace(".", ",") for cell in row]
        for row in csv.reader((SAMPLES / "results-v1.csv").read_text().splitlines())
    ]
    csv.writer(text, delimiter=";").writerows([["Messung für Jörg", ""], ["", ""], *rows, ["", ""]])
    Path("saved.csv").write_bytes(text.getvalue().encode("cp1252"))
    assert results_file.read(Path("saved.csv")) == results_file.read(SAMPLES / "results-v1.csv")


def test_no_cell_of_a_result_is_a_formula_and_the_code_is_no_number():
    bmpgmdd.ber(" 64,57", "ibdd", 3, max_frames=1, output="out.csv")
    (row,) = csv.DictReader(Path("out.csv").read_text().splitlines())
    assert row["code"] == "64,57x64,57"
    assert not any(cell.startswith(("=", "+", "-", "@")) for cell in row.values())


@pytest.mark.parametrize(
    "text",
    [
        "3,3.5,4,4.5,5,6,7.25,9",
        "3;3,5;4;4,5;5;6;7,25;9;",
        "Weights\n3\n3,5\n4\n4,5\n\n5\n6\n7,25\n9\n",
        "[3, 3.5, 4, 4.5, 5, 6, 7.25, 9]  # mine",
    ],
)
def test_a_plain_list_of_weights_is_read(text):
    Path("weights.txt").write_text(text)
    assert bmpgmdd.Decoder("64,57", weights="weights.txt").weights == WEIGHTS


def test_weights_for_another_algorithm_or_from_a_later_release_are_refused():
    with pytest.raises(ValueError, match="for bmp-gmdd, not ibdd-sr"):
        bmpgmdd.Decoder("64,57", "ibdd-sr", weights=SAMPLES / "weights-v1.json")
    Path("later.json").write_text(
        (SAMPLES / "weights-v1.json").read_text().replace('"version": 1', '"version": 2')
    )
    with pytest.raises(ValueError, match="version 2"):
        bmpgmdd.Decoder("64,57", weights="later.json")


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("core:num_channels", 2),
        ("core:datatype", "rf32_le"),
        ("bmpgmdd:version", 2),
        ("bmpgmdd:interleaver", "x"),
        ("core:extensions", [{"name": "other", "optional": False}]),
        ("core:sample_rate", "fast"),
        ("bmpgmdd:modulation", "fsk"),
    ],
)
def test_metadata_that_cannot_be_honoured_is_refused(key, value):
    document = json.loads((SAMPLES / "recording-v1.sigmf-meta").read_text())
    document["global"][key] = value
    Path("odd.sigmf-meta").write_text(json.dumps(document))
    with pytest.raises(ValueError, match=r"odd\.sigmf-meta"):
        formats.open_recording(Path("odd.sigmf-meta"), None).settings({})


@settings(max_examples=300)
@given(
    name=st.sampled_from(list(READERS)),
    edits=st.lists(
        st.tuples(
            st.floats(0, 1),
            st.integers(0, 9),
            st.binary(max_size=3)
            | st.sampled_from(
                [b"null", b"[]", b"{}", b"1e999", b"NaN", b"-1", b'"', b"\n", b",", b"9" * 400]
            ),
        ),
        min_size=1,
        max_size=3,
    ),
)
def test_a_damaged_file_is_read_or_refused_with_a_value_error(name, edits):
    data = (SAMPLES / name).read_bytes()
    for place, length, inserted in edits:
        at = int(place * len(data))
        data = data[:at] + inserted + data[at + length :]
    Path(name).write_bytes(data)
    with contextlib.suppress(ValueError):
        assert READERS[name](Path(name)) is not None
