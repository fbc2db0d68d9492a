"""A checksum of the values that a user's channel has captured, which tells two of one name apart.

It covers all that the callable can reach: its closure, its default arguments, the global variables
that it names, the arguments of a partial and the attributes of an object. It must come out the
same in the next process, so it depends on no address and on no order of a set.
"""

import dis
import hashlib
import sys
import types
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

_PLAIN = (type(None), int, float, complex, str, np.generic)
# A generator's state changes all the time, and a channel has to use the one that it is given.
_KNOWN_BY_TYPE = (np.random.Generator, np.random.RandomState)
_PACKAGE_FOLDERS = {"site-packages", "dist-packages"}


def checksum(channel: object) -> str:
    digest = hashlib.sha256()
    # It keeps each object alive, so that no later one gets its id.
    seen: dict[int, tuple[int, object]] = {}
    waiting = [channel]
    while waiting:
        value = waiting.pop()
        if isinstance(value, np.ndarray) and not value.dtype.hasobject:
            digest.update(f"{value.dtype}{value.shape}".encode() + value.tobytes())
        elif isinstance(value, bytes | bytearray):
            digest.update(b"%d:" % len(value) + value)
        elif isinstance(value, _PLAIN):
            digest.update(f"{value.item() if isinstance(value, np.generic) else value!a},".encode())
        elif id(value) in seen and not isinstance(value, tuple):
            digest.update(b"@%d," % seen[id(value)][0])
        else:
            seen[id(value)] = len(seen), value
            parts = _parts_of(value)
            digest.update(f"{type(value).__name__}({len(parts)}".encode())
            waiting += parts
    # The letter keeps a spreadsheet from taking it for a number.
    return "c" + digest.hexdigest()[:11]


def _parts_of(value: Any) -> list[object]:
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, set | frozenset):
        return [*sorted(map(checksum, value))]
    if isinstance(value, Mapping):
        return [part for item in value.items() for part in item]
    if isinstance(value, types.FunctionType):
        return _parts_of_function(value)
    if isinstance(value, types.MethodType):
        return [value.__self__, value.__func__]
    if isinstance(value, types.ModuleType):
        return [value.__name__]
    if isinstance(value, type):
        return _parts_of_class(value)
    if isinstance(value, staticmethod | classmethod):
        return [value.__func__]
    if isinstance(value, property):
        return [value.fget]
    return [type(value), *([] if isinstance(value, _KNOWN_BY_TYPE) else _state_of(value))]


def _state_of(value: Any) -> list[object]:
    """What pickling would save, or else the object's attributes."""
    try:
        reduced = value.__reduce_ex__(4)
    except Exception:  # any object may refuse in its own way
        points = getattr(value, "points", None)  # as GNU Radio's constellations have
        is_constellation = callable(points) and hasattr(value, "pre_diff_code")
        return [getattr(value, "__dict__", None), value.points() if is_constellation else None]
    if isinstance(reduced, str):
        return [reduced, getattr(value, "__wrapped__", None)]
    return [*reduced[1:3], *(list(items or ()) for items in reduced[3:5])]


def _parts_of_function(function: types.FunctionType) -> list[object]:
    parts: list[object] = [function.__name__, [_content_of(c) for c in function.__closure__ or ()]]
    if _is_library(function.__globals__):
        return parts
    # A lambda has no name, so its code stands for that.
    codes = list(_code_objects(function.__code__))
    if function.__name__ == "<lambda>":
        parts += [(c.co_code, c.co_names, [*filter(_is_no_code, c.co_consts)]) for c in codes]
    names = sorted({name for code in codes for name in code.co_names})
    used = {
        each.argval
        for code in codes
        for each in dis.get_instructions(code)
        if each.opname == "LOAD_GLOBAL"
    }
    for value in _among(function.__globals__, sorted(used)).values():
        is_own_module = isinstance(value, types.ModuleType) and not _is_library(vars(value))
        parts.append(_among(vars(value), names) if is_own_module else value)
    return [*parts, function.__defaults__, function.__kwdefaults__, vars(function)]


def _parts_of_class(kind: type) -> list[object]:
    module = sys.modules.get(kind.__module__)
    if module is not None and _is_library(vars(module)):
        return [kind.__name__]
    members = {
        name: member
        for name, member in vars(kind).items()
        if name == "__call__" or not name.startswith(("__", "_abc"))
    }
    return [kind.__name__, members, kind.__bases__]


def _is_library(namespace: Mapping[str, Any]) -> bool:
    """Whether a module is installed. Its own variables are then no part of the user's model."""
    name, file = str(namespace.get("__name__")), Path(namespace.get("__file__") or "")
    if name == "__main__":
        return False
    is_known = name.partition(".")[0] in {*sys.stdlib_module_names, "bmpgmdd", "gnuradio"}
    return is_known or not _PACKAGE_FOLDERS.isdisjoint(file.parts)


def _code_objects(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _code_objects(constant)


def _is_no_code(constant: object) -> bool:
    return not isinstance(constant, types.CodeType)


def _among(namespace: Mapping[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {name: namespace[name] for name in names if name in namespace}


def _content_of(cell: types.CellType) -> object:
    try:
        return cell.cell_contents
    except ValueError:  # the variable has no value yet
        return None
