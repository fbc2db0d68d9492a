"""Checks the installation, and tells the user how to install a missing part."""

import importlib
import os
import sys
from pathlib import Path
from typing import Any

from bmpgmdd import _core

_BLOCKS = Path("share/gnuradio/grc/blocks")


def require_gnuradio() -> None:
    # By default GNU Radio logs to standard output, where the results go, and logs its own setup.
    os.environ.setdefault("GR_CONF_LOG_LOG_LEVEL", "warn")
    os.environ.setdefault("GR_CONF_LOG_LOG_FILE", "stderr")
    try:
        importlib.import_module("gnuradio.gr")
    except ImportError as error:
        raise ImportError(
            f"this command needs GNU Radio, which {sys.executable} cannot import ({error}). "
            "Install GNU Radio with its headers, then install gr-bmpgmdd again with the Python "
            "that imports GNU Radio. A virtual environment needs --system-site-packages."
        ) from None
    try:
        importlib.import_module("gnuradio.bmpgmdd")
    except ModuleNotFoundError:
        raise ImportError(
            "gr-bmpgmdd was built without its blocks, either before GNU Radio was installed or "
            f"with BMPGMDD_BLOCKS=OFF. Build and install it again for {sys.executable}. With pip, "
            "add --no-cache-dir --force-reinstall --no-deps."
        ) from None


def describe() -> dict[str, Any]:
    package = Path(__file__).resolve().parents[2]
    state = {
        "version": _core.version,
        "package": str(package),
        "python": sys.executable,
        "simd_target": _core.simd_target(),
        "simd_targets": _core.simd_targets(),
        "gnuradio": None,
        "problem": None,
        "grc_blocks": None,
        "grc_finds_blocks": False,
    }
    try:
        require_gnuradio()
    except ImportError as error:
        return {**state, "problem": str(error)}
    from gnuradio import gr

    state["gnuradio"] = gr.version()
    preferences = [
        gr.prefs().get_string("grc", f"{scope}_blocks_path", "") for scope in ("local", "global")
    ]
    searched = os.pathsep.join([os.environ.get("GRC_BLOCKS_PATH", ""), *preferences]).split(
        os.pathsep
    )
    for prefix in package.parents:
        if (prefix / _BLOCKS / "bmpgmdd.tree.yml").exists():
            found = any(path and Path(path).resolve() == prefix / _BLOCKS for path in searched)
            return {**state, "grc_blocks": str(prefix / _BLOCKS), "grc_finds_blocks": found}
    return state
