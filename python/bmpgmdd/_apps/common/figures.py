"""Saving Matplotlib's figures."""

from pathlib import Path

from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from bmpgmdd import _output_files


def check_name(path: Path) -> None:
    if path.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise ValueError(f"cannot draw {path}: end its name with .png, .svg or .pdf")
    _output_files.check_writable(path)


def save(figure: Figure, path: Path) -> None:
    with _output_files.replacing(path) as draft:
        figure.savefig(draft, format=path.suffix[1:].lower())
