"""What is public has to last, so nothing may be public by accident."""

import re

import pytest

import bmpgmdd
import bmpgmdd.reference
from gnuradio import bmpgmdd as blocks
from gnuradio import gr
from helpers import ROOT

MANUAL = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
OFFERED = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", MANUAL))))
GNU_RADIOS = {*dir(gr.block), *dir(gr.hier_block2)}


@pytest.mark.parametrize("module", [bmpgmdd, bmpgmdd.reference, blocks], ids=lambda m: m.__name__)
def test_the_manual_names_everything_that_is_public(module):
    names = {name for name in dir(module) if not name.startswith("_")}
    for thing in [getattr(module, name) for name in names]:
        if isinstance(thing, type):
            names |= {*dir(thing), *getattr(thing, "__annotations__", ())} - GNU_RADIOS
    assert {name for name in names if not name.startswith("_")} - OFFERED == set()
