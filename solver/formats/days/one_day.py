"""Placing the shifts of a plan in which each row of the vehicles is one shift."""

import math
from collections.abc import Sequence

from solver.formats.days.plan_days import DAILY
from solver.formats.lists.calendar import Calendar
from solver.formats.lists.table import Table
from solver.formats.lists.times import Span
from solver.formats.stops.windows import Hours
from solver.formats.vehicles.shifts import Shift
from solver.model.measures.clock import DAY
from solver.text import ParseError


def working_days(hours: Sequence[Hours], shifts: Sequence[Shift], night_ends: float) -> set[int]:
    """Those of the windows that have dates. The small hours belong to the evening before, unless
    a day shift covers them."""
    by_day = [(s.ready or 0, s.due or DAY) for s in shifts if not s.night_ends]

    def day_of(opens: float, closes: float) -> int:
        day, start = divmod(closes - 1 if math.isnan(opens) else opens, DAY)
        end = start + closes - opens if closes >= opens else start
        is_of_night = start < night_ends and end < DAY - 1
        return int(day) - (is_of_night and not any(a <= end and start < b for a, b in by_day))

    return {day_of(*window) for window in {w for own in hours if own.is_dated for w in own.windows}}


def shift_days(
    table: Table,
    spans: Sequence[Span],
    shifts: Sequence[Shift],
    hours: Sequence[Hours],
    calendar: Calendar,
) -> list[int | None]:
    """By row, the day on which it starts. None if its date is not one of the stops'.

    One without a date is on the first day on which it meets the windows. `hours` are the stops'.
    """
    opens, closes = zip(*(window for own in hours for window in own.windows), strict=True)
    openings = (own.windows[0][0] for own in hours if own.is_asked)
    first = max(min((time for time in openings if time > 0), default=0), min(opens))
    last = max(filter(math.isfinite, closes), default=0)
    days_end = DAY * math.ceil(max(last, max(opens) + 1) / DAY)
    found: list[int | None] = []
    for row, span, (ready, due, _) in zip(table.rows, spans, shifts, strict=True):
        if date := calendar.date_of(span.opens) or calendar.date_of(span.closes):
            day = (date - calendar.first).days
            if day > calendar.today and not calendar.has_stop_dates:
                cause = "the shifts start on several days, but the stops' times have no dates"
                hint = "keep one day's rows, or give the stops their dates"
                raise ParseError(row.place, f"{cause}; {hint}")
            is_over = due is not None and DAY * day + due <= DAY * calendar.today
            found.append(None if is_over or DAY * day + (ready or 0) >= days_end else day)
            continue
        day, due = 0, math.inf if due is None else due
        while DAY * day + due <= first and DAY * (day + 1) + (ready or 0) < last:
            day += 1
        found.append(day)
    return found


def question_later_days(stops: Table, hours: Sequence[Hours], shifts: Sequence[Shift]) -> None:
    """A shift without a date may be meant for each day. `shifts` are on their days."""
    if "shifts" in stops.options.read_as or not all(shift.due for shift in shifts):
        return
    over = max(shift.due or 0 for shift in shifts)
    again = min(shift.ready or 0 for shift in shifts) + DAY
    dated = (own.windows for own in hours if own.is_dated and own.is_asked)
    if any(min(windows) >= (over, again) and max(windows)[1] >= again for windows in dated):
        doubt = "the windows lie on several days, but the vehicles have no column Days"
        stops.ask(doubt, DAILY | {"--read-as shifts=once": "if they work only on the first"})
