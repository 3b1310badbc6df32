"""The cells of a vehicle list, in the units of its stop list."""

import re

from solver.formats.cells.amounts import is_number, split_unit, without_currency
from solver.formats.cells.kinds import is_nothing
from solver.formats.cells.times import clock_minutes, span_minutes
from solver.formats.options import KILOMETRES_IN, MINUTES_IN
from solver.formats.stops.dimensions import unit_in
from solver.formats.stops.fleet_terms import Units
from solver.formats.stops.loads import conversion
from solver.formats.tables.sheet import Cell, cell_text
from solver.formats.vehicles.table import VehicleTable
from solver.formats.vocabulary import CELLS, squashed, unit_of, words_of
from solver.notices import warn
from solver.text import ParseError, shown

Values = list[float | None]  # by row; None is a blank
_LONGEST_IN_HOURS = 24


def numbers(table: VehicleTable, field: str) -> Values:
    """Plain ones, or amounts of money."""
    return [
        None if cell is None else table.number(without_currency(cell), place, field)
        for place, cell in table.cells(field)
    ]


def shares(table: VehicleTable, field: str) -> Values:
    """As 0.5 or as 50%."""
    return [
        table.number(cell[:-1].strip(), place, field) / 100
        if isinstance(cell, str) and cell.endswith("%")
        else None
        if cell is None
        else table.number(cell, place, field)
        for place, cell in table.cells(field)
    ]


def wholes(table: VehicleTable, field: str) -> Values:
    """One that is not whole is left for the model to refuse."""
    return [int(n) if n is not None and n.is_integer() else n for n in numbers(table, field)]


def capacities(table: VehicleTable, field: str) -> list[float]:
    unit, values = unit_in(table.fields[field]), []
    table.units[field], is_headed = unit, table.fields[field].heading.unit("load")
    for place, cell in table.cells(field):
        if cell is None:
            raise ParseError(place, f"{field} is blank; write 0 for no room, or inf for no limit")
        if table.fields[field].heading.word == "capacities" and re.search(r"\d \d", str(cell)):
            raise ParseError(place, f"{shown(str(cell))} is several capacities; give each a column")
        number, written = split_unit(cell)
        if unit and not (is_headed or written or is_nothing(cell)) and is_number(cell):
            cause = f"{field} {shown(cell_text(cell))} has no unit, though others have one"
            raise ParseError(place, f"{cause}; put the unit in the heading")
        factor = conversion(unit_of(written, "load") or unit, unit)
        if factor is None:
            raise ParseError(place, f"{field} {shown(cell_text(cell))} is not in {unit}")
        values.append(
            table.number(number if unit_of(written, "load") else cell, place, field) * factor
        )
    return values


def distances(table: VehicleTable, field: str, units: Units) -> Values:
    headed = length_unit(table, field)
    table.units[field] = headed or ("km" if units.kilometres == 1 else "")
    values: Values = []
    for place, cell in table.cells(field):
        number, written = split_unit(cell or "")
        unit = unit_of(written, "length")
        value = None if cell is None else table.number(number if unit else cell, place, field)
        values.append(value and value * _in_length_units(unit or headed, units))
    return values


def distance_costs(table: VehicleTable, units: Units) -> Values:
    unit = length_unit(table, "distance_cost") or ("km" if units.kilometres == 1 else "")
    table.units["distance_cost"] = unit and f"money per {unit}"
    return [
        cost and cost / _in_length_units(unit, units) for cost in numbers(table, "distance_cost")
    ]


def time_costs(table: VehicleTable, field: str, units: Units) -> Values:
    """Beside real times, per hour unless the heading says otherwise. "Per unit time" is theirs."""
    is_per_unit = field in table.fields and "per unit" in " ".join(
        words_of(table.fields[field].title)
    )
    usual = "min" if is_per_unit else "h"
    unit = _time_unit(table, field) or (usual if units.are_minutes else "")
    table.units[field] = unit and f"money per {unit}"
    return [cost and cost / in_time_units(unit, units) for cost in numbers(table, field)]


def durations(
    table: VehicleTable, field: str, units: Units, most_hours: float = _LONGEST_IN_HOURS
) -> Values:
    """Numbers without a unit are hours if none is above `most_hours`."""
    unit, cells = _time_unit(table, field), table.cells(field)
    bare = [table.number(cell, at, field) for at, cell in cells if cell and is_number(cell)]
    if units.are_minutes and not unit and 0 < max(bare, default=0) <= most_hours:
        unit = "h"
        warn(
            f"column {table.fields[field]} is read as hours; "
            f"if it isn't, write {most_hours} min for {most_hours}"
        )
    table.units[field] = unit or ("min" if units.are_minutes and bare else "")

    def length(cell: Cell, place: str) -> float:
        if written := span_minutes(cell) or clock_minutes(cell, place, field):
            return written / units.minutes
        return table.number(cell, place, field) * in_time_units(unit, units)

    return [None if cell is None else length(cell, place) for place, cell in cells]


def flags(table: VehicleTable, field: str) -> list[bool | None]:
    values: list[bool | None] = []
    for row, text in zip(table.rows, table.texts(field), strict=True):
        if text and squashed(text) not in CELLS["yes"] | CELLS["no"]:
            raise ParseError(
                row.place, f"{shown(text)} in column {table.fields[field]} is not yes or no"
            )
        values.append(squashed(text) in CELLS["yes"] if text else None)
    return values


def _in_length_units(unit: str, units: Units) -> float:
    """One `unit` in those of the stop list."""
    return (
        KILOMETRES_IN[unit] / units.kilometres
        if unit in KILOMETRES_IN and units.kilometres
        else 1.0
    )


def in_time_units(unit: str, units: Units) -> float:
    return MINUTES_IN[unit] / units.minutes if unit in MINUTES_IN else 1.0


def length_unit(table: VehicleTable, field: str) -> str:
    words = words_of(table.fields[field].title) if field in table.fields else []
    units = ("mi" if word in ("mph", "mileage") else unit_of(word, "length") for word in words)
    return next((unit for unit in units if unit in KILOMETRES_IN), "")


def _time_unit(table: VehicleTable, field: str) -> str:
    words = words_of(table.fields[field].title) if field in table.fields else []
    units = (unit_of(word, "time") for word in reversed(words))
    is_hourly = any(word.startswith(("hora", "hourly", "uur", "stunden")) for word in words)
    return next(filter(None, units), "h" if is_hourly else "")
