"""The time windows of a stop list."""

import math
import re
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver.formats.cells.amounts import is_number
from solver.formats.cells.kinds import could_be_clock, is_any_time
from solver.formats.cells.times import DAY, Moment, moment, span_minutes
from solver.formats.cells.windows import has_several_windows, window_ends
from solver.formats.notices import warn
from solver.formats.options import MINUTES_IN
from solver.formats.stops.bare_times import FORMS, bare_moment, guess_form, guess_under_hours
from solver.formats.stops.columns import Column
from solver.formats.stops.days import minutes_from_first_day
from solver.formats.stops.table import Table
from solver.formats.tables.sheet import Cell, Uncomputed, cell_text
from solver.formats.text import ParseError, shown
from solver.model.travel import Floats

_ENDS = ("ready", "due")
_UNKNOWN_UNIT = re.compile(r"days?|d|weeks?|ms|millis(econds?)?", re.I)


@dataclass(frozen=True)
class Windows:
    """NaN is a blank."""

    ready: Floats
    due: Floats
    clock: bool


class _Entry(NamedTuple):
    """One end of one stop's window, if it isn't blank."""

    end: str
    row: int
    place: str
    column: Column
    cell: Cell
    text: str


def read_windows(table: Table, *, in_minutes: bool) -> Windows:
    """`in_minutes` is whether travel times are. If not, plain numbers stay in their own unit."""
    entries = _entries(table)
    parsed: dict[Cell, Moment | None] = {}  # a long list has few different times
    for entry in entries:
        if entry.cell not in parsed:
            parsed[entry.cell] = moment(entry.cell, entry.place, entry.end)
    moments = [parsed[entry.cell] for entry in entries]
    bare = [entry for entry, found in zip(entries, moments, strict=True) if found is None]
    has_clock = len(bare) < len(entries)
    form = _stated_form(table) or (None if has_clock else _guessed_form(table, bare, in_minutes))
    clock = has_clock or form in FORMS
    if clock:
        moments = [m or _bare(table, e, form) for e, m in zip(entries, moments, strict=True)]
        places, ends = [e.place for e in entries], [e.end for e in entries]
        _question_small_hours(entries)
        order = table.options.read_as.get("dates")
        times, first_day = minutes_from_first_day(list(filter(None, moments)), places, ends, order)
        unit = FORMS.get(form or "", "clock times") + (f", from {first_day}" if first_day else "")
        table.units |= dict.fromkeys(("ready", "due", "window"), unit)
    else:
        times = [_plain(table, entry, form, in_minutes) for entry in entries]
    arrays = {end: table.nothing() for end in _ENDS}
    for entry, time in zip(entries, times, strict=True):
        arrays[entry.end][entry.row] = time
    return Windows(arrays["ready"], arrays["due"], clock)


def completed(windows: Windows) -> Windows:
    """With the depot first: a blank is the depot's hour, and a day may run past midnight."""
    ready, due = windows.ready, windows.due
    if windows.clock:
        due = np.where(due == 0, DAY, due)
        # Swapped columns would make every window look like a night shift.
        if due[0] < ready[0] and (ready < due).any():
            morning = due[0]
            ready, due = (np.where(times <= morning, times + DAY, times) for times in (ready, due))
        if math.isnan(due[0]) and np.nanmax([0, *ready]) > DAY + np.nanmin([DAY, *ready]) / 2:
            warn(
                "the windows lie on several days, and a route may span them, "
                "as the depot has no closing time"
            )
    opening = 0.0 if math.isnan(ready[0]) else ready[0]
    closing = math.inf if math.isnan(due[0]) else due[0]
    # A window that is half given and lies outside the depot's hours is unserved, not wrong.
    ready = np.where(np.isnan(ready), np.fmin(opening, due), ready)
    return replace(windows, ready=ready, due=np.where(np.isnan(due), np.fmax(closing, ready), due))


def heading_unit(table: Table, column: Column, subject: str) -> str:
    """The unit of time of a column's plain numbers, if the user or its heading gives one."""
    told, aside = table.options.read_as.get(subject), column.heading.aside
    if not told and "(" in column.title and _UNKNOWN_UNIT.fullmatch(aside):
        cause = f"the unit must be min, s or h; give it as with --read-as {subject}=min"
        raise ParseError(f"column {column}", cause)
    return told or column.heading.unit("time")


def units_differ(table: Table) -> bool:
    """Then all are converted to minutes, even where travel is in a unit of the user's own."""
    subjects = {"ready": "times", "due": "times", "window": "times", "service": "service"}
    units = {
        heading_unit(table, table.fields[f], s) for f, s in subjects.items() if f in table.fields
    }
    return len(units - {""}) > 1


