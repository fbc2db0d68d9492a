"""Runs the commands for files of bits in this process, which is much quicker than starting one."""

import contextlib
import io
import json
from pathlib import Path

import numpy as np

from bmpgmdd._apps.main import COMMANDS, make_parser

SYNC = "0x1acffc1d"


def run(*arguments, status=0):
    """Returns the command's report. A `status` of None accepts any exit status."""
    args = make_parser().parse_args([*map(str, arguments), "--json"])
    with contextlib.redirect_stdout(io.StringIO()) as report:
        assert COMMANDS[args.command].run(args) == status or status is None
    return json.loads(report.getvalue())


def encoded(data, *flags):
    Path("data").write_bytes(data)
    run("encode", "data", "-o", "line", "--format", "f32", *flags)
    return np.fromfile("line", np.float32)


def decoded(values, *flags, status=0):
    """Returns the bytes and the report."""
    values.astype(np.float32).tofile("soft")
    report = run("decode", "soft", "-o", "out", "--format", "f32", *flags, status=status)
    return Path("out").read_bytes(), report


def with_noise(values, deviation, seed=0):
    return values + deviation * np.random.default_rng(seed).standard_normal(values.shape)
