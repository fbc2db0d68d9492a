"""Each interface takes the decoder's options as `OPTIONS` declares them."""

import argparse
import inspect
import subprocess
import sys

import pytest

import bmpgmdd
from bmpgmdd._apps.common import arguments
from bmpgmdd._options import DEFAULTS, OPTIONS
from helpers import ROOT


def test_the_copies_in_cpp_grc_and_the_manual_are_up_to_date():
    subprocess.run([sys.executable, ROOT / "tools/write_options.py", "--check"], check=True)


@pytest.mark.filterwarnings("ignore:test_bits has no effect")
@pytest.mark.parametrize("name", [name for name in OPTIONS if OPTIONS[name].limits])
def test_the_core_takes_the_declared_range_and_no_more(name):
    least, most = OPTIONS[name].limits
    others = {"iterations": 1000} if name == "tail" else {}
    for value in (least, most):
        bmpgmdd.Decoder("32,26:staircase", **others, **{name: value})
    for value in (least - 1, most + 1) if OPTIONS[name].kind is int else (least / 2, most * 2):
        with pytest.raises(ValueError, match=name):
            bmpgmdd.Decoder("32,26:staircase", **others, **{name: value})


def test_ber_and_the_flags_have_the_declared_defaults():
    parser = argparse.ArgumentParser()
    arguments.add_decoder(parser)
    assert arguments.decoder_options(parser.parse_args([])) | {"positive_bit": 1} == DEFAULTS
    for name, parameter in inspect.signature(bmpgmdd.ber).parameters.items():
        assert name not in OPTIONS or parameter.default == DEFAULTS[name]


@pytest.mark.parametrize(
    ("algorithm", "option"), [("bmp-gmdd", "passes"), ("tpd", "tail"), ("ibdd", "test_bits")]
)
def test_an_option_that_does_not_apply_gives_a_warning(algorithm, option, caplog):
    with pytest.warns(UserWarning, match=f"{option} has no effect"):
        bmpgmdd.Decoder("16,11", algorithm, **{option: 3})
    bmpgmdd.ber("16,11", algorithm, 3, max_frames=1, **{option: 3})
    assert caplog.text.count(f"{option} has no effect") == 1


@pytest.mark.filterwarnings("error")
def test_an_option_that_any_curve_uses_gives_none(caplog):
    codes, options = ["16,11", "16,11:staircase=2"], {"passes": 3, "tail": 3, "test_bits": 3}
    bmpgmdd.ber(codes, ["bmp-gmdd", "bmp-chase"], 3, max_frames=1, **options)
    assert caplog.text == ""
