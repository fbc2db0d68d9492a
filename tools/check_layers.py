"""Checks that dependencies point one way: Python by pyproject.toml's contracts, C++ by LAYERS."""

import re
import sys
from collections.abc import Iterator
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from pathlib import Path

from importlinter.cli import lint_imports

ROOT = Path(__file__).parents[1]
LIBRARY = ROOT / "gr-bmpgmdd/lib"

# These are the folders that each folder of LIBRARY may include, in addition to its own headers and
# the standard headers.
BASE = ["simd", "codes"]
LAYERS = {
    "simd": ["hwy"],
    "codes": ["simd"],
    "decoders": [*BASE, "gnuradio/bmpgmdd/decoder_options.h", "gnuradio/bmpgmdd/decoder_config.h"],
    "alignment": [*BASE, "decoders"],
    "channel": BASE,
    "identification": BASE,
    "link": BASE,
    "modem": [*BASE, "channel"],
    "modem/tx": [*BASE, "modem"],
    "modem/rx": [*BASE, "channel", "decoders", "modem", "gnuradio/bmpgmdd/decoder_options.h"],
    "blocks": [
        *BASE,
        "decoders",
        "alignment",
        "channel",
        "link",
        "modem",
        "modem/tx",
        "modem/rx",
        "gnuradio",
        "gnuradio/bmpgmdd/decoder_options.h",
        "pmt",
    ],
}
KNOWN = {*LAYERS, *(name for allowed in LAYERS.values() for name in allowed)}


def layer_of(path: str) -> str:
    """Returns the longest known layer that contains the path, or else the path's folder."""
    within = (name for name in KNOWN if Path(path).is_relative_to(name))
    return max(within, key=len, default=str(Path(path).parent))


def wrong_includes() -> Iterator[str]:
    for file in sorted([*LIBRARY.rglob("*.h"), *LIBRARY.rglob("*.cc")]):
        name = str(file.relative_to(LIBRARY))
        layer = layer_of(name)
        if layer not in LAYERS:
            yield f"{name} is in no layer"
        for header in re.findall(r'^#\s*include ["<](.*/.*)[">]', file.read_text(), re.MULTILINE):
            if ".." in header or layer_of(header) not in [layer, *LAYERS.get(layer, [])]:
                yield f"{name} may not include {header}"


# import-linter reads a package inside another package only if the outer one is a namespace package,
# which gnuradio is not.
namespace = ModuleSpec("gnuradio", None)
namespace.submodule_search_locations = [str(ROOT / "python/gnuradio")]
sys.modules["gnuradio"] = module_from_spec(namespace)
sys.path.insert(0, str(ROOT / "python"))
sys.exit(lint_imports(no_cache=True) or "\n".join(wrong_includes()) or 0)
