"""Turns the fields of a block in GRC into C++, for the definitions' `cpp_templates`.

A field is GRC's template argument: its text is Python, and calling it gives its value.
"""

import ast
import json
from collections.abc import Mapping
from typing import Any

from bmpgmdd._algorithms import find
from bmpgmdd._llr import levels_of, points_of
from bmpgmdd._options import OPTIONS, decoder_options


def cpp(field: Any) -> str:
    """Translates a literal to C++. A variable or an expression stays, as in GNU Radio's blocks."""
    try:
        return _literal(ast.literal_eval(str(field)))
    except (SyntaxError, ValueError):
        return str(field)


def options(fields: Mapping[str, Any]) -> str:
    """Returns C++ statements that declare and fill a `decoder_options` named `<id>_options`."""
    algorithm, weights = str(fields["algorithm"]), None
    if find(algorithm).has_weights:
        weights = fields["weights_file"]() or fields["weights"]()
    values = {"algorithm": _literal(algorithm)} | {name: cpp(fields[name]) for name in OPTIONS}
    values["weights"] = _literal(decoder_options(algorithm, weights=weights)["weights"])
    if fields["llr_scale"]() == "auto":
        values["llr_scale"] = _literal(None)
    name = f"{fields['id']}_options"
    lines = (f"{name}.{option} = {value};" for option, value in values.items())
    return "\n".join([f"bmpgmdd::decoder_options {name};", *lines])


def tables(field: Any, differential: Any) -> tuple[str, str]:
    """Returns C++ literals for the points and for the symbol map before a differential encoder."""
    points, pre_diff_code = points_of(field(), str(differential) == "True")
    return _literal(points), _literal(pre_diff_code)


def real_levels(field: Any) -> str:
    """Returns the levels as a C++ list of numbers."""
    return _literal(levels_of(field()))


def _literal(value: Any) -> str:
    if isinstance(value, complex):
        return f"gr_complex({value.real!r}, {value.imag!r})"
    if isinstance(value, list | tuple):
        return "{" + ", ".join(map(_literal, value)) + "}"
    return "std::nullopt" if value is None else json.dumps(value, ensure_ascii=False)
