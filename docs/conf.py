"""Sphinx's settings. The source folder is the checkout, so that the README's links work."""

from typing import Any

import bmpgmdd

project, release = "gr-bmpgmdd", bmpgmdd.__version__
copyright = "The gr-bmpgmdd developers"

root_doc = "docs/index"
include_patterns = ["README.md", "CHANGELOG.md", "CONTRIBUTING.md", "docs/**.md", "docs/**.rst"]
exclude_patterns = ["build*", ".*"]
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinxarg.ext"]
html_theme = "furo"
smartquotes = False  # Smart quotes would turn the two hyphens of a flag into a dash.

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3

default_role = "code"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
# A block inherits its own methods from its C++ class, and GNU Radio's are left out.
autodoc_default_options = {
    "members": True,
    "undoc-members": True,
    "inherited-members": "block,basic_block,hier_block2,object",
}


def without_self(*arguments: Any) -> tuple[str, None] | None:
    """pybind11 writes `self` and its private type into a method's signature."""
    signature = arguments[5] or ""
    if not signature.startswith("(self"):
        return None
    names = [part.partition(":")[0] for part in signature[1:-1].split(", ")[1:]]
    return f"({', '.join(names)})", None


def setup(app: Any) -> None:
    app.connect("autodoc-process-signature", without_self)
