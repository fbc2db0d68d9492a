"""What is public has to last, so nothing may be public by accident."""

import inspect
import re

import pytest

import bmpgmdd
import bmpgmdd.reference
from bmpgmdd._apps.main import make_parser
from gnuradio import bmpgmdd as blocks
from gnuradio import gr
from helpers import ROOT

MANUAL = "".join(page.read_text() for page in (ROOT / "docs").rglob("*.md"))
OFFERED = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", MANUAL))))
GNU_RADIOS = {*dir(gr.block), *dir(gr.hier_block2)}


@pytest.mark.parametrize("module", [bmpgmdd, bmpgmdd.reference, blocks], ids=lambda m: m.__name__)
def test_the_manual_names_everything_that_is_public(module):
    names = {name for name in dir(module) if not name.startswith("_")}
    for thing in [getattr(module, name) for name in names]:
        if isinstance(thing, type):
            names |= {*dir(thing), *getattr(thing, "__annotations__", ())} - GNU_RADIOS
    assert {name for name in names if not name.startswith("_")} - OFFERED == set()


@pytest.mark.parametrize("module", [bmpgmdd, bmpgmdd.reference, blocks], ids=lambda m: m.__name__)
def test_the_reference_has_words_for_every_class_function_and_method(module):
    things = {name: getattr(module, name) for name in module.__all__ if name != "__version__"}
    for owner, thing in list(things.items()):
        for name, member in inspect.getmembers(thing) if isinstance(thing, type) else ():
            if (callable(member) or isinstance(member, property)) and name not in GNU_RADIOS:
                things |= {} if name.startswith("_") else {f"{owner}.{name}": member}
    # pybind11 starts each docstring with a signature.
    words = {name: re.sub(r"^\w+\(self.*", "", it.__doc__ or "") for name, it in things.items()}
    assert [name for name, text in words.items() if not text.strip()] == []


def test_every_flag_has_help():
    commands = make_parser()._subparsers._group_actions[0].choices
    flags = [(name, flag) for name, command in commands.items() for flag in command._actions]
    assert [(name, flag.dest) for name, flag in flags if (flag.help or "(")[0] == "("] == []
