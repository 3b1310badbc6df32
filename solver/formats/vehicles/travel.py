"""How vehicles get about: their speeds and their profiles."""

import math
import re

from solver.errors import InputError
from solver.formats.options import KILOMETRES_IN
from solver.formats.stops.columns import Column
from solver.formats.stops.periods import parse_traffic
from solver.formats.stops.stop_list import StopList
from solver.formats.vehicles.headings import as_fleet_field
from solver.formats.vehicles.table import VehicleTable
from solver.formats.vehicles.topics import topics_of
from solver.formats.vehicles.values import Values, length_unit
from solver.formats.vocabulary import CELLS, PROFILE_OF, squashed, words_of
from solver.model.definition.traffic import NO_TRAFFIC, Traffic
from solver.notices import listing, warn
from solver.text import ParseError, shown

_UNIT = re.compile(r"(km ?/? ?[hu]|kph|mph|m/s|%)\)?$", re.I)
_KM_PER_HOUR_IN = {"mph": KILOMETRES_IN["mi"], "m/s": 3.6}
_GREATEST_FACTOR = 3.0  # slower than a walk, if it were km/h
_LEAST_PERCENTAGE = 50


class Speeds:
    """By row. Beside real distances, a speed of 1.2 without a unit is a factor."""

    def __init__(self, table: VehicleTable, stops: StopList) -> None:
        self._table, options = table, table.options
        is_per_hour = bool(stops.fields.get("geographic") or stops.fields.get("clock"))
        self._own, units = _read(table, "speed")
        self._factors = [1.0 if f is None else f for f in _read(table, "speed_factor")[0]]
        is_real = is_per_hour or options.durations or options.roads
        is_bare = is_real and not units and "speed" not in options.fleet_column
        are_small = {speed <= _GREATEST_FACTOR for speed in self._own if speed}
        if units == {"%"} or (is_bare and are_small == {True}):
            self._take_as_factors(is_sure=bool(units))
        elif "%" in units or (is_bare and True in are_small):
            column = table.fields["speed"]
            raise InputError(
                f"column {column} seems to hold both speeds and factors; write all in km/h, "
                f"or if they are, add {as_fleet_field(column, 'speed')}"
            )
        if any(self._own) and (options.durations or options.roads):
            other, column = "--roads" if options.roads else "--durations", table.fields["speed"]
            hint = f"give a speed factor, or add {column.as_note}"
            raise InputError(f"speeds can't be used with {other}; {hint}")
        if any(self._own) and not (options.speed or all(self._own)):
            place = table.rows[self._own.index(None)].place
            raise ParseError(place, "its speed is blank, so give --speed")
        self.usual = options.speed or self._own[0]  # the first stands in for --speed

    def factors(self) -> list[float]:
        usual = self.usual or 1.0
        pairs = zip(self._own, self._factors, strict=True)
        return [(speed or usual) / usual * factor for speed, factor in pairs]

    def _take_as_factors(self, *, is_sure: bool) -> None:
        column, pairs = self._table.fields["speed"], zip(self._own, self._factors, strict=True)
        self._factors = [(speed or 1.0) * factor for speed, factor in pairs]
        self._own = [None] * len(self._own)
        self._table.units["speed"] = "shares of the usual speed"
        if not is_sure:
            hint = f"if it is in km/h, add {as_fleet_field(column, 'speed')}"
            warn(f"column {column} is read as factors, so that 1.2 is a fifth faster; {hint}")


def profiles(table: VehicleTable, names: list[str], speed: float | None) -> list[str | None]:
    """They count only on roads. Failing a column of them, a type such as "Bicycle" gives one."""
    column, options = table.fields.get("profile"), table.options
    if not (options.roads or options.results) or options.speed:
        if column:
            warn(f"column {column} is not obeyed without --roads")
        elif (types := _types(table)) and not table.fields.keys() & {"speed", "speed_factor"}:
            slow = [shown(n) for n, text in zip(names, types.texts, strict=True) if _is_slow(text)]
            warn(f"column {types} doesn't slow {listing(slow)} down; give --roads or a speed each")
        return [options.profile] * len(names)
    for row, text in zip(table.rows, table.texts("profile"), strict=True):
        if column and text and not _profile(text):
            cause = f"{shown(text)} in column {column} is not car, bicycle or foot"
            raise ParseError(row.place, f"{cause}; if it is a note, add {column.as_note}")
    has_other_travel = speed or options.distances or options.durations
    if column is None and not has_other_travel and (types := _types(table)):
        table.fields["profile"] = types
    return [_profile(text) or options.profile for text in table.texts("profile")]


def _types(table: VehicleTable) -> Column | None:
    """The first column that calls a vehicle a bicycle or a walker, and is not of people's names."""
    ignored = set(map(squashed, table.options.ignore))
    free = (c for c in table.columns if squashed(c.title) not in ignored)
    typed = (
        c for c in free if c.heading.roles & {"type", "vehicle"} or "kind" in topics_of(c.title)
    )
    return next((c for c in typed if any(map(_is_slow, c.values))), None)


def _is_slow(text: str) -> bool:
    return _profile(text) not in (None, "car")


def _profile(text: str) -> str | None:
    """Of "E-bike" or "Cargo bike 2", but not of "Motor bike" or "26 foot box"."""
    words = [w for w in words_of(text) if not w.isdigit() and w not in CELLS["profile_qualifier"]]
    return PROFILE_OF.get(squashed(text)) or PROFILE_OF.get("".join(words))


def _read(table: VehicleTable, field: str) -> tuple[Values, set[str]]:
    """In km/h or as a share where a unit says so. Also returns those units."""
    column, values, units = table.fields.get(field), Values(), set[str]()
    headed = _UNIT.search(column.title) if column else None
    usual = headed[1] if headed else {"mi": "mph", "km": "kph"}.get(length_unit(table, field), "")
    for place, cell in table.cells(field):
        if column is None or cell is None or squashed(str(cell)) in CELLS["usual_speed"]:
            values.append(None)
            continue
        written = _UNIT.search(cell) if isinstance(cell, str) else None
        unit = (written[1] if written else usual).lower()
        try:
            value = table.number(
                written.string[: written.start()].strip() if written else cell, place, field
            )
        except ParseError as error:
            hint = f"to plan without the column, add {column.as_note}"
            raise ParseError(place, f"{error.cause}; {hint}") from None
        if not 0 < value < math.inf:
            raise ParseError(place, f"{field} {value:g} is not a number above 0")
        is_percent = unit == "%" and (written or value > _GREATEST_FACTOR)
        if field == "speed_factor" and value >= _LEAST_PERCENTAGE and not is_percent:
            raise ParseError(
                place, f"a speed factor of {value:g} is not likely; for 1.2, write 120%"
            )
        values.append(value / 100 if is_percent else value * _KM_PER_HOUR_IN.get(unit, 1.0))
        units |= {unit} - {""}
    return values, units


def traffic(table: VehicleTable, stops: StopList) -> list[Traffic | None]:
    """By row. A blank leaves it to --traffic, and "none" frees a vehicle of that."""
    found: list[Traffic | None] = []
    for row, text in zip(table.rows, table.texts("traffic"), strict=True):
        if not text or squashed(text) in CELLS["no"]:
            found.append(NO_TRAFFIC if text else None)
            continue
        try:
            found.append(parse_traffic([text], stops.units, has_clock=stops.fields["clock"]))
        except InputError as error:
            raise ParseError(row.place, f"column {table.fields['traffic']}: {error}") from None
    return found
