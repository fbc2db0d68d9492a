"""Takes the manual's pictures of GRC and of the tutorial. Fails if an example's blocks overlap.

It needs a screen: xvfb-run ./run python tools/take_pictures.py [FOLDER FOR EVERY EXAMPLE]
"""

# ruff: noqa: E402
import itertools
import re
import runpy
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import gi

gi.require_versions({"Gdk": "3.0", "Gtk": "3.0", "PangoCairo": "1.0"})

from gi.repository import Gdk, Gtk
from gnuradio.grc.gui.Platform import Platform

from gnuradio import gr

# isort: split
# GRC's modules have a circular import, which works only if Platform is imported first.
from gnuradio.grc.gui import Actions, Utils
from gnuradio.grc.gui.Application import Application
from gnuradio.grc.gui.PropsDialog import PropsDialog

ROOT = Path(__file__).parents[1]
IMAGES = ROOT / "docs/images"
CANVASES = {"coded_bpsk": "chain.png", "packets_with_header": "packets.png"}


def wait(seconds: float) -> None:
    until = time.monotonic() + seconds
    while time.monotonic() < until:
        Gtk.main_iteration_do(False)


def overlaps(graph: Any) -> list[str]:
    boxes = [
        (block.name, box)
        for block in graph.blocks
        for box in (block.get_extents(), block.get_extents_comment())
        if box[2] > box[0]
    ]
    return [
        f"{one} and {other}"
        for (one, a), (other, b) in itertools.combinations(boxes, 2)
        if one != other and a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]
    ]


def picture_dialog(window: Any, block: Any, path: Path) -> None:
    """Takes a picture of a block's dialog, showing the error for a code that does not exist."""
    block.params["code"].set_value("256,240")
    block.parent_flowgraph.update()
    dialog = PropsDialog(window, block)
    dialog.resize(640, 500)
    wait(1)
    area = dialog.get_window()
    Gdk.pixbuf_get_from_window(area, 0, 0, *area.get_geometry()[2:]).savev(str(path), "png")
    dialog.destroy()


def picture_grc(folder: Path) -> list[str]:
    platform = Platform(version=gr.version(), prefs=gr.prefs(), install_prefix=gr.prefix())
    platform.build_library()
    application = Application([], platform)
    application.register(None)
    application.activate()
    window, found = application.main_window, []
    for path in sorted((ROOT / "examples").glob("*.grc")):
        window.new_page(str(path), show=True)
        Actions.PAGE_CHANGE()
        wait(0.3)
        graph = window.current_page.flow_graph
        target = IMAGES / CANVASES[path.stem] if path.stem in CANVASES else None
        for picture in filter(None, [folder / f"{path.stem}.png", target]):
            Utils.make_screenshot(graph, str(picture))
        found += [f"{path.name}: {pair} overlap" for pair in overlaps(graph)]
        if path.stem == "coded_bpsk":
            picture_dialog(window, graph.get_block("decoder"), IMAGES / "dialog.png")
    window.hide()
    return found


def picture_link(folder: Path) -> None:
    from PyQt5.QtCore import QTimer

    subprocess.run(["grcc", "-o", folder, ROOT / "examples/link.grc"], check=True)
    link = runpy.run_path(str(folder / "link.py"))

    def take(window: Any) -> None:
        window.grab().save(str(IMAGES / "link.png"))
        window.close()

    def make() -> Any:
        window = link["link"]()
        QTimer.singleShot(5000, lambda: take(window))
        return window

    link["main"](make)


def picture_curve(folder: Path) -> None:
    """Draws the tutorial's curve with the command that the tutorial gives."""
    page = (ROOT / "docs/tutorial.md").read_text()
    (command,) = re.findall(r"\./run (bmpgmdd ber .*?)```", page, re.DOTALL)
    subprocess.run(["bash", "-ec", command], cwd=folder, check=True)
    shutil.copy(folder / "curve.png", IMAGES)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        found = picture_grc(Path(sys.argv[1] if sys.argv[1:] else scratch))
        picture_link(Path(scratch))
        picture_curve(Path(scratch))
    sys.exit("\n".join(found) or None)


if __name__ == "__main__":
    main()
