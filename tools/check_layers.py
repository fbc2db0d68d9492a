"""Runs import-linter on the source, with the contracts in pyproject.toml."""

import sys
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from pathlib import Path

from importlinter.cli import lint_imports

SOURCE = Path(__file__).parents[1] / "python"

# import-linter reads a package inside another only if that is a namespace, and GNU Radio's is not.
namespace = ModuleSpec("gnuradio", None)
namespace.submodule_search_locations = [str(SOURCE / "gnuradio")]
sys.modules["gnuradio"] = module_from_spec(namespace)
sys.path.insert(0, str(SOURCE))
sys.exit(lint_imports(no_cache=True))
