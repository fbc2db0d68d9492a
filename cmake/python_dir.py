"""Prints the folder under a prefix that this Python searches for packages, or the usual one."""

import site
import sys
from pathlib import Path

prefix = Path(sys.argv[1])
searched = [Path(folder) for folder in [*site.getsitepackages(), site.getusersitepackages()]]
inside = [folder.relative_to(prefix) for folder in searched if folder.is_relative_to(prefix)]
usual = f"lib/python{sys.version_info.major}.{sys.version_info.minor}/site-packages"
print(next((folder for folder in inside if folder.parts[0].startswith("lib")), usual))
