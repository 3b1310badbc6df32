"""A bar for the work on roads."""

import math
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich.progress import BarColumn, TaskID, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bars

from islands.output.terminal import console, harmless, say
from solver.roads.table import Progress, silent

_APPEND_SECONDS = 5.0


@contextmanager
def road_progress(mode: str) -> Iterator[Progress]:
    """`mode` is that of --progress."""
    is_live = mode == "live" or (mode == "auto" and sys.stderr.isatty())
    aside = console(stderr=True, terminal=is_live or None)
    tasks = dict[str, TaskID]()
    told = dict[str, float]()
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    bars = Bars(*columns, TimeElapsedColumn(), console=aside, transient=True, redirect_stdout=False)

    def draw(title: str, done: int, total: int) -> None:
        if title not in tasks:
            bars.start()
            tasks[title] = bars.add_task(harmless(title), total=total)
        bars.update(tasks[title], completed=done)

    def append(title: str, done: int, total: int) -> None:
        if time.monotonic() - told.get(title, -math.inf) > _APPEND_SECONDS and done < total:
            told[title] = time.monotonic()
            say(aside, f"{title}: {done / total:.0%}")

    try:
        yield silent if mode == "none" else draw if is_live else append
    finally:
        if tasks:
            bars.stop()
