"""The manual's links, its examples, and the output that it quotes."""

import re
import subprocess
from pathlib import Path

import pytest

from grc import python
from helpers import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md")])
NUMBER = r"\d[\d,]*(?:\.\d+)?(?:e[+-]\d+)?"
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


@each_page
def test_every_link_has_a_target(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)", page.read_text()):
        target = page.parent / (name or page.name)
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", line).replace(" ", "-") for line in headings]


def words_and_numbers(line):
    numbers = [float(number.replace(",", "")) for number in re.findall(NUMBER, line)]
    return re.sub(NUMBER, "#", line).split(), numbers


def assert_printed(quoted, output):
    """The noise can differ in its last bit between processors, so numbers may differ slightly."""
    printed = list(map(words_and_numbers, output.splitlines()))
    for line in filter(None, quoted.splitlines()):
        words, numbers = words_and_numbers(line)
        assert (words, pytest.approx(numbers, rel=0.02)) in printed, f"{line}\nis not in\n{output}"


@each_page
def test_the_examples_run_and_print_what_the_page_quotes(page):
    """A text block quotes the block before it. Blocks marked "bash" are slow or need a radio."""
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)
    script = "\n".join(body for kind, body in blocks if kind == "python")
    script_output = python("-c", script) if script else None
    Path("examples").symlink_to(ROOT / "examples")
    output = None
    for kind, body in blocks:
        if kind == "text" and output is not None:
            assert_printed(body, output)
        output = script_output if kind == "python" else None
        if kind == "sh":
            # Without a screen, GRC's compiler opens the flowgraph.
            commands = body.replace("./run ", "").replace("gnuradio-companion", "grcc -o .")
            output = subprocess.check_output(["bash", "-ec", commands], text=True)
