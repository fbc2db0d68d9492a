"""Rewords the library's errors and warnings so that they name flags instead of Python arguments."""

import argparse
import contextlib
import logging
import re
import warnings
from collections.abc import Iterator
from typing import Any

from bmpgmdd import _core
from bmpgmdd._codes import FrameCode, as_code
from bmpgmdd._options import decoder_options

from . import display

# A message about one argument starts with that argument's name and one of these phrases.
_ARGUMENT = re.compile(r"\w+(?= (must|is out of range|has no effect|works only|\d has only))")
# These patterns and replacements cover the messages that do not start with the argument's name.
_REWORDINGS = {
    r" \(`[^()]* in Python\)": "",
    r"; choose from (?=ibdd|tpd|bmp-)": "; set --algorithm to one of ",
    r"use (\S+) as the algorithm": r"use --algorithm \1",
    r"omit weights, or choose an algorithm": "omit --weights, or choose an --algorithm",
    r"give one weight for each iteration before the tail": r"\g<0>. Change --weights, "
    "--iterations or --tail",
    r"terminated chain instead, such as ": r"\g<0>--code ",
    r"a radio frame needs at least \d+": r"\g<0>; choose a larger --code",
    r"^cannot read the code ": "cannot read --code ",
    r"^(there is no BCH code|a component's length) ": r"--code: \g<0>",
    r"^there must be from \d+ to \d+ samples per symbol.*": r"\g<0>; change --sps, --symbol-rate "
    "or --rate",
}


def with_flags(message: str, args: argparse.Namespace) -> str:
    """Returns the message in terms of the flags of the command that parsed `args`."""
    if (found := _ARGUMENT.match(message)) and found[0] in args:
        message = "--" + found[0].replace("_", "-") + message[found.end() :]
    for pattern, replacement in _REWORDINGS.items():
        message = re.sub(pattern, replacement, message)
    return message


class _Printer(logging.Handler):
    def __init__(self, args: argparse.Namespace) -> None:
        super().__init__(logging.WARNING)
        self._args = args

    def emit(self, record: logging.LogRecord) -> None:
        self.show(record.getMessage())

    def show(self, message: object, *_: object, **__: object) -> None:
        with contextlib.suppress(OSError):
            display.warn(self._args.command, with_flags(str(message), self._args))


@contextlib.contextmanager
def printing_warnings(args: argparse.Namespace) -> Iterator[None]:
    """Prints the library's log messages and Python's warnings as messages of the command."""
    logger, printer, usual = logging.getLogger("bmpgmdd"), _Printer(args), warnings.showwarning
    logger.addHandler(printer)
    warnings.showwarning = printer.show
    try:
        yield
    finally:
        warnings.showwarning = usual
        logger.removeHandler(printer)


def drop_unused_options(code: FrameCode | str, options: dict[str, Any]) -> dict[str, Any]:
    """Warns of each decoder option that has no effect, and returns the other options.

    A block would otherwise log that warning itself, from C++, where it cannot be reworded.
    """
    # The weights are never unused, and reading them here would exhaust a pipe.
    others = {name: value for name, value in options.items() if name != "weights"}
    core_code, typed = as_code(code)._code, decoder_options(**others)
    unused = {warning.split()[0]: warning for warning in _core.unused_options(core_code, typed)}
    if unused:
        _core.Decoder(core_code, typed, False)  # An unused option must still be within its range.
    for warning in unused.values():
        logging.getLogger("bmpgmdd").warning("%s", warning)
    return {name: value for name, value in options.items() if name not in unused}
