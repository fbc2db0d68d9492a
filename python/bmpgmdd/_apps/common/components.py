"""Describes a component code in words."""

from bmpgmdd._codes import BCH

DIMENSIONS = ("rows", "columns", "depth")


def describe(code: BCH) -> str:
    size = f"({code.n},{code.k},{code.d})"
    if code.t == 0:
        return f"{size} single parity check"
    return f"{size} {kind_of(code)}, t = {code.t}, generator {code.generator:#x}"


def kind_of(code: BCH) -> str:
    kind = "extended" if code.extended else "even-weight" if code.d % 2 == 0 else "plain"
    cut = code._code.shortened_by
    return f"{kind} BCH" + (f", shortened from ({code.n + cut},{code.k + cut})" if cut else "")
