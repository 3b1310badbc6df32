"""The days of a plan for several, and those on which each stop may be served."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from solver.errors import InputError
from solver.formats.cells.dates import WrittenDate
from solver.formats.cells.days import Days, days_from
from solver.formats.stops.columns import Column
from solver.formats.stops.day_columns import bound_of, days_in
from solver.formats.stops.days import TURNED, UNCERTAIN_ORDER
from solver.text import ParseError

MOST_DAYS = 62
_NAMES = "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"  # whatever the locale
_A_MONDAY = date(2001, 1, 1)


@dataclass(frozen=True)
class Calendar:
    """Days count from 0."""

    dates: Sequence[date]
    is_dated: bool  # or else only their weekdays mean anything
    order: str  # of day and month in both lists
    of_stops: Mapping[int, list[int]] | None = None  # None if their windows have dates

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(_NAMES[day.weekday()] + f" {day}" * self.is_dated for day in self.dates)

    def among(self, days: Days, bound: str = "") -> list[int]:
        found = [at for at, day in enumerate(self.dates) if days.holds(day, self.order)]
        if not (bound and found):
            return found
        return list(range(found[0], len(self.dates)) if bound == "first" else range(found[-1] + 1))


def read_calendar(
    columns: list[Column], stops: Mapping[int, int], worked: Sequence[Days], order: str | None
) -> Calendar:
    """`stops` has the number of each customer's row, and `worked` the vehicles' days."""
    rows, cells = columns[0].rows, {column: days_in(column) for column in columns}
    asked = {d: rows[at].place for own in cells.values() for at in stops for d in own[at].dates}
    offered = [written for days in worked for written in days.dates]
    order = date_order(dict.fromkeys(offered, "--fleet") | asked, order)
    fixing = [own for column, own in cells.items() if not bound_of(column)]
    are_fixed = all(any(own[at].spans and not own[at].weekdays for own in fixing) for at in stops)
    dates = [getattr(written, order) for written in [*asked, *offered * (not are_fixed)]]
    calendar = (
        calendar_over(dates, order) if dates else Calendar(days_from(_A_MONDAY, 7), False, order)
    )
    of_stops = {}
    for at, stop in stops.items():
        allowed = (calendar.among(own[at], bound_of(column)) for column, own in cells.items())
        of_stops[stop] = sorted(set.intersection(*map(set, allowed)))
        may_be_absent = any(own[at].weekdays for own in cells.values())  # from a short week
        if not (of_stops[stop] or may_be_absent):
            raise ParseError(rows[at].place, "its last day is before its first")
    return replace(calendar, of_stops=of_stops)


def calendar_over(dates: Sequence[date], order: str) -> Calendar:
    first, last = min(dates), max(dates)
    if (count := (last - first).days + 1) > MOST_DAYS:
        raise InputError(f"its days run from {first} to {last}, but the limit is {MOST_DAYS} days")
    return Calendar(days_from(first, count), True, order)


def date_order(written: Mapping[WrittenDate, str], told: str | None) -> str:
    """A weekday depends on it, so it must be certain. `written` has each date's place."""
    orders = [
        o for o in ([told] if told else WrittenDate._fields) if all(getattr(d, o) for d in written)
    ]
    for each, place in written.items():
        if not orders and not getattr(each, told or "dmy"):
            raise ParseError(place, TURNED)
        if len(orders) > 1 and each.dmy != each.mdy:
            raise ParseError(place, UNCERTAIN_ORDER)
    return orders[0]
