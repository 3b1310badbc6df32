"""The cells of a field, in the units of the problem. Its record says what they hold."""

import re
from collections.abc import Callable
from statistics import median
from typing import Any

from solver.fields.records import STOPS
from solver.formats.cells.amounts import is_number, split_unit, without_currency
from solver.formats.cells.kinds import Kind, is_nothing
from solver.formats.cells.periods import Scale
from solver.formats.cells.times import clock_minutes, span_minutes
from solver.formats.lists.table import Table
from solver.formats.tables.sheet import Cell, cell_text
from solver.formats.vocabulary import squashed, tick_in, unit_of
from solver.model.measures.clock import DAY
from solver.model.measures.notation import amount
from solver.model.measures.units import KILOMETRES_IN
from solver.notices import warn
from solver.text import ParseError, shown

Values = list[Any]  # by row; None is a blank
_LEAST_HOURS_OF_WORK = 4  # fewer could number a shift


def read_values(table: Table, key: str, scale: Scale) -> Values:
    if key not in table.fields:
        return [None] * len(table.rows)
    return READERS[table.field_of(key).holds](table, key, scale)


def stated_time_unit(table: Table, key: str) -> str:
    """That of a length of time, if the user or its heading gives one."""
    heading = table.fields[key].heading
    words = {word.text for word in heading.words}
    notation = "mm:ss" if "mmss" in words else "h:mm" if words & {"hhmm", "hmm", "hhmmss"} else ""
    notation = notation or "days" * ("days" in words)
    return table.options.read_as.get(table.field_of(key).name) or notation or heading.unit("time")


def _money(table: Table, key: str, _: Scale) -> Values:
    return table.each(key, lambda cell, place: table.number(without_currency(cell), place, key))


def _wholes(table: Table, key: str, scale: Scale) -> Values:
    """One that is not whole is left for the model to refuse."""
    return [int(n) if n is not None and n.is_integer() else n for n in _money(table, key, scale)]


def _shares(table: Table, key: str, _: Scale) -> Values:
    def share(cell: Cell, place: str) -> float:
        if isinstance(cell, str) and cell.endswith("%"):
            return table.number(cell[:-1].strip(), place, key) / 100
        return table.number(cell, place, key) / (100 if "%" in table.fields[key].title else 1)

    return table.each(key, share)


def _flags(table: Table, key: str, _: Scale) -> Values:
    def flag(cell: Cell, place: str) -> bool:
        if (tick := tick_in(text := cell_text(cell))) is None:
            raise ParseError(place, f"{shown(text)} in column {table.fields[key]} is not yes or no")
        return tick

    return table.each(key, flag)


def _distances(table: Table, key: str, scale: Scale) -> Values:
    headed = table.fields[key].heading.unit("length")
    table.units[key] = headed or ("km" if scale.kilometres == 1 else "")

    def distance(cell: Cell, place: str) -> float:
        number, written = split_unit(cell)
        unit = unit_of(written, "length")
        return table.number(number if unit else cell, place, key) * _length(unit or headed, scale)

    return table.each(key, distance)


def _distance_rates(table: Table, key: str, scale: Scale) -> Values:
    unit = table.fields[key].heading.unit("length") or ("km" if scale.kilometres == 1 else "")
    table.units[key] = unit and f"money per {unit}"
    return [cost and cost / _length(unit, scale) for cost in _money(table, key, scale)]


def _length(unit: str, scale: Scale) -> float:
    is_known = unit in KILOMETRES_IN and scale.kilometres
    return KILOMETRES_IN[unit] / (scale.kilometres or 1) if is_known else 1.0


def _time_rates(table: Table, key: str, scale: Scale) -> Values:
    """Beside real times, a vehicle's are per hour, unless they are "per unit time"."""
    heading = table.fields[key].heading
    usual = "min" if table.owner is STOPS or heading.says("unit") else "h"
    unit = heading.unit("time") or (usual if scale.are_minutes else "")
    table.units[key] = unit and f"money per {unit}"
    return [cost and cost / scale.time(unit) for cost in _money(table, key, scale)]


def _durations(table: Table, key: str, scale: Scale) -> Values:
    column = table.fields[key]
    unit = stated_time_unit(table, key) or (_likely_unit(table, key) if scale.are_minutes else "")
    table.units[key] = unit or ("min" if column.kind is Kind.SPAN else "")

    def length(cell: Cell, place: str) -> float:
        if is_nothing(cell) or tick_in(cell_text(cell)) is False:
            return 0.0
        if (minutes := span_minutes(cell)) is not None:
            return minutes / scale.minutes
        if (minutes := clock_minutes(cell, place, key)) is None:
            number = table.number(cell, place, key)
            return number * (DAY / scale.minutes if unit == "days" else scale.time(unit))
        # A spreadsheet takes a typed 10:00 for ten hours, unless it shows the cell as mm:ss.
        is_taken_for_hours = cell.count(":") == 1 if isinstance(cell, str) else minutes >= 60
        return minutes / scale.minutes / (60 if unit == "mm:ss" and is_taken_for_hours else 1)

    lengths = zip(table.each(key, length), column.texts, strict=True)
    return [0.0 if own is None and squashed(text) == "none" else own for own, text in lengths]


def _likely_unit(table: Table, key: str) -> str:
    """Minutes, unless the lengths of time would then be far from the usual ones."""
    column, field = table.fields[key], table.field_of(key)
    has_colons = column.kind is Kind.CLOCK
    bare = table.each(key, lambda c, place: table.number(c, place, key) if is_number(c) else 0.0)
    values = list(filter(None, column.minutes if has_colons else bare))
    unit, smaller = ("h:mm", "mm:ss") if has_colons else ("min", "s")
    if not (values and field.usual_hours):
        return unit

    def ask(doubt: str, *units: str) -> str:
        answers = {f"--read-as {field.name}={each}": "" for each in units}
        table.ask(f"column {column} {doubt}", answers | {table.as_note(column): "if it is a note"})
        return units[0]

    if (typical := median(values) / 60) > field.usual_hours:
        size = amount(round(typical, 1))
        return ask(f"has times of about {size} hours, or else of {size} minutes", smaller, unit)
    if has_colons or max(values) > field.usual_hours:
        return unit
    first = shown(next(text for text in column.texts if re.search("[1-9]", text)))
    if table.owner is STOPS:  # a stay of a few minutes is usual
        is_in_hours = table.units.get("due") == "hours of the day"
        larger = "days" if max(values) < 0.08 else "h"
        is_odd = max(values) < 1 or is_in_hours
        return ask(f"has times such as {first}, without a unit", larger, unit) if is_odd else unit
    if min(values) < _LEAST_HOURS_OF_WORK and all(value.is_integer() for value in values):
        return ask(f"has numbers such as {first}, which may be hours or a count", "h", unit)
    warn(f"column {column} is read as hours; if it isn't, add --read-as {field.name}=min")
    return "h"


# By the `holds` of a record. A field of another kind has a reader of its own.
READERS: dict[str, Callable[[Table, str, Scale], Values]] = {
    "money": _money,
    "whole": _wholes,
    "share": _shares,
    "flag": _flags,
    "distance": _distances,
    "distance_rate": _distance_rates,
    "time_rate": _time_rates,
    "duration": _durations,
}
