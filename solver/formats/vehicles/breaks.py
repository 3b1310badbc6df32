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
    """By row. A break with a window and no length lasts for all of it."""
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
            if length is None and opens is not None and closes is not None:
                own.append(Break(closes - opens, [(opens, opens)]))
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
    """As in "30min@11:30-13:30", or with numbers in the problem's unit."""
    length, _, rest = (part.strip() for part in text.partition("@"))
    ends = several_windows(rest) or list(filter(None, [window_ends(rest)]))
    try:
        windows = [
            (_time(a, units, minutes_if_any), _time(b, units, minutes_if_any)) for a, b in ends
        ]
        return Break(_time(length, units, span_minutes), windows)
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
