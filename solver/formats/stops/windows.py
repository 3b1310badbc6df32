"""The time windows of stops, in wall minutes: their blanks, nights, and hours that are closed."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.formats.cells.periods import Scale
from solver.formats.lists.calendar import Calendar
from solver.formats.lists.table import Table
from solver.formats.lists.times import NUMBERS, Span, Times
from solver.model.definition.stop_validation import Window
from solver.model.measures.clock import DAY
from solver.model.measures.travel import Floats
from solver.text import ParseError

_BLANK = math.nan, math.nan


@dataclass
class Hours:
    """A stop's. NaN is an end that is not given."""

    windows: list[Window]
    is_dated: bool
    is_asked: bool = True  # or else they are a depot's
    days: set[int] | None = None  # in a week, those on which it may be served, if not all
    is_release_dated: bool = False


def read_spans(table: Table, times: Times, scale: Scale, *names: str) -> list[list[Span]]:
    """By row, from the three fields that give a window, and from those with higher numbers."""
    found = times.spans(scale, *names)
    for keys in ([name + number for name in names] for number in NUMBERS[1:]):
        for at, spans in enumerate(times.spans(scale, *keys) if table.fields.keys() & keys else ()):
            # An export fills a window that is not used with zeros.
            spans = [own for own in spans if any(end and (end.minutes or end.date) for end in own)]
            if found[at] and any(span.opens is None for span in spans):
                cause = "a further window has a close, but no opening"
                raise ParseError(table.rows[at].place, cause)
            found[at] = found[at] + spans
    return found


def rough_hours(spans: list[list[Span]]) -> Floats:
    """By row, the ends of its first window. They are only good for comparing rows."""

    def rough(end: Any) -> float:
        day = end and end.date and (end.date.dmy or end.date.mdy).toordinal()
        return math.nan if end is None else (end.minutes or 0) + DAY * (day or 0)

    return np.array([[*map(rough, own[0])] if own else _BLANK for own in spans])


def hours_of(spans: Sequence[Span], calendar: Calendar, *, clock: bool) -> Hours:
    """A close at 00:00 is the end of its day. An end without a date is on the other's day."""
    windows, is_dated = [], False
    for span in spans:
        opens, closes = calendar.wall(span.opens), calendar.wall(span.closes, is_close=True)
        first, last = (end and end.date for end in span)
        if opens is not None and closes is not None and bool(first) != bool(last):
            midnight = DAY * ((opens if first else closes) // DAY)
            opens, closes = (opens, closes + midnight) if first else (opens + midnight, closes)
            closes += DAY * (closes < opens)
        opens, closes = (math.nan if end is None else end for end in (opens, closes))
        is_at_midnight = clock and closes % DAY == 0 and not opens >= closes + DAY
        if is_at_midnight and (closes == 0 or closes < opens):
            closes += DAY
        windows.append((opens, closes))
        is_dated |= bool(first or last)
    return Hours(windows, is_dated)


def through_the_night(
    hours: list[Hours], depots: Sequence[int], night_ends: float, calendar: Calendar, *, clock: bool
) -> None:
    """Places the windows that have no date. `night_ends` is when the last night shift does.

    A window may then run past midnight. In a plan for one day, the small hours are the next
    morning's if the depot is open overnight, and else they hold on both mornings.
    """
    daily = [(stop, own) for stop, own in enumerate(hours) if clock and not own.is_dated]
    opens, closes = hours[0].windows[0] if hours[0].windows else _BLANK
    # Swapped columns would make every window look like a night shift.
    is_alone = not any(own.windows for own in hours[1:])
    is_sound = is_alone or any(a < b for own in hours for a, b in own.windows)
    morning = closes if closes < opens and is_sound and not hours[0].is_dated else 0
    are_counted_on = any(b > DAY for _, own in daily for _, b in own.windows)
    today = 0 if calendar.is_week else DAY * calendar.today
    for stop, own in daily:
        windows = own.windows
        if night_ends and stop in depots and any(a == 0 and b >= DAY - 1 for a, b in windows):
            windows = []  # it never closes
        if morning and not calendar.is_week:
            windows = [(a + DAY * (a <= morning), b + DAY * (b <= morning)) for a, b in windows]
        if morning or night_ends:
            windows = [(a, b + DAY * (b < a)) for a, b in windows]
        if night_ends and not (morning or are_counted_on or calendar.is_week or stop in depots):
            again = [(a, b) for a, b in windows if not a >= night_ends and b <= DAY]
            windows = windows + [(DAY + (a if a > 0 else 0), DAY + b) for a, b in again]
        own.windows = [(a + today, b + today) for a, b in windows]


def fill_blanks(hours: list[Hours], *, by_the_depot: bool) -> None:
    """A blank is the depot's hours if there is just one day and one depot, and else no limit."""
    first, last = hours[0].windows[0] if by_the_depot and hours[0].windows else _BLANK
    first, last = 0.0 if math.isnan(first) else first, math.inf if math.isnan(last) else last

    def filled(opens: float, closes: float) -> Window:
        # A window that is half given and lies outside the depot's hours is unserved, not wrong.
        opens = min(first, closes) if math.isnan(opens) else opens
        return opens, max(last, opens) if math.isnan(closes) else closes

    for own in hours:
        own.windows = [filled(*window) for window in own.windows or [_BLANK]]


def window_fields(windows: Sequence[Sequence[Window]]) -> dict[str, Any]:
    """Arguments for a `Problem`."""
    return {
        "ready": np.array([min(own)[0] for own in windows]),
        "due": np.array([max(closes for _, closes in own) for own in windows]),
        "windows": {stop: own for stop, own in enumerate(windows) if len(own) > 1},
    }


def closed_spans(hours: Hours, days: Iterable[int], *, clock: bool) -> list[Window]:
    """Those without a date hold on each of the `days`. An end that is blank is the day's."""
    found, days = [], [0] if hours.is_dated else days
    for shuts, reopens in hours.windows:
        midnight = DAY * (np.fmin(shuts, reopens) // DAY)
        shuts = (midnight if clock else -math.inf) if math.isnan(shuts) else shuts
        reopens = (midnight + DAY if clock else math.inf) if math.isnan(reopens) else reopens
        reopens += DAY * (reopens < shuts)
        found += [(shuts + DAY * day, reopens + DAY * day) for day in days]
    return found


def outside(windows: Sequence[Window], closed: Sequence[Window], stay: float) -> list[Window]:
    """When a stay may start so that none of it falls into the `closed` hours."""
    for shuts, reopens in closed:
        before = ((opens, min(closes, shuts - stay)) for opens, closes in windows)
        after = ((max(opens, reopens), closes) for opens, closes in windows if reopens < math.inf)
        windows = [(opens, closes) for opens, closes in (*before, *after) if opens <= closes]
    return sorted(windows)
