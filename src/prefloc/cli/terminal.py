"""Results to standard output; notes, warnings and progress to standard error."""

import json
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from shutil import get_terminal_size
from typing import Any

from prefloc.printable import printable

BAD_INPUT, INCONSISTENT, INTERRUPTED = 2, 3, 130


def say(text: str = "") -> None:
    for line in text.split("\n"):
        print(_fitted(line) if sys.stdout.isatty() else printable(line))


def tell(text: str) -> None:
    print("\n".join(map(printable, text.split("\n"))), file=sys.stderr)


def tell_notes(notes: Iterable[str]) -> None:
    for note in notes:
        tell(f"Note: {note}")


def say_list(title: str, sentences: Iterable[str]) -> None:
    say(f"\n{title}")
    for sentence in sentences:
        say(f"  - {sentence}")


def say_json(value: dict[str, Any]) -> None:
    print(json.dumps(value, allow_nan=False))


def say_table(header: Sequence[str], rows: Iterable[Sequence[str]], text_column: int = 0) -> None:
    from rich.box import SIMPLE_HEAD
    from rich.console import Console
    from rich.table import Table

    table = Table(box=SIMPLE_HEAD, show_edge=False)
    for position, title in enumerate(header):
        justify: Any = "left" if position == text_column else "right"
        table.add_column(printable(title), justify=justify, overflow="fold")
    for row in rows:
        table.add_row(*map(printable, row))
    width = None if sys.stdout.isatty() else 1000
    Console(markup=False, emoji=False, highlight=False, width=width).print(table)


@contextmanager
def working(title: str | None = None) -> Iterator[Callable[[float, str], None] | None]:
    """Say so if kernels get compiled. With a title, and on a terminal, yield a progress bar."""
    from numba.core import event

    class Notice(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            _announce_compiling()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Notice()):
        if title is None or not sys.stderr.isatty():
            yield None
            return
        from rich.console import Console
        from rich.markup import escape
        from rich.progress import Progress

        with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            task = bar.add_task(title, total=1.0)
            yield lambda done, status: bar.update(
                task, completed=done, description=f"{title}: {escape(printable(status))}"
            )


@cache
def _announce_compiling() -> None:
    tell("Compiling for this machine. That takes up to a minute, the first time only.")


def _fitted(line: str) -> str:
    indent = " " * (len(line) - len(line.lstrip(" -")))
    width = min(get_terminal_size().columns, 100)
    return textwrap.fill(
        printable(line),
        width,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
