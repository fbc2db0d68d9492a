"""Points as an HTML table, which is how Jupyter shows a run and its results."""

import contextlib
import html
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

from .._simulation.point import BerPoint, key_of
from .rows import HEADINGS, rows_of

_SECONDS_BETWEEN_UPDATES = 0.5


class Points(list[BerPoint]):
    """A list of points that Jupyter shows as a table."""

    def _repr_html_(self) -> str:
        def line(tag: str, cells: list[str]) -> str:
            return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in cells)}</tr>"

        body = "".join(line("td", row) for row in rows_of(self))
        return f"<table><thead>{line('th', HEADINGS)}</thead><tbody>{body}</tbody></table>"

    def __reduce__(self) -> tuple[Any, ...]:
        # Pickling as a plain list keeps this private class out of users' pickles.
        return list, (list(self),)


@contextlib.contextmanager
def progress_table() -> Iterator[Callable[[BerPoint], object]]:
    """Yields a function that updates a live table in a notebook. A complete run clears it."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    if not hasattr(shell, "kernel"):
        yield lambda point: None
        return

    from IPython.display import display

    seen: dict[object, BerPoint] = {}
    handle = display({"text/plain": ""}, raw=True, display_id=True)
    shown_at = 0.0

    def show(point: BerPoint) -> None:
        nonlocal shown_at
        seen[key_of(point)] = point
        if point.frames and time.monotonic() - shown_at > _SECONDS_BETWEEN_UPDATES:
            shown_at = time.monotonic()
            handle.update({"text/html": Points(seen.values())._repr_html_()}, raw=True)

    yield show
    handle.update({"text/plain": ""}, raw=True)
