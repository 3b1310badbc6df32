"""When vehicles work, and when their drivers rest."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from solver.errors import InputError
from solver.formats.cells.periods import Scale
from solver.formats.cells.times import Moment
from solver.formats.lists.calendar import Calendar, days_in
from solver.formats.lists.table import Table
from solver.formats.lists.times import NUMBERS, Span, Times
from solver.formats.lists.values import read_values
from solver.model.definition.breaks import ANY_TIME, Break, RecurringBreak
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.clock import DAY
from solver.model.measures.units import Units
from solver.notices import listing, warn
from solver.text import ParseError

_TIDY_MINUTES = 5
_LEEWAY = 0.25  # of the time between breaks: an hour either way, for one in a shift of eight
_NO_SPAN = Span(None, None)


class Shift(NamedTuple):
    """In wall minutes from the midnight before it starts. None is a blank."""

    ready: float | None
    due: float | None
    latest_start: float | None = None

    def later(self, days: int) -> "Shift":
        return Shift(*(None if time is None else time + DAY * days for time in self))

    @property
    def night_ends(self) -> float:
        """The time of day at which it ends, if that is past midnight, or else 0."""
        return max((self.due or 0) - DAY, 0) if (self.due or 0) < 2 * DAY else 0


def read_shift_spans(table: Table, times: Times, scale: Scale) -> list[Span]:
    """By row. The date may stand in a column of its own."""
    found = []
    spans = times.spans(scale, "ready", "due", "hours")
    for row, own, days in zip(table.rows, spans, days_in(table, "date"), strict=True):
        if own[1:]:
            raise ParseError(row.place, "a shift is one span of hours; give each its own row")
        opens, closes = own[0] if own else _NO_SPAN
        if days and days[0].spans and not (opens and opens.date):
            opens = (opens or Moment(0.0))._replace(date=days[0].dates[0])
        found.append(Span(opens, closes))
    return found


def shift_of(span: Span, calendar: Calendar, *, clock: bool) -> Shift:
    """One that ends before it starts runs past midnight."""
    ready = span.opens and calendar.time_of_day(span.opens)
    due = span.closes and calendar.time_of_day(span.closes, is_close=True)
    first, last = map(calendar.date_of, span)
    if due is not None and first and last:
        due += DAY * (last - first).days
    elif due is not None and clock and due <= (ready or 0):
        due += DAY
    return Shift(ready, due)


def with_latest_starts(
    shifts: list[Shift], times: Times, scale: Scale, calendar: Calendar
) -> list[Shift]:
    """In a night shift, one in the small hours is on the next day."""
    found = []
    for shift, spans in zip(shifts, times.spans(scale, "latest_start"), strict=True):
        latest = calendar.time_of_day(spans[0].opens) if spans and spans[0].opens else None
        if latest is not None and latest < (shift.ready or 0) and latest < shift.night_ends:
            latest += DAY
        found.append(shift._replace(latest_start=latest))
    return found


def read_breaks(table: Table, times: Times, scale: Scale, calendar: Calendar) -> list[list[Break]]:
    """By row. A window that has no length beside it, or just its own, is the break itself."""
    found: list[list[Break]] = [[] for _ in table.rows]
    for number in NUMBERS:
        names = "break", "break_after", "break_ready", "break_due", "break_window"
        length_key, after_key, *window_keys = keys = [name + number for name in names]
        if table.fields.keys().isdisjoint(keys):
            continue
        heading = table.fields[after_key].heading if after_key in table.fields else None
        counts_work = heading and heading.says("work", "shift") and not heading.says("driving")
        lengths, limits = (read_values(table, key, scale) for key in (length_key, after_key))
        by_row, has_close = times.spans(scale, *window_keys), window_keys[1] in table.fields
        rows = zip(found, table.rows, lengths, limits, by_row, strict=True)
        for own, row, length, limit, spans in rows:
            limit = None if limit == math.inf else limit
            windows = [_window(span, calendar, has_close=has_close) for span in spans]
            span = windows[0][1] - windows[0][0] if windows else 0
            try:
                if limit and windows:
                    raise InputError(
                        "its break has a window, and is also due after so long; give it one of "
                        "the two, and any other break columns such as Break 2"
                    )
                if limit and length:
                    counted = "after_work" if counts_work else "after_driving"
                    own.append(RecurringBreak(length, **{counted: limit}))
                elif 0 < span < math.inf and (length == span or length_key not in table.fields):
                    own += [Break(b - a, [(a, a)], if_reached=True) for a, b in windows]
                elif length:
                    own.append(Break(length, windows or ANY_TIME, if_reached=True))
                elif length is None and (limit or windows):
                    raise InputError("its break needs a length, such as 30 min")
            except InputError as error:
                raise ParseError(row.place, str(error)) from None
    return found


def _window(span: Span, calendar: Calendar, *, has_close: bool) -> tuple[float, float]:
    """Where no column gives a close, the break starts right at the opening."""
    opens = calendar.time_of_day(span.opens) if span.opens else 0.0
    if span.closes is None:
        return opens, math.inf if has_close else opens
    closes = calendar.time_of_day(span.closes, is_close=True)
    return opens, closes + DAY * (closes < opens)


def with_windows(fleet: list[Vehicle], stops: Mapping[str, Any], scale: Scale) -> list[Vehicle]:
    """A break without one falls about mid-shift, and several divide the shift evenly."""
    placed, kinds = [], []
    for kind in fleet:
        if loose := [each for each in kind.breaks if each.windows is ANY_TIME]:
            start, end = _working_day(kind, stops)
            step = (end - start) / (len(loose) + 1)
            middles = start + step * np.arange(1, len(loose) + 1)
            ends = np.add.outer(middles, [-step * _LEEWAY, step * _LEEWAY])
            ends = np.round(ends / _TIDY_MINUTES) * _TIDY_MINUTES if scale.are_minutes else ends
            own = [replace(each, windows=[pair]) for each, pair in zip(loose, ends, strict=True)]
            kind = replace(kind, breaks=[*(b for b in kind.breaks if b not in loose), *own])
            placed += own
        kinds.append(kind)
    if placed:
        warn(f"a break without a window is taken about mid-shift: {in_words(placed, scale)}")
    return kinds


def in_words(breaks: list[Break], scale: Scale) -> str:
    def text(pause: Break) -> str:
        shown = Units(minutes=scale.minutes if scale.are_minutes else None)
        if isinstance(pause, RecurringBreak):
            counted = "work" if pause.counts_work else "driving"
            return f"{shown.span(pause.duration)} after {shown.span(pause.after)} of {counted}"
        starts = " or ".join(shown.window(*window) for window in pause.windows)
        return f"{shown.span(pause.duration)} starting {starts}"

    return listing(list(dict.fromkeys(map(text, breaks))))


def _working_day(kind: Vehicle, stops: Mapping[str, Any]) -> tuple[float, float]:
    """Its own hours, else its depots', else those of the stops' windows."""
    ready, due = stops["ready"], stops["due"]
    start = max(kind.ready, ready[kind.start or 0])
    start = start if start or kind.ready == 0 else min(ready[ready > 0], default=0.0)
    end = min(kind.due, due[kind.end or 0])
    if kind.ready > 0 or end == math.inf:
        end = min(end, start + kind.max_duration)
    if end == math.inf:
        end = max(due[(start < due) & (due < math.inf)], default=math.inf)
    if end == math.inf:
        raise InputError(
            "a break without a window is taken mid-shift, but nothing says when the shift is; "
            "give the shift's hours, or a window for the break such as 11:30-13:30"
        )
    return float(start), float(max(start, end))  # the model refuses hours that are reversed


def during_shift(pause: Break, ready: float) -> Break:
    """In a night shift, one in the small hours is on the next day."""
    days = math.ceil(max(ready - pause.windows[-1][1], 0) / DAY)
    return replace(pause, windows=[(a + days * DAY, b + days * DAY) for a, b in pause.windows])
