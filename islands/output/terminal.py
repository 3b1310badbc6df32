"""Consoles that treat users' text as text."""

import sys
import unicodedata
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

_REORDERING = set("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def harmless(text: str) -> str:
    """With control characters spelt out, so that an id can't move the cursor or hide a line."""
    return "".join(
        ascii(character)[1:-1]
        if unicodedata.category(character) in ("Cc", "Cs") or character in _REORDERING
        else character
        for character in text
    )


def console(*, stderr: bool = False, terminal: bool | None = None) -> Console:
    stream = sys.stderr if stderr else sys.stdout
    if hasattr(stream, "reconfigure"):
        stream.reconfigure(errors="backslashreplace")
    return Console(
        stderr=stderr, force_terminal=terminal, markup=False, emoji=False, highlight=False
    )


def say(to: Console, message: str, style: str = "") -> None:
    """One unbroken line, which a log can be searched for."""
    to.print(Text(harmless(message), style), soft_wrap=True)


def complain(message: str) -> None:
    """It may go on in lines that are indented."""
    first, *others = message.split("\n  ")
    for line in (f"islands: error: {first}", *(f"  {other}" for other in others)):
        say(console(stderr=True), line, "red")


def announce(to: Console, title: str, style: str = "bold") -> None:
    to.print()
    say(to, title, style)


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> Table:
    """The first `left` columns are text, which may fold; the others are figures."""
    drawn = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        is_text = index < left
        justify = "left" if is_text else "right"
        drawn.add_column(heading, justify=justify, no_wrap=not is_text, overflow="fold")  # type: ignore[arg-type]
    for row in rows:
        drawn.add_row(*(Text(harmless(cell)) for cell in row))
    return drawn
