"""The commands' output. Results go to standard output, and progress to standard error."""

import contextlib
import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rich.console import Console, RenderableType
    from rich.live import Live
    from rich.progress import Progress
    from rich.table import Table


def is_in_notebook() -> bool:
    """Jupyter gives a command a terminal that can rewrite one line, but cannot move the cursor."""
    return "JPY_PARENT_PID" in os.environ


def _has_screen() -> bool:
    return sys.stderr.isatty() and not is_in_notebook()


def console(*, stderr: bool = False) -> "Console":
    from rich.console import Console

    is_terminal = (sys.stderr if stderr else sys.stdout).isatty() and not is_in_notebook()
    return Console(
        stderr=stderr,
        force_jupyter=False,  # In Jupyter, Rich would require ipywidgets.
        highlight=False,
        markup=False,
        emoji=False,
        width=None if is_terminal else 200,
    )


def table(
    headings: Sequence[str], rows: Iterable[Sequence[str]], *, text_columns: int = 1
) -> "Table":
    from rich import box
    from rich.table import Table

    made = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for index, heading in enumerate(headings):
        made.add_column(
            heading, justify="left" if index < text_columns else "right", overflow="fold"
        )
    for row in rows:
        made.add_row(*row)
    return made


def fields(lines: Mapping[str, object]) -> str:
    width = max(map(len, lines))
    return "\n".join(f"{name:<{width}}  {value}" for name, value in lines.items())


def report(as_json: bool, document: Any, *shown: "RenderableType", stderr: bool = False) -> None:
    sys.stdout.flush()  # If the data cannot be written, this raises before success is reported.
    stream = sys.stderr if stderr else sys.stdout
    if as_json:
        print(json.dumps(document, indent=2), file=stream)
        return
    renderer = console(stderr=stderr)
    with renderer.capture() as captured:
        for index, part in enumerate(shown):
            renderer.print(
                *([""] if index else []), part, sep="\n", soft_wrap=isinstance(part, str)
            )
    print("\n".join(line.rstrip() for line in captured.get().splitlines()), file=stream)


def printable(text: str) -> str:
    """Escapes control characters, since a message may quote a file and a terminal obeys them."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def warn(command: str, *lines: str) -> None:
    print(f"bmpgmdd {command}: " + "\n".join(map(printable, lines)), file=sys.stderr)


def progress_bar() -> "Progress":
    """Returns a progress bar that is shown only on a terminal."""
    from rich.progress import Progress

    return Progress(
        console=console(stderr=True),
        transient=True,
        disable=not _has_screen(),
        redirect_stdout=False,
    )


@contextlib.contextmanager
def counting(description: str) -> Iterator[Callable[[int, int | None], None]]:
    """Shows a progress bar, and yields a function that accepts the work done and the total."""
    with progress_bar() as bar:
        task = bar.add_task(description, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


@contextlib.contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """Yields a function that rewrites one line in a notebook. The line is cleared at the end."""
    width = 0

    def show(text: str) -> None:
        nonlocal width
        if is_in_notebook():
            width = max(width, len(text))
            print(text.ljust(width), end="\r", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        show("")


def live() -> "Live":
    """Returns a display that is updated in place, and is shown only on a terminal."""
    from rich.live import Live

    screen = console(stderr=True)
    screen.quiet = not _has_screen()
    return Live(
        console=screen,
        transient=True,
        auto_refresh=False,
        redirect_stdout=False,
        redirect_stderr=False,
    )
