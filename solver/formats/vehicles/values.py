"""The cells of a vehicle list, in the units of its stop list."""

import math
import re

from solver.formats.cells.amounts import is_number, split_unit, without_currency
from solver.formats.cells.kinds import is_any_time, is_nothing
from solver.formats.cells.times import DAY, clock_minutes, moment, span_minutes
from solver.formats.cells.windows import window_ends
from solver.formats.notices import warn
from solver.formats.options import KILOMETRES_IN, MINUTES_IN
from solver.formats.stops.bare_times import FORMS, bare_moment, guess_form
from solver.formats.stops.constraints import is_flag
from solver.formats.stops.dimensions import unit_in
from solver.formats.stops.fleet_terms import Units
from solver.formats.stops.loads import conversion
from solver.formats.tables.sheet import Cell, cell_text
from solver.formats.text import ParseError, shown
from solver.formats.vehicles.table import VehicleTable
from solver.formats.vocabulary import CELLS, PROFILE_OF, VEHICLE_WORDS, squashed, unit_of, words_of

Values = list[float | None]  # by row; None is a blank
_LONGEST_IN_HOURS = 24


def numbers(table: VehicleTable, field: str) -> Values:
    """Plain ones, or amounts of money."""
    return [
        None if cell is None else _number(table, without_currency(cell), place, field)
        for place, cell in _cells(table, field)
    ]


def capacities(table: VehicleTable, field: str) -> list[float]:
    unit, values = unit_in(table.fields[field]), []
    table.units[field], is_headed = unit, table.fields[field].heading.unit("load")
    for place, cell in _cells(table, field):
        if cell is None:
            raise ParseError(place, f"{field} is blank; write 0 for no room, or inf for no limit")
        number, written = split_unit(cell)
        if unit and not (is_headed or written or is_nothing(cell)) and is_number(cell):
            cause = f"{field} {shown(cell_text(cell))} has no unit, though others have one"
            raise ParseError(place, f"{cause}; put the unit in the heading")
        factor = conversion(unit_of(written, "load") or unit, unit)
        if factor is None:
            raise ParseError(place, f"{field} {shown(cell_text(cell))} is not in {unit}")
        values.append(
            _number(table, number if unit_of(written, "load") else cell, place, field) * factor
        )
    return values


def distances(table: VehicleTable, field: str, units: Units) -> Values:
    headed = _length_unit(table, field)
    table.units[field] = headed or ("km" if units.kilometres == 1 else "")
    values: Values = []
    for place, cell in _cells(table, field):
        number, written = split_unit(cell or "")
        unit = unit_of(written, "length")
        value = None if cell is None else _number(table, number if unit else cell, place, field)
        values.append(value and value * _length(unit or headed, units))
    return values


def speeds(table: VehicleTable) -> Values:
    """In km/h, or in the stop list's own units."""
    is_imperial = _length_unit(table, "speed") == "mi"
    values: Values = []
    for place, cell in _cells(table, "speed"):
        found = re.fullmatch(r"(.+?) ?(km/?h|kph|(mph))", str(cell), re.I)
        value = (
            None if cell is None else _number(table, found[1] if found else cell, place, "speed")
        )
        if value is not None and not 0 < value < math.inf:
            raise ParseError(place, f"speed {value:g} is not a number above 0")
        in_miles = bool(found[3]) if found else is_imperial
        values.append(value and value * (KILOMETRES_IN["mi"] if in_miles else 1.0))
    return values


def distance_costs(table: VehicleTable, units: Units) -> Values:
    unit = _length_unit(table, "distance_cost") or ("km" if units.kilometres == 1 else "")
    table.units["distance_cost"] = unit and f"money per {unit}"
    return [cost and cost / _length(unit, units) for cost in numbers(table, "distance_cost")]


def time_costs(table: VehicleTable, field: str, units: Units) -> Values:
    """Beside real times, per hour unless the heading says otherwise."""
    unit = _time_unit(table, field) or ("h" if units.are_minutes else "")
    table.units[field] = unit and f"money per {unit}"
    return [cost and cost / _time(unit, units) for cost in numbers(table, field)]


def durations(
    table: VehicleTable, field: str, units: Units, most_hours: float = _LONGEST_IN_HOURS
) -> Values:
    """Numbers without a unit are hours if none is above `most_hours`."""
    unit, cells = _time_unit(table, field), _cells(table, field)
    bare = [_number(table, cell, at, field) for at, cell in cells if cell and is_number(cell)]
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
        return _number(table, cell, place, field) * _time(unit, units)

    return [None if cell is None else length(cell, place) for place, cell in cells]


