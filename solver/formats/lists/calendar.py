"""The days of a plan, on which all times of both lists are placed.

A reader counts in wall minutes from the first day's midnight, which `to_model` then converts.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta, tzinfo
from functools import cached_property

from solver.errors import InputError
from solver.formats.cells.dates import WrittenDate
from solver.formats.cells.days import Days, read_days
from solver.formats.cells.times import Moment
from solver.formats.lists.columns import Column
from solver.formats.lists.table import Table
from solver.formats.tables.sheet import cell_text
from solver.formats.vocabulary import WEEKDAYS_OF, tick_in
from solver.model.measures.clock import DAY, Clock
from solver.questions import ask
from solver.text import ParseError, shown

MOST_DAYS = 62
A_MONDAY = date(2001, 1, 1)  # stands for the first day of a week that has no dates
_NAMES = "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"  # whatever the locale
_NO_DAY = Days(weekdays=frozenset({-1}))


@dataclass
class Calendar:
    """Days count from 0."""

    order: str  # of day and month in both lists
    first: date = A_MONDAY
    count: int = 1
    is_dated: bool = False  # or else only the weekdays mean anything
    is_order_known: bool = True
    has_stop_dates: bool = False  # or else only the shifts have any
    is_week: bool = False  # each vehicle has a shift on each of its days
    today: int = 0  # the stops' first day. A night shift may begin on the one before
    zone: tzinfo | None = None
    zone_name: str = ""
    # Times that state a zone, in the plan's, and whether the clocks show each for the second time.
    local: dict[Moment, tuple[Moment, bool]] = field(default_factory=dict)
    _repeated: set[float] = field(default_factory=set)

    @cached_property
    def clock(self) -> Clock:
        return Clock(self.first, self.zone, self.zone_name) if self.is_dated else Clock()

    @cached_property
    def dates(self) -> list[date]:
        return [self.first + timedelta(day) for day in range(self.count)]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(_NAMES[day.weekday()] + f" {day}" * self.is_dated for day in self.dates)

    def cover(self, days: Collection[date]) -> None:
        self.first, last = min(days), max(days)
        self.count = (last - self.first).days + 1
        if self.is_week and self.count > MOST_DAYS:
            cause = f"its days run from {self.first} to {last}"
            raise InputError(f"{cause}, but the limit is {MOST_DAYS} days")

    def begin_the_evening_before(self) -> None:
        self.first, self.count, self.today = self.first - timedelta(1), self.count + 1, 1

    def date_of(self, found: Moment | None) -> date | None:
        written = found and self.local.get(found, (found,))[0].date
        return getattr(written, self.order) if written else None

    def time_of_day(self, found: Moment, *, is_close: bool = False) -> float:
        """A date alone stands for the whole of its day."""
        minutes = self.local.get(found, (found,))[0].minutes
        return DAY * is_close if minutes is None else minutes

    def wall(self, found: Moment | None, *, is_close: bool = False) -> float | None:
        """A time without a date counts from its own midnight."""
        if found is None:
            return None
        minutes = self.time_of_day(found, is_close=is_close)
        minutes += DAY * (day - self.first).days if (day := self.date_of(found)) else 0
        if found in self.local and self.local[found][1]:
            # The next float stands for the second time that the clocks show this one.
            self._repeated.add(minutes := math.nextafter(minutes, math.inf))
        return minutes

    def to_model(self, wall: float) -> float:
        minutes = self.clock.elapsed(wall)
        return round(minutes + 60, 6) if wall in self._repeated else minutes

    def among(self, *cells: Days) -> set[int]:
        """The days that are in all of them."""
        numbered = enumerate(self.dates)
        return {at for at, day in numbered if all(own.holds(day, self.order) for own in cells)}


def days_in(table: Table, name: str) -> list[list[Days]]:
    """By row, what each column of that field says. Ticks under the weekdays count as one column."""
    columns = table.all(name)
    ticks = {c: WEEKDAYS_OF[word] for c in columns if (word := _weekday_in(c)) and c.is_flag}
    found = [_listed(table, column) for column in columns if column not in ticks]
    if ticks:
        rows = range(len(table.rows))
        ticked = (frozenset(int(ticks[c]) for c in ticks if tick_in(c.texts[at])) for at in rows)
        # A stop without any tick may come on any day, but a driver without one doesn't work.
        nothing = _NO_DAY if name == "days" else Days()
        found.append([Days(weekdays=days) if days else nothing for days in ticked])
    by_row = zip(*found, strict=True) if found else [()] * len(table.rows)
    return [[days for days in own if days != Days()] for own in by_row]


def date_order(written: Mapping[WrittenDate, str], told: str | None, *, is_needed: bool) -> str:
    """`written` has each date's place. Empty if it makes no difference and can't be told."""
    possible = [told] if told else WrittenDate._fields
    orders = [order for order in possible if all(getattr(each, order) for each in written)]
    for each, place in written.items():
        if not orders and not getattr(each, told or "dmy"):
            cause = "this date has its day and month the other way round from the rest"
            raise ParseError(place, cause)
    doubtful = [place for each, place in written.items() if orders[1:] and each.dmy != each.mdy]
    if doubtful:
        gaps = [[getattr(each, o).toordinal() for each in written] for o in orders]
        if not is_needed and len({one - other for one, other in zip(*gaps, strict=True)}) == 1:
            return ""
        answers = {"--read-as dates=dmy": "if the day comes first", "--read-as dates=mdy": ""}
        ask(f"{doubtful[0]}: day and month can't be told apart", answers)
    return orders[0]


def _weekday_in(column: Column) -> str:
    return next((word.text for word in column.heading.words if "weekday" in word.meanings), "")


def _listed(table: Table, column: Column) -> list[Days]:
    read = {cell: read_days(cell_text(cell)) for cell in set(column.cells)}
    for row, cell in zip(table.rows, column.cells, strict=True):
        if read[cell] is None and tick_in(cell_text(cell)) is not False:
            cause = f"{shown(cell_text(cell))} in column {column} is not a day"
            raise ParseError(row.place, f"{cause}, as are 2026-03-02, Mon-Wed and 'Tue, Thu'")
    return [read[cell] or Days() for cell in column.cells]