def _entries(table: Table) -> list[_Entry]:
    entries = []
    for field in (field for field in ("window", *_ENDS) if field in table.fields):
        column = table.fields[field]
        for at, (row, cell) in enumerate(zip(table.rows, column.cells, strict=True)):
            if is_any_time(cell):
                continue
            cells = _halves(cell, row.place, column) if field == "window" else {field: cell}
            for end, own in cells.items():
                text = column.texts[at] if own is cell else cell_text(own)
                entries += [_Entry(end, at, row.place, column, own, text)] if own != "" else []
    return entries


def _halves(cell: Cell, place: str, column: Column) -> dict[str, Cell]:
    """A single time is an appointment."""
    if ends := window_ends(cell):
        return dict(zip(_ENDS, ends, strict=True))
    if isinstance(cell, Uncomputed) or moment(cell, place, "window"):
        return dict.fromkeys(_ENDS, cell)
    cause = "is not a window such as 08:00-12:00"
    if has_several_windows(cell):
        cause = "has several windows, which are not supported"
    hint = f"to plan without column {column}, add {column.as_note}"
    raise ParseError(place, f"{shown(cell_text(cell))} {cause}; {hint}")


def _question_small_hours(entries: list[_Entry]) -> None:
    """Few mean the night by "2:00-4:00". The first row is likely the depot, which opens early."""
    for entry in entries:
        if entry.row and re.fullmatch(r"[1-5](:\d\d)?", entry.text) and isinstance(entry.cell, str):
            warn(f"{entry.place}: {entry.end} {shown(entry.text)} is read as a.m., not p.m.")
            return


def _stated_form(table: Table) -> str | None:
    asides = (table.fields[f].heading.aside for f in ("window", *_ENDS) if f in table.fields)
    is_headed = any(re.fullmatch(r"hh?[.,]?mm", aside, re.I) for aside in asides)
    return table.options.read_as.get("times") or ("hhmm" if is_headed else None)


def _guessed_form(table: Table, entries: list[_Entry], in_minutes: bool) -> str | None:
    filled = [entry for entry in entries if is_number(entry.cell) and _number(table, entry)]
    texts, values = [entry.text for entry in filled], [_number(table, entry) for entry in filled]
    units = {table.fields[end].heading.unit("time") for end in _ENDS if end in table.fields} - {""}
    if units:
        return guess_under_hours(texts, values) if in_minutes and units == {"h"} else None
    are_hours = all(map(str.isdigit, texts)) and 0 < max(values, default=0) <= 24
    if in_minutes and "window" in table.fields and are_hours:  # 8-12
        return "h"
    return guess_form(texts, values, are_minutes=in_minutes, has_speed=bool(table.options.speed))


def _bare(table: Table, entry: _Entry, form: str | None) -> Moment:
    """A number among clock times."""
    value = (
        _number(table, entry)
        if is_number(entry.cell) or isinstance(entry.cell, Uncomputed)
        else None
    )
    if value == 0:
        return Moment(0.0)
    if value is not None and form is None:
        is_hour = value <= 24 and entry.column is table.fields.get("window")
        is_clock = could_be_clock(entry.text) and len(entry.text) > 3
        is_fraction = isinstance(entry.cell, float) and 0 < value < 1  # its format was lost
        form = "days" if is_fraction else "hhmm" if is_clock or is_hour else None
    if value is None or form is None:
        cause = f"{entry.end} {shown(entry.text)} is not a clock time like the others"
        hint = (
            "write it as 08:30" if value is None else "say what it is, as with --read-as times=hhmm"
        )
        raise ParseError(entry.place, f"{cause}; {hint}")
    return bare_moment(entry.text, value, form, entry.place, entry.end)


def _plain(table: Table, entry: _Entry, form: str | None, in_minutes: bool) -> float:
    field = "window" if entry.column is table.fields.get("window") else entry.end
    if (minutes := span_minutes(entry.cell)) is not None:
        table.units[field] = "min"
        return minutes
    unit = heading_unit(table, entry.column, "times")
    if field == "window" and not form and "(" not in entry.column.title:
        unit = ""  # "Opening hours" names none
    table.units[field] = unit or ("min" if in_minutes else "")
    is_converted = unit in MINUTES_IN and (in_minutes or units_differ(table))
    return _number(table, entry) * (MINUTES_IN[unit] if is_converted else 1.0)


def _number(table: Table, entry: _Entry) -> float:
    return table.number(entry.cell, entry.place, entry.end)
