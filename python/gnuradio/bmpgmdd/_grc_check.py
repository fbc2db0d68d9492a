"""Shows the error that a block would raise in the block's dialog in GRC.

By itself, GRC can only report that an assertion failed. The assertion in each block definition
therefore calls `check`, which finds the block that GRC is validating, runs the code that GRC would
generate for it, and marks the faulty field. This relies on GRC's internals. If those differ from
what this module expects, an invalid code still makes the assertion fail.
"""

import inspect
import re
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from bmpgmdd._algorithms import ALGORITHMS
from bmpgmdd._codes import DEFAULT_CODE, as_code

# These arguments are set by a field with a different ID.
_FIELDS = {"int8_input": "type", "int8_output": "type"}


def check(code: str = DEFAULT_CODE) -> bool:
    """Marks any error in the settings of the block that GRC is validating.

    Returns False only for an invalid code that could not be marked, since GRC adds its own message
    to a failed assertion.
    """
    try:
        as_code(code)
        fault = None
    except ValueError as error:
        fault = _sentence(str(error))
    try:
        block = _block_in_validation()
        if fault:
            block.params["code"].add_error_message(fault)
        else:
            _try_to_make(block)
    except Exception:
        return fault is None
    return True


def _try_to_make(block: Any) -> None:
    values = {name: field.get_evaluated() for name, field in block.params.items()}
    is_valid = all(field.is_valid() for field in block.params.values())
    if not is_valid or _is_known_only_at_run_time(values):
        return
    try:
        _make(block)
    except (AttributeError, NameError):
        pass  # A field refers to an object that exists only in the running flowgraph.
    except Exception as error:
        _mark(block, str(error))


def _block_in_validation() -> Any:
    frame = inspect.currentframe()
    while frame is not None and not hasattr(frame.f_locals.get("self"), "asserts"):
        frame = frame.f_back
    return frame and frame.f_locals["self"]


def _is_known_only_at_run_time(values: dict[str, Any]) -> bool:
    """Returns whether a field cannot be checked until the flowgraph runs.

    That applies to a file in the folder where the flowgraph will run, and to a parameter of a
    hierarchical block that has no value yet.
    """
    names = [values.get("weights_file"), values.get("weights")]
    is_elsewhere = any(name and isinstance(name, str) and not Path(name).exists() for name in names)
    return is_elsewhere or isinstance(values.get("constellation", []), int | str | None)


def _make(block: Any) -> None:
    names = {**block.parent_flowgraph.namespace, "self": SimpleNamespace()}
    exec(block.templates.render("imports"), names)
    if block.is_variable:
        exec(block.templates.render("var_make"), names)
    elif hasattr(made := eval(block.templates.render("make"), names), "close"):
        made.close()


def _mark(block: Any, message: str) -> None:
    """Attaches the message to the first field that it names, or else to the block.

    The names of arguments in the message are replaced by the labels of their fields.
    """
    named = []

    def label(word: re.Match[str]) -> str:
        field = block.params.get(_FIELDS.get(word[0], word[0]))
        # A name that is also an ordinary word refers to its field only at the start of the message.
        if field is None or not ("_" in word[0] or word.start() == 0):
            return word[0]
        named.append(field)
        return str(field.name)

    text = _sentence(re.sub(r"\w+", label, message))
    next(iter(named), block).add_error_message(text)


def _sentence(text: str) -> str:
    """Adds a full stop, and capitalises the text unless it starts with an algorithm's name."""
    is_name = text.partition(" ")[0] in ALGORITHMS
    return (text if is_name else text[:1].upper() + text[1:]).rstrip(".") + "."
