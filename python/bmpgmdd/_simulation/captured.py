"""A checksum of the values that a user's channel has captured, for results files.

The checksum distinguishes two channels that have the same name. It covers the callable's closure,
its default arguments, the global variables that it names, the arguments of a partial and the
attributes of objects. It excludes the global variables of installed packages. The checksum must be
the same in the next process, so it depends neither on addresses nor on the order of a set.
"""

import dis
import hashlib
import sys
import types
from collections.abc import Iterator, Mapping, MappingView
from pathlib import Path
from typing import Any

import numpy as np

_PLAIN = (type(None), bool, int, float, complex, str)
# Only the type of a random generator counts. Its state changes constantly, and a channel must use
# the generator that `ber` passes to it anyway.
_KNOWN_BY_TYPE = (np.random.Generator, np.random.RandomState)
_PACKAGE_FOLDERS = {"site-packages", "dist-packages"}


def checksum(channel: object) -> str:
    # The letter keeps a spreadsheet from reading the checksum as a number.
    return "c" + _Walk().digest_of(channel)[:11]


class _Walk:
    def __init__(self) -> None:
        self._digest = hashlib.sha256()
        # This dict keeps each visited object alive, so that no later object can reuse its id.
        self._seen: dict[int, tuple[int, object]] = {}
        # A variable of a user's module counts only if some function uses its name. The walk can
        # reach the module or the function first, so it matches names with modules whenever it runs
        # out of other values.
        self._names: set[str] = set()
        self._unvisited: list[dict[str, Any]] = []

    def digest_of(self, start: object) -> str:
        waiting = [start]
        while waiting:
            waiting += self._visit(waiting.pop())
            waiting = waiting or self._named_variables()
        return self._digest.hexdigest()

    def _named_variables(self) -> list[object]:
        return [
            (name, variables.pop(name))
            for variables in self._unvisited
            for name in sorted(self._names & variables.keys())
        ]

    def _visit(self, value: Any) -> list[object]:
        """Adds the value to the digest, and returns its parts."""
        parts: list[object] = []
        if type(value) in _PLAIN:
            text = ascii(value).encode()
        elif type(value) is bytes:
            text = value
        elif id(value) in self._seen and type(value) is not tuple:
            text = b"@%d" % self._seen[id(value)][0]
        else:
            self._seen[id(value)] = len(self._seen), value
            parts = self._parts_of(value)
            text = f"{type(value).__name__}({len(parts)}".encode()
        self._digest.update(b"%d:" % len(text) + text)
        return parts

    def _parts_of(self, value: Any) -> list[object]:
        if isinstance(value, types.FunctionType):
            return self._parts_of_function(value)
        if isinstance(value, types.ModuleType):
            if not _is_library(vars(value)):
                self._unvisited.append(dict(vars(value)))
            return [value.__name__]
        if isinstance(value, type):
            return _parts_of_class(value)
        if type(value) in (list, tuple):
            return list(value)
        if type(value) is dict:
            return [part for item in value.items() for part in item]
        return [type(value), *_state_of(value)]

    def _parts_of_function(self, function: types.FunctionType) -> list[object]:
        closure = [_content_of(cell) for cell in function.__closure__ or ()]
        parts: list[object] = [
            function.__name__,
            closure,
            function.__defaults__,
            function.__kwdefaults__,
        ]
        if _is_library(function.__globals__):
            return parts
        codes = list(_code_objects(function.__code__))
        # A lambda has no name, so its bytecode identifies it.
        if function.__name__ == "<lambda>":
            parts += [(c.co_code, c.co_names, [*filter(_is_no_code, c.co_consts)]) for c in codes]
        self._names.update(name for code in codes for name in code.co_names)
        steps = (step for code in codes for step in dis.get_instructions(code))
        used = {step.argval for step in steps if step.opname == "LOAD_GLOBAL"}
        known = sorted(used & function.__globals__.keys())
        return [*parts, [function.__globals__[name] for name in known], vars(function)]


def _state_of(value: Any) -> list[object]:
    attributes = getattr(value, "__dict__", None)
    if isinstance(value, _KNOWN_BY_TYPE):
        return []
    if isinstance(value, np.generic | np.ndarray) and not value.dtype.hasobject:
        return [str(value.dtype), value.shape, value.tobytes(), attributes]
    if isinstance(value, set | frozenset):
        return [sorted(map(checksum, value)), attributes]
    if isinstance(value, types.MethodType):
        return [value.__self__, value.__func__]
    if isinstance(value, staticmethod | classmethod):
        return [value.__func__]
    if isinstance(value, property):
        return [value.fget]
    try:
        reduced = value.__reduce_ex__(4)
    except Exception:  # An object that cannot be pickled may raise any exception.
        return [getattr(value, "__name__", None), attributes, _contents_of_opaque(value)]
    if isinstance(reduced, str):
        return [reduced, getattr(value, "__wrapped__", None)]
    return [*reduced[1:3], *(list(items or ()) for items in reduced[3:5])]


def _contents_of_opaque(value: Any) -> object:
    if hasattr(value, "pre_diff_code"):  # a GNU Radio constellation
        return value.points(), value.pre_diff_code()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, memoryview):
        return value.tobytes()
    return list(value) if isinstance(value, MappingView) else None  # type: ignore[call-overload]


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
    """Returns whether a module is installed, so that its variables are not the user's settings."""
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


def _content_of(cell: types.CellType) -> object:
    try:
        return cell.cell_contents
    except ValueError:  # The variable has no value yet.
        return None
