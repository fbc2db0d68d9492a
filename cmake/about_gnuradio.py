"""Prints the prefix and the pybind11 ABI of this Python's GNU Radio, as a CMake list."""

import re
from pathlib import Path

from gnuradio import gr

# pybind11 modules see each other's classes only if they keep them under the same key. The key holds
# the version of pybind11's structures, and a name for the compiler, which conda-forge leaves empty.
key = re.search(rb"__pybind11_internals_v(\d+)(\w*)__", Path(gr.gr_python.__file__).read_bytes())
version, compiler = (part.decode() for part in key.groups()) if key else ("", "")
print(f"gnuradio;{Path(gr.prefix()).as_posix()};{version};{compiler};end")
