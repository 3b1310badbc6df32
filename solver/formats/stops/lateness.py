"""The columns that let a stop be late: at what cost, and by how much."""

import math
from collections.abc import Callable

from solver.formats.cells.amounts import is_number, without_currency
from solver.formats.cells.kinds import is_any_time, is_nothing
from solver.formats.cells.times import clock_minutes, span_minutes
from solver.formats.options import MINUTES_IN
from solver.formats.stops.columns import Column
from solver.formats.stops.fleet_terms import Units
from solver.formats.stops.table import Table
from solver.formats.tables.sheet import Cell
from solver.formats.vocabulary import CELLS, squashed, unit_of, words_of
from solver.text import ParseError, shown


def read_lateness(table: Table, units: Units) -> dict[str, list[float]]:
    """Arguments for a `Problem`, but by row. A blank is NaN, and leaves it to the options."""
    found = {}
    if column := table.fields.get("late_cost"):
        unit, scale = _unit(column, units)
        table.units["late_cost"] = unit and f"money per {unit}"

        def rate(cell: Cell, place: str) -> float:
            return table.number(without_currency(cell), place, "late_cost") / scale

        found["late_cost"] = _values(table, column, rate)
    if column := table.fields.get("max_late"):
        table.units["max_late"], scale = _unit(column, units)

        def limit(cell: Cell, place: str) -> float:
            minutes = (
                None
                if is_number(cell)
                else span_minutes(cell) or clock_minutes(cell, place, "max_late")
            )
            return (
                minutes / units.minutes
                if minutes
                else table.number(cell, place, "max_late") * scale
            )

        found["max_late"] = _values(table, column, limit)
    return found


def _values(table: Table, column: Column, read: Callable[[Cell, str], float]) -> list[float]:
    values = []
    for row, cell, text in zip(table.rows, column.cells, column.texts, strict=True):
        is_limit, word = column is table.fields.get("max_late"), squashed(text)
        if is_limit and word in CELLS["unlimited"]:
            values.append(math.inf)
        elif is_limit and word in CELLS["no"] - CELLS["any_time"] | {"none"}:
            values.append(0.0)
        elif is_any_time(cell):
            values.append(math.nan)
        else:
            values.append(0.0 if is_nothing(cell) else read(cell, row.place))
        if values[-1] < 0:
            raise ParseError(row.place, f"{shown(text)} in column {column} is negative")
    return values


def _unit(column: Column, units: Units) -> tuple[str, float]:
    """That of its heading, and what it is in the list's own."""
    worded = (unit_of(word, "time") for word in reversed(words_of(column.title)))
    unit = next(filter(None, worded), "min" if units.are_minutes else "")
    return unit, MINUTES_IN[unit] / units.minutes if unit in MINUTES_IN else 1.0
