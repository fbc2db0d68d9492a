"""Prints any steps that remain after an install before this Python can use the packages."""

import importlib.util
import sys
from pathlib import Path

prefix = Path(sys.argv[1])
packages = prefix / sys.argv[2]
if str(packages) not in sys.path:
    print(f"-- {sys.executable} does not search the install folder. To use it from Python and GRC:")
    print(f"     export PYTHONPATH={packages}")
    print(f"     export GRC_BLOCKS_PATH={prefix}/share/gnuradio/grc/blocks")
needed = ("numpy", "scipy", "rich", "matplotlib")
if missing := [name for name in needed if importlib.util.find_spec(name) is None]:
    in_conda = Path(sys.base_prefix, "conda-meta").is_dir()
    tool, start = ("conda", "") if in_conda else ("apt", "python3-")
    print(f"-- The command line also needs: {tool} install", *(start + name for name in missing))
