"""The fonts of saved figures."""

import matplotlib


def use_truetype_fonts() -> None:
    """Makes Matplotlib embed TrueType fonts in PDF and PostScript files.

    Many publishers refuse Type 3 fonts, which are the default. The setting is global, since
    Matplotlib reads it only when a figure is saved.
    """
    matplotlib.rcParams.update({"pdf.fonttype": 42, "ps.fonttype": 42})
