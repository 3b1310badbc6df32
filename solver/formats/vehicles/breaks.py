"""The breaks in a vehicle list, and those of --break."""

import math
import re
from collections.abc import Callable
from dataclasses import replace

from solver.errors import InputError
from solver.formats.cells.times import DAY, minutes_if_any, span_minutes
from solver.formats.cells.windows import several_windows, window_ends
from solver.formats.stops.fleet_terms import Units
from solver.formats.text import ParseError
from solver.formats.vehicles import values
from solver.formats.vehicles.table import VehicleTable
from solver.model.breaks import Break

_NUMBERS = ("", *"23456789")
_LONGEST_IN_HOURS = 3


def read_breaks(table: VehicleTable, units: Units) -> list[list[Break]]:
    """By row. A window that has no length beside it, or just its own, is the break itself."""
    found: list[list[Break]] = [[] for _ in table.rows]
    for number in _NUMBERS:
        windows = _window_table(table, number)
        if not (windows.fields or f"break{number}" in table.fields):
            continue
        lengths = values.durations(table, f"break{number}", units, _LONGEST_IN_HOURS)
        rows = zip(found, table.rows, lengths, *values.hours(windows, units), strict=True)
        for own, row, length, opens, closes in rows:
            if opens is not None and closes == opens + DAY:
                closes = opens
            span = None if opens is None or closes is None else closes - opens
            if span and (length == span or f"break{number}" not in table.fields):
                own.append(Break(span, [(opens or 0.0, opens or 0.0)]))
            elif length and (opens, closes) != (None, None):
                is_fixed = closes is None and "due" not in windows.fields
                closes = opens if is_fixed else math.inf if closes is None else closes
                own.append(Break(length, [(opens or 0.0, closes or 0.0)]))
            elif length or (length is None and (opens, closes) != (None, None)):
                cause = "needs a length, and a window to start in such as 11:30-13:30"
                raise ParseError(row.place, f"its break {cause}")
    return found


def has_clock_times(table: VehicleTable) -> bool:
    return any(values.has_clock_times(_window_table(table, number)) for number in _NUMBERS)


def parse_break(text: str, units: Units) -> Break:
    """As in "30min@11:30-13:30", "30min@12:00" or "12:00-12:30"."""
    length, _, rest = (part.strip() for part in text.rpartition("@"))
    ends = several_windows(rest) or [window_ends(rest) or (rest, rest)]
    try:
        windows = [(_moment(opens, units), _moment(closes, units)) for opens, closes in ends]
        if length:
            return Break(_time(length, units, span_minutes), windows)
        ((opens, closes),) = windows
        return Break((closes - opens) or -1, [(opens, opens)])
    except ValueError:
        example = "a length and a window to start in, as in 30min@11:30-13:30"
        raise InputError(f"--break must be {example}, not {text!r}") from None


def during_shift(pause: Break, ready: float) -> Break:
    """In a night shift, one in the small hours is on the next day."""
    days = (
        max(math.ceil((ready - pause.windows[-1][1]) / DAY), 0)
        if pause.windows[-1][1] < ready
        else 0
    )
    return replace(pause, windows=[(a + days * DAY, b + days * DAY) for a, b in pause.windows])


def _moment(text: str, units: Units) -> float:
    is_hour = units.are_minutes and text.isdecimal() and int(text) <= 24
    return _time(f"{text}:00" if is_hour else text, units, minutes_if_any)


def _time(text: str, units: Units, minutes_of: Callable[[str], float | None]) -> float:
    if re.fullmatch(r"\d+\.?\d*", text):
        return float(text)
    if (minutes := minutes_of(text)) is None:
        raise ValueError(text)
    return float(minutes / units.minutes)


def _window_table(table: VehicleTable, number: str) -> VehicleTable:
    """With the break's window in place of the working hours."""
    names = {"ready": "break_ready", "due": "break_due", "hours": "break_window"}
    fields = {
        f: table.fields[own + number] for f, own in names.items() if own + number in table.fields
    }
    return replace(table, fields=fields, units={})
