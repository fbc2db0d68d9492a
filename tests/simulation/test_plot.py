"""`bmpgmdd.plot`, and how a run looks in Jupyter."""

import json
import pickle
import re
from dataclasses import replace
from pathlib import Path

import matplotlib
import pytest
from matplotlib.figure import Figure

import bmpgmdd
from grc import python
from helpers import cli


@pytest.fixture
def axes():
    with matplotlib.rc_context({"pdf.fonttype": 3}):
        yield Figure().subplots()


@pytest.fixture(scope="module")
def points():
    return bmpgmdd.ber("64,57", "ibdd", [4, 4.5, 5], frame_errors=20)


def labelled(axes):
    return {line.get_label(): line for line in axes.lines if line.get_label()[0] != "_"}


@pytest.mark.parametrize("y", ["ber", "fer"])
def test_it_draws_that_rate_into_the_users_axes(axes, points, y):
    axes.set(title="mine", xlabel="also mine")
    assert bmpgmdd.plot(points, axes, y) is axes
    expected = [[point.ebn0_db, getattr(point, y)] for point in points]
    assert labelled(axes)["ibdd"].get_xydata().tolist() == expected
    assert (axes.get_title(), axes.get_xlabel(), axes.get_yscale()) == ("mine", "also mine", "log")
    assert ("uncoded" in labelled(axes)) == (y == "ber")


def test_a_shannon_limit_widens_the_axis_only_if_it_is_near(axes, points):
    bmpgmdd.plot([replace(points[0], ebn0_db=3.5), *points], axes)
    assert 3.1 < axes.get_xlim()[0] < 3.32
    limits = {"Shannon limit, hard: 3.32 dB", "Shannon limit, soft: 1.98 dB (outside)"}
    assert limits < labelled(axes).keys()


def test_only_one_point_without_errors_is_drawn(axes, points):
    clean = replace(points[0], bit_errors=0, frame_errors=0, frames=10**6)
    bmpgmdd.plot([*points, *(replace(clean, ebn0_db=level) for level in range(6, 20))], axes, "fer")
    assert 6 < axes.get_xlim()[1] < 6.5 and axes.get_ylim()[0] < clean.fer_interval[1]


def test_a_second_call_adds_curves_and_redraws_the_guides_for_all(axes, points):
    bmpgmdd.plot(points, axes)
    bmpgmdd.plot(bmpgmdd.ber("64,57", "tpd", 6, modulation="16qam", frame_errors=5), axes)
    lines = labelled(axes)
    assert lines["ibdd"].get_color() != lines["tpd"].get_color()
    assert [name for name in lines if "uncoded" in name] == [
        "uncoded, bpsk, awgn",
        "uncoded, 16qam, awgn",
    ]


def test_a_label_can_be_mathematics_and_no_label_breaks_the_figure(axes, points):
    names = [r"$\alpha = 1$", r"$\nonsense$", "5 $", "_first"]
    bmpgmdd.plot([replace(points[0], algorithm=name) for name in names], axes)
    axes.figure.savefig("out.png")
    shown = [text.get_text() for text in axes.get_legend().get_texts()]
    assert shown[:4] == [names[0], r"\$\nonsense\$", r"5 \$", " _first"]


def test_no_pdf_has_type_3_fonts(axes):
    cli("ber", "--code", "8,4", "--ebn0", 3, "-o", "out.csv", "--plot", "command.pdf")
    bmpgmdd.plot("out.csv", axes).figure.savefig("library.pdf")
    for name in ("command.pdf", "library.pdf"):
        assert b"/Type3" not in Path(name).read_bytes() and b"/FontFile2" in Path(name).read_bytes()


def test_a_bad_argument_is_named(axes, points):
    bmpgmdd.plot(points, axes)
    for arguments, cause in [
        ((points, axes, "fer"), "ax shows another error rate"),
        ((points, axes, "snr"), "y must be"),
        ((points, axes.figure), "ax must be"),
        (([1, 2], axes), "points must be"),
        (([], axes), "points has no results"),
    ]:
        with pytest.raises((ValueError, TypeError), match=cause):
            bmpgmdd.plot(*arguments)


def test_the_results_pickle_as_a_plain_list(points):
    assert type(copy := pickle.loads(pickle.dumps(points))) is list and copy == points


NOTEBOOK = """
import json, sys
from ipykernel.inprocess.manager import InProcessKernelManager
manager = InProcessKernelManager()
manager.start_kernel()
client, outputs = manager.client(), []
client.start_channels()
for cell in sys.argv[1:]:
    client.execute(cell)
    outputs.append([(m["msg_type"], m["content"]) for m in client.iopub_channel.get_msgs()])
with open("outputs.json", "w") as file:
    json.dump(outputs, file, default=str)
"""


def test_jupyter_shows_the_progress_and_then_a_table(monkeypatch):
    monkeypatch.setenv("JPY_PARENT_PID", "0")  # as Jupyter does for each kernel that it starts
    cells = [
        "import bmpgmdd; bmpgmdd.ber('8,4', {'a<b': 'ibdd'}, [3, 4])",
        "!bmpgmdd ber --code 8,4 --ebn0 3",
    ]
    python("-c", NOTEBOOK, *cells)
    library, command = json.loads(Path("outputs.json").read_text())
    *growing, cleared = (c["data"] for kind, c in library if kind == "update_display_data")
    assert growing and "<td>a&lt;b</td>" in growing[0]["text/html"] and "text/html" not in cleared
    (result,) = (content["data"] for kind, content in library if kind == "execute_result")
    assert result["text/html"].count("<td>a&lt;b</td>") == 2
    text = "".join(content["text"] for kind, content in command if kind == "stream")
    assert " frames\r" in text and "errors" in text
    # Jupyter knows the escape sequences for colours and styles, which end in m, and no others.
    assert not re.search(r"\x1b\[[0-9;?]*[^0-9;?m]", text)
