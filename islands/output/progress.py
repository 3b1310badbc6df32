"""Progress while a job runs: redrawn in a terminal, appended in a log."""

import math
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.progress import BarColumn, TaskID, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bars
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from islands.listener import Listener
from islands.outcome import IslandStatus, Progress
from islands.output.summary import duration_text
from islands.output.terminal import console, harmless, say, table
from solver.fuzzy.variables import Rates
from solver.roads.table import Progress as RoadProgress
from solver.roads.table import silent

_STEERING_HEADINGS = ("Phase", "Cross", "Mut", "Search", "Fleet", "Dist", "Migr")
_MOST_ROWS = 16
_REDRAW_SECONDS = 0.25
_FIRST_APPEND_SECONDS = 1.0
_APPEND_SECONDS = 15.0
_ROAD_APPEND_SECONDS = 5.0


class ProgressDisplay(Listener):
    """`mode` is live, plain or none."""

    def __init__(self, console: Console, mode: str, instances: int) -> None:
        self.instances_done = 0
        self._console, self._mode, self._instances = console, mode, instances
        self._live: Live | None = None
        self._origin: tuple[float, float] | None = None  # a time, and the fraction done by then
        self._due = time.monotonic() + (_FIRST_APPEND_SECONDS if mode == "plain" else 0)
        self._has_appended = False

    def progressed(self, progress: Progress) -> None:
        now, done = time.monotonic(), (self.instances_done + progress.fraction) / self._instances
        self._origin = self._origin or (now, done)
        has_begun = any(status.generation for status in progress.islands)
        if self._mode == "none" or now < self._due or not has_begun:
            return
        pace = (done - self._origin[1]) / max(now - self._origin[0], 1e-9)
        picture = self._picture(progress, done, (1 - done) / pace if pace > 0 else None)
        if self._mode == "plain":
            self._console.print(Group(Text(), picture, Text()))
            # A job of a day shouldn't write thousands of tables.
            self._due = now + max(_APPEND_SECONDS, (now - self._origin[0]) / 10)
            self._has_appended = True
            return
        if self._live is None:
            self._live = Live(
                console=self._console, auto_refresh=False, transient=True, redirect_stdout=False
            )
            self._live.start()
        self._live.update(Group(Text(), picture), refresh=True)
        self._due = now + _REDRAW_SECONDS

    def make_way(self) -> bool:
        """Clear the live picture before others print. True if tables came since the last call."""
        if self._live:
            self._live.stop()
            self._live = None
        has_appended, self._has_appended = self._has_appended, False
        return has_appended

    def _picture(self, progress: Progress, done: float, left: float | None) -> RenderableType:
        place = f"{self.instances_done + 1}/{self._instances}"
        title = f"{harmless(progress.instance)[:24]} ({place}), run {progress.run}/{progress.runs}"
        remaining = "" if left is None else f", {duration_text(left)} left"
        bar = [ProgressBar(1.0, done, width=20)] if self._mode == "live" else []
        heading = Table.grid(padding=(0, 1))
        heading.add_row(Text(title, "bold"), *bar, f"{done:.0%} done{remaining}")
        shown, hidden = progress.islands[:_MOST_ROWS], len(progress.islands) - _MOST_ROWS
        more = [Text(f"and {hidden} more islands", "dim")] if hidden > 0 else []
        measure = "Distance" if progress.objective == "fleet" else progress.objective.title()
        headings = ("Island", "Gen", "Veh", measure, *_STEERING_HEADINGS)
        return Group(heading, table(headings, map(_island_row, shown), left=0), *more)


def _island_row(status: IslandStatus) -> list[str]:
    phase = "diversify" if status.phase < 0.35 else "between"
    phase = "intensify" if status.phase > 0.65 else phase
    return [
        str(status.island),
        str(status.generation),
        str(status.vehicles),
        f"{status.distance:.2f}",
        phase,
        *(f"{getattr(status, rate):.2f}" for rate in Rates._fields),
        str(status.migrants),
    ]


@contextmanager
def road_progress(mode: str) -> Iterator[RoadProgress]:
    """A bar for the work on roads. `mode` is that of --progress."""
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
        if time.monotonic() - told.get(title, -math.inf) > _ROAD_APPEND_SECONDS and done < total:
            told[title] = time.monotonic()
            say(aside, f"{title}: {done / total:.0%}")

    try:
        yield silent if mode == "none" else draw if is_live else append
    finally:
        if tasks:
            bars.stop()
