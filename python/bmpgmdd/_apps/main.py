"""The `bmpgmdd` command.

The exit status is 1 if data was lost or could not be written, and 2 for a usage error.
"""

import argparse
import contextlib
import errno
import inspect
import signal
import sys
from collections.abc import Sequence

from bmpgmdd import _system
from bmpgmdd._core import version

from .bench import command as bench
from .ber import command as ber
from .choose import command as choose
from .common import abandoned, display, library_messages, standard_streams
from .decode import command as decode
from .encode import command as encode
from .floor import command as floor
from .identify import command as identify
from .info import command as info
from .link import command as link
from .rx import command as rx
from .tune import command as tune
from .tx import command as tx

# Each module has `add_arguments`, `run` and `EXAMPLE`, which is one command line for its --help.
# The first paragraph of its docstring is the summary, and the whole docstring is the description.
COMMANDS = {
    "link": link,
    "choose": choose,
    "ber": ber,
    "floor": floor,
    "tune": tune,
    "tx": tx,
    "rx": rx,
    "encode": encode,
    "decode": decode,
    "identify": identify,
    "bench": bench,
    "info": info,
}

# A shell reports this exit status for a program that wrote to a pipe without a reader.
_ENDED_BY_SIGPIPE = 141

# A path that cannot be used is a usage error. Any other OSError means that data was lost.
_WRONG_PATH = {
    errno.ENOENT,
    errno.EISDIR,
    errno.ENOTDIR,
    errno.EACCES,
    errno.ENAMETOOLONG,
    errno.ELOOP,
}


class _HelpFormatter(argparse.HelpFormatter):
    """Leaves the example on one line, so that a user can copy it."""

    def _fill_text(self, text: str, width: int, indent: str) -> str:
        return text if text.startswith("Example: ") else super()._fill_text(text, width, indent)


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="bmpgmdd",
        description="Simulate, encode, decode, transmit and receive turbo product codes (TPC) "
        "with BCH components.",
        epilog="Run bmpgmdd COMMAND --help for the flags of a command and an example.",
    )
    parser.add_argument("--version", action="version", version=f"gr-bmpgmdd {version}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, module in COMMANDS.items():
        description = inspect.getdoc(module) or ""
        command = commands.add_parser(
            name,
            help=description.split("\n\n")[0],
            description=description,
            epilog=f"Example: {module.EXAMPLE}",
            formatter_class=_HelpFormatter,
            # An abbreviated flag would become ambiguous when a later release adds a flag.
            allow_abbrev=False,
        )
        module.add_arguments(command)
        command.add_argument("--json", action="store_true", help="print the result as JSON")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    standard_streams.replace_closed()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    status = _run(argv)
    abandoned.exit_if_any(status)
    return status


def _run(argv: Sequence[str] | None) -> int:
    args = argparse.Namespace(command="--help")
    try:
        try:
            args = make_parser().parse_args(argv)
        finally:  # --help and --version print their text and exit.
            sys.stdout.flush()
        with library_messages.printing_warnings(args):
            status = COMMANDS[args.command].run(args)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return _fail(args.command, 128 + signal.SIGINT, "interrupted")
    except ValueError as error:
        return _fail(args.command, 2, library_messages.with_flags(str(error), args))
    except ImportError as error:
        return _fail(args.command, 2, *library_messages.with_flags(str(error), args).splitlines())
    except OSError as error:
        is_unread = isinstance(error, BrokenPipeError) and _system.has_no_reader(sys.stdout)
        standard_streams.discard_output()
        if is_unread:
            return _ENDED_BY_SIGPIPE
        cause = ": ".join(str(part) for part in (error.filename, error.strerror or error) if part)
        return _fail(args.command, 2 if error.errno in _WRONG_PATH else 1, cause)


def _fail(command: str, status: int, *lines: str) -> int:
    with contextlib.suppress(OSError):
        display.warn(command, *lines)
    return status
