"""The breaks in a vehicle list, and those of --break."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.formats.cells.times import DAY, span_minutes
from solver.formats.cells.windows import several_windows, window_ends
from solver.formats.stops.fleet_terms import Units
from solver.formats.stops.periods import is_bare, length_of, moment_of
from solver.formats.vehicles import hours, values
from solver.formats.vehicles.table import VehicleTable
from solver.formats.vehicles.topics import topics_of
from solver.model.definition.breaks import ANY_TIME, Break, RecurringBreak
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.units import Units as ShownUnits
from solver.notices import listing, warn
from solver.text import ParseError

_NUMBERS = ("", *"23456789")
_LONGEST_IN_HOURS = 3
_RECURRING = re.compile(r"([^/@]+?) ?/ ?([^/@]+?)(?:[-: ]*(driving|work))?", re.I)
_TIDY_MINUTES = 5
_LEEWAY = 0.25  # of the time between breaks: an hour either way, for one in a shift of eight


def read_breaks(table: VehicleTable, units: Units) -> list[list[Break]]:
    """By row. A window that has no length beside it, or just its own, is the break itself."""
    found: list[list[Break]] = [[] for _ in table.rows]
    for number in _NUMBERS:
        windows = _window_table(table, number)
        if not (windows.fields or {f"break{number}", f"break_after{number}"} & table.fields.keys()):
            continue
        lengths = values.durations(table, f"break{number}", units, _LONGEST_IN_HOURS)
        limits = _limits(table, f"break_after{number}", units)
        rows = zip(found, table.rows, lengths, limits, *hours.hours(windows, units), strict=True)
        for own, row, length, limit, opens, closes in rows:
            if opens is not None and closes == opens + DAY:
                closes = opens
            span = None if opens is None or closes is None else closes - opens
            if limit and (opens, closes) != (None, None):
                cause = (
                    "its break has a window, and is also due after so long; give it one of the two"
                )
                raise ParseError(row.place, f"{cause}, and any other break columns such as Break 2")
            if limit and length:
                own.append(RecurringBreak(length, **limit))
            elif span and (length == span or f"break{number}" not in table.fields):
                own.append(Break(span, [(opens or 0.0, opens or 0.0)]))
            elif length and (opens, closes) != (None, None):
                is_fixed = closes is None and "due" not in windows.fields
                closes = opens if is_fixed else math.inf if closes is None else closes
                own.append(Break(length, [(opens or 0.0, closes or 0.0)]))
            elif length:
                own.append(Break(length))
            elif length is None and (limit or (opens, closes) != (None, None)):
                raise ParseError(row.place, "its break needs a length, such as 30 min")
    return found


def _limits(table: VehicleTable, field: str, units: Units) -> list[dict[str, Any]]:
    """By row, the argument for a `RecurringBreak`, if any. It counts driving, unless headed so."""
    topics = topics_of(table.fields[field].title) if field in table.fields else frozenset()
    counted = "after_work" if "shift" in topics and "driving" not in topics else "after_driving"
    found = []
    for row, limit in zip(table.rows, values.durations(table, field, units), strict=True):
        if limit and limit < 0:
            raise ParseError(row.place, f"the time in column {table.fields[field]} is negative")
        found.append({counted: limit} if limit and limit < math.inf else {})
    return found


def has_clock_times(table: VehicleTable) -> bool:
    return any(hours.has_clock_times(_window_table(table, number)) for number in _NUMBERS)


def parse_break(text: str, units: Units) -> Break:
    """As in "30min@11:30-13:30", "30min@12:00", "12:00-12:30", "30min" or "45min/4.5h"."""
    if recurring := _parse_recurring(text, units):
        return recurring
    if minutes := span_minutes(text):
        return Break(minutes / units.minutes)
    length, _, rest = (part.strip() for part in text.rpartition("@"))
    ends = several_windows(rest) or [window_ends(rest) or (rest, rest)]
    try:
        windows = [(moment_of(opens, units), moment_of(closes, units)) for opens, closes in ends]
        if length:
            return Break(length_of(length, units), windows)
        ((opens, closes),) = windows
        return Break((closes - opens) or -1, [(opens, opens)])
    except ValueError:
        raise _bad_break(text) from None


def is_recurring(text: str) -> bool:
    """Two clock times or bare hours around a slash are a window."""
    found = _RECURRING.fullmatch(text)
    return bool(found and (found[3] or any(map(span_minutes, found.group(1, 2)))))


def _parse_recurring(text: str, units: Units) -> RecurringBreak | None:
    found = _RECURRING.fullmatch(text)
    if not found or not (is_recurring(text) or (is_bare(found[1]) and not units.are_minutes)):
        return None
    try:
        length, limit = length_of(found[1], units), length_of(found[2], units)
    except ValueError:
        raise _bad_break(text) from None
    if not (length and limit) or (units.are_minutes and is_bare(found[2]) and limit <= 24):
        raise _bad_break(text)
    if (found[3] or "").lower() == "work":
        return RecurringBreak(length, after_work=limit)
    return RecurringBreak(length, after_driving=limit)


def _bad_break(text: str) -> InputError:
    return InputError(
        "--break must be a length and a window to start in, as in 30min@11:30-13:30, or a length "
        f"and the driving after which it is due, as in 45min/4.5h, not {text!r}"
    )


def with_windows(fleet: list[Vehicle], stops: Mapping[str, Any], units: Units) -> list[Vehicle]:
    """A break without one falls about mid-shift, and several divide the shift evenly."""
    placed, kinds = [], []
    for kind in fleet:
        if loose := [each for each in kind.breaks if each.windows is ANY_TIME]:
            start, end = _working_day(kind, stops)
            step = (end - start) / (len(loose) + 1)
            middles = start + step * np.arange(1, len(loose) + 1)
            ends = np.add.outer(middles, [-step * _LEEWAY, step * _LEEWAY])
            ends = np.round(ends / _TIDY_MINUTES) * _TIDY_MINUTES if units.are_minutes else ends
            own = [replace(each, windows=[pair]) for each, pair in zip(loose, ends, strict=True)]
            kind = replace(kind, breaks=[*(b for b in kind.breaks if b not in loose), *own])
            placed += own
        kinds.append(kind)
    if placed:
        warn(f"a break without a window is taken about mid-shift: {in_words(placed, units)}")
    return kinds


def in_words(breaks: list[Break], units: Units) -> str:
    def text(pause: Break) -> str:
        shown = ShownUnits(minutes=units.minutes if units.are_minutes else None)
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
    days = (
        max(math.ceil((ready - pause.windows[-1][1]) / DAY), 0)
        if pause.windows[-1][1] < ready
        else 0
    )
    return replace(pause, windows=[(a + days * DAY, b + days * DAY) for a, b in pause.windows])


def _window_table(table: VehicleTable, number: str) -> VehicleTable:
    ends = {"ready": "break_ready", "due": "break_due", "hours": "break_window"}
    return table.with_hours(**{field: own + number for field, own in ends.items()})