def hours(table: VehicleTable, units: Units) -> tuple[Values, Values]:
    """When each starts and ends. A shift that ends before it starts runs past midnight."""
    ends = list(_hour_cells(table))
    bare = [(at, c) for pair in ends for at, c in pair if c is not None and is_number(c)]
    filled = [(cell_text(c), v) for at, c in bare if (v := _number(table, c, at, "time"))]
    headings = (table.fields[end] for end in ("ready", "due") if end in table.fields)
    unit = next((c.heading.unit("time") for c in headings if "(" in c.title), "")
    form = (
        table.options.read_as.get("times")
        or unit
        or guess_form(
            [text for text, _ in filled],
            [value for _, value in filled],
            are_minutes=units.are_minutes,
            has_speed=bool(table.options.speed),
        )
    )
    is_clock = (form in FORMS and (units.are_minutes or not unit)) or has_clock_times(table)

    def minutes(place: str, cell: Cell | None) -> float | None:
        if cell is None:
            return None
        if found := moment(cell, place, "time"):
            if found.date:
                raise ParseError(place, f"{shown(cell_text(cell))} has a date; give just the time")
            return found.minutes
        value = _number(table, cell, place, "time")
        if form and (is_clock or units.are_minutes):
            return bare_moment(cell_text(cell), value, form, place, "time").minutes
        return value * _time(unit, units)

    ready, due = ([minutes(*pair[side]) for pair in ends] for side in (0, 1))
    for at, (start, end) in enumerate(zip(ready, due, strict=True)):
        if is_clock and end is not None and end <= (start or 0):
            due[at] = end + DAY
    table.units |= dict.fromkeys(("ready", "due", "hours"), "clock times" if is_clock else "")
    return ready, due


def has_clock_times(table: VehicleTable) -> bool:
    cells = (pair[side] for pair in _hour_cells(table) for side in (0, 1))
    return any(cell is not None and moment(cell, place, "time") for place, cell in cells)


def profiles(table: VehicleTable) -> list[str | None]:
    """They count only on roads."""
    column, options = table.fields.get("profile"), table.options
    if column is None or not (options.roads or options.results) or options.speed:
        if column:
            warn(f"column {column} is not obeyed without --roads")
        return [options.profile] * len(table.rows)
    for row, text in zip(table.rows, column.texts, strict=True):
        if text and squashed(text) not in PROFILE_OF:
            cause = f"{shown(text)} in column {column} is not car, bicycle or foot"
            raise ParseError(row.place, f"{cause}; if it is a note, add {column.as_note}")
    return [PROFILE_OF.get(squashed(text), options.profile) for text in column.texts]


def available(table: VehicleTable) -> list[bool]:
    """By ticks, or by a status of which some say "active" or the like. A blank is available."""
    column = table.fields.get("active")
    if column is None or is_flag(column):
        return [flag is not False for flag in flags(table, "active")]
    are_so = [not text or squashed(text) in VEHICLE_WORDS["active"] for text in column.texts]
    for row, text, is_so in zip(table.rows, column.texts, are_so, strict=True):
        if not is_so:
            warn(
                f"{row.place} is left out, as it is {shown(text)}; to use it, add {column.as_note}"
            )
    return are_so


def flags(table: VehicleTable, field: str) -> list[bool | None]:
    values: list[bool | None] = []
    for row in table.rows:
        text = row.text(table.fields[field].index) if field in table.fields else ""
        if text and squashed(text) not in CELLS["yes"] | CELLS["no"]:
            raise ParseError(
                row.place, f"{shown(text)} in column {table.fields[field]} is not yes or no"
            )
        values.append(squashed(text) in CELLS["yes"] if text else None)
    return values


def _hour_cells(table: VehicleTable) -> list[list[tuple[str, Cell | None]]]:
    pairs = [list(pair) for pair in zip(_cells(table, "ready"), _cells(table, "due"), strict=True)]
    for pair, (place, cell) in zip(pairs, _cells(table, "hours"), strict=True):
        if cell is not None:
            if not (ends := window_ends(cell)) or any(own is not None for _, own in pair):
                cause = "is not one span of hours such as 08:00-17:00, given once"
                raise ParseError(place, f"{shown(cell_text(cell))} {cause}")
            pair[:] = [(place, end or None) for end in ends]
    return pairs


def _cells(table: VehicleTable, field: str) -> list[tuple[str, Cell | None]]:
    cells = table.fields[field].cells if field in table.fields else [""] * len(table.rows)
    return [
        (row.place, None if is_any_time(cell) else cell)
        for row, cell in zip(table.rows, cells, strict=True)
    ]


def _number(table: VehicleTable, cell: Cell, place: str, field: str) -> float:
    if isinstance(cell, str) and squashed(cell) in CELLS["unlimited"]:
        return math.inf
    return 0.0 if is_nothing(cell) else table.numbers.read(cell, place, field)


def _length(unit: str, units: Units) -> float:
    """One `unit` in those of the stop list."""
    return (
        KILOMETRES_IN[unit] / units.kilometres
        if unit in KILOMETRES_IN and units.kilometres
        else 1.0
    )


def _time(unit: str, units: Units) -> float:
    return MINUTES_IN[unit] / units.minutes if unit in MINUTES_IN else 1.0


def _length_unit(table: VehicleTable, field: str) -> str:
    words = words_of(table.fields[field].title) if field in table.fields else []
    units = ("mi" if word in ("mph", "mileage") else unit_of(word, "length") for word in words)
    return next((unit for unit in units if unit in KILOMETRES_IN), "")


def _time_unit(table: VehicleTable, field: str) -> str:
    words = words_of(table.fields[field].title) if field in table.fields else []
    units = (unit_of(word, "time") for word in reversed(words))
    is_hourly = any(word.startswith(("hora", "hourly", "uur", "stunden")) for word in words)
    return next(filter(None, units), "h" if is_hourly else "")
