"""Turns the usual failures to load a compiled module into errors that name the remedy."""

import contextlib
import sys
from collections.abc import Iterator
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

_REBUILD = f"Build and install gr-bmpgmdd again, for {sys.executable}."


@contextlib.contextmanager
def explain_import_errors(package_file: str, module: str) -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        raise ImportError(_explain(error, Path(package_file).parent, module)) from error


def _explain(error: ImportError, folder: Path, module: str) -> str:
    if "unknown base type" in str(error):
        return (
            "gr-bmpgmdd was built with another pybind11 version than this Python's GNU Radio, so "
            f"it cannot use GNU Radio's classes. {_REBUILD} The build reports which version of "
            "pybind11 it needs."
        )
    if isinstance(error, ModuleNotFoundError) and "bmpgmdd" not in (error.name or "bmpgmdd"):
        return f"gr-bmpgmdd needs the package {error.name}, which {sys.executable} does not have."
    built = [file.name for file in folder.glob(f"{module}.*") if file.suffix in (".so", ".pyd")]
    if not built:
        return f"{folder} is source that has not been built. Use ./run, or install gr-bmpgmdd."
    if not any(module + suffix in built for suffix in EXTENSION_SUFFIXES):
        return (
            f"gr-bmpgmdd was built for another Python ({built[0]}) than {sys.executable}, which "
            f"is {sys.version_info.major}.{sys.version_info.minor}. {_REBUILD}"
        )
    return f"{error}. A library has gone or changed since gr-bmpgmdd was built. {_REBUILD}"
