"""The time windows of a stop list."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.formats.cells.amounts import is_number
from solver.formats.cells.kinds import could_be_clock, is_any_time
from solver.formats.cells.times import Moment, moment, span_minutes
from solver.formats.cells.windows import several_windows, window_ends
from solver.formats.options import MINUTES_IN, bare_field
from solver.formats.stops.bare_times import FORMS, bare_moment, guess_form, guess_under_hours
from solver.formats.stops.columns import Column
from solver.formats.stops.days import day_of, minutes_from_first_day
from solver.formats.stops.table import Table
from solver.formats.tables.sheet import Cell, Uncomputed, cell_text
from solver.limits import MAX_WINDOWS, require_memory
from solver.model.measures.travel import Floats
from solver.notices import warn
from solver.text import ParseError, shown

_ENDS = ("ready", "due")
_SLOTS = MAX_WINDOWS + 1  # the most windows that one column's cells hold
_BYTES_PER_SLOT = 150  # for each stop, with the copies that are made
_UNKNOWN_UNIT = re.compile(r"days?|d|weeks?|ms|millis(econds?)?", re.I)


@dataclass(frozen=True)
class Windows:
    """By window and row. NaN is a blank."""

    ready: Floats
    due: Floats
    release: Floats  # by row
    clock: bool
    origin: Moment | None = None


class _Entry(NamedTuple):
    """One end of one stop's window, if it isn't blank."""

    end: str
    field: str
    slot: int  # which of the stop's windows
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
    clock, origin = has_clock or form in FORMS, None
    if clock:
        moments = [m or _bare(table, e, form) for e, m in zip(entries, moments, strict=True)]
        places, ends = [e.place for e in entries], [e.end for e in entries]
        _question_small_hours(entries)
        order = table.options.read_as.get("dates")
        times, origin = minutes_from_first_day(list(filter(None, moments)), places, ends, order)
        first_day = day_of(origin)
        unit = FORMS.get(form or "", "clock times") + (f", from {first_day}" if first_day else "")
        table.units |= dict.fromkeys((entry.field for entry in entries), unit)
    else:
        times = [_plain(table, entry, form, in_minutes) for entry in entries]
    slots = {slot: at for at, slot in enumerate(sorted({0, *(entry.slot for entry in entries)}))}
    purpose = f"{len(table.rows):,} stops with up to {len(slots):,} windows"
    require_memory(_BYTES_PER_SLOT * len(slots) * len(table.rows), purpose)
    arrays = {end: np.full((len(slots), len(table.rows)), np.nan) for end in (*_ENDS, "release")}
    for entry, time in zip(entries, times, strict=True):
        arrays["release" if entry.field == "release" else entry.end][
            slots[entry.slot], entry.row
        ] = time
    clock |= table.fleet.clock
    return Windows(arrays["ready"], arrays["due"], arrays["release"][0], clock, origin)


def minutes_per_unit(table: Table, *, in_minutes: bool) -> float:
    """Of the list's times. If nothing says, they are taken for minutes beside a stated unit."""
    stated = (table.units.get(field, "") for field in ("service", "window", *_ENDS))
    is_own = not in_minutes and not units_differ(table)
    return next((MINUTES_IN[unit] for unit in stated if is_own and unit in MINUTES_IN), 1.0)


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
    order = ("window", *_ENDS, "release")
    timed = [field for field in table.fields if bare_field(field) in order]
    for field in sorted(timed, key=lambda field: order.index(bare_field(field))):
        column, kind = table.fields[field], bare_field(field)
        first = _SLOTS * (int(field[-1]) - 1) if field != kind else 0
        for at, (row, cell) in enumerate(zip(table.rows, column.cells, strict=True)):
            if is_any_time(cell):
                continue
            windows = [{"due" if kind == "due" else "ready": cell}]
            for slot, cells in enumerate(
                _halves(cell, row.place, column) if kind == "window" else windows, start=first
            ):
                for end, own in ((end, own) for end, own in cells.items() if own != ""):
                    text = column.texts[at] if own is cell else cell_text(own)
                    entries.append(_Entry(end, field, slot, at, row.place, column, own, text))
    return entries


def _halves(cell: Cell, place: str, column: Column) -> list[dict[str, Cell]]:
    """Of each window in the cell. A single time is an appointment."""
    if windows := [ends] if (ends := window_ends(cell)) else several_windows(cell):
        return [dict(zip(_ENDS, each, strict=True)) for each in windows]
    if isinstance(cell, Uncomputed) or moment(cell, place, "window"):
        return [dict.fromkeys(_ENDS, cell)]
    hint = f"to plan without column {column}, add {column.as_note}"
    raise ParseError(place, f"{shown(cell_text(cell))} is not a window such as 08:00-12:00; {hint}")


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
    has_speed = bool(table.options.speed) or table.fleet.has_speeds
    return guess_form(texts, values, are_minutes=in_minutes, has_speed=has_speed)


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
        is_hour = value <= 24 and entry.field.startswith("window")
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
    field = entry.field
    if (minutes := span_minutes(entry.cell)) is not None:
        table.units[field] = "min"
        return minutes
    unit = heading_unit(table, entry.column, "times")
    if field.startswith("window") and not form and "(" not in entry.column.title:
        unit = ""  # "Opening hours" names none
    table.units[field] = unit or ("min" if in_minutes else "")
    is_converted = unit in MINUTES_IN and (in_minutes or units_differ(table))
    return _number(table, entry) * (MINUTES_IN[unit] if is_converted else 1.0)


def _number(table: Table, entry: _Entry) -> float:
    return table.number(entry.cell, entry.place, entry.end)
