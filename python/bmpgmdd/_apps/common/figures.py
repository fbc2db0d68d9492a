"""Saves Matplotlib figures."""

from pathlib import Path

from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from bmpgmdd import _output_files
from bmpgmdd._fonts import use_truetype_fonts


def check_name(path: Path) -> None:
    if path.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise ValueError(f"cannot draw {path}: the name for --plot must end in .png, .svg or .pdf")
    _output_files.check_writable(path)


def save(figure: Figure, path: Path) -> None:
    use_truetype_fonts()
    with _output_files.replacing(path) as draft:
        figure.savefig(draft, format=path.suffix[1:].lower())
