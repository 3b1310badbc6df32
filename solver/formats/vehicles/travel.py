"""How vehicles get about: their speeds, their profiles and their rush hours."""

import math
import re
from operator import mul

from solver.errors import InputError
from solver.formats.cells.periods import Scale, parse_traffic
from solver.formats.lists.columns import Column
from solver.formats.lists.table import Table
from solver.formats.tables.sheet import Cell, cell_text
from solver.formats.vocabulary import CELLS, PROFILE_OF, squashed, tick_in, words_of
from solver.model.definition.traffic import NO_TRAFFIC, Traffic
from solver.model.measures.units import KILOMETRES_IN
from solver.notices import listing, warn
from solver.text import ParseError, shown

_UNIT = re.compile(r"(km ?/? ?[hu]|kph|mph|m/s|%)\)?$", re.I)
_KM_PER_HOUR_IN = {"mph": KILOMETRES_IN["mi"], "m/s": 3.6}
_GREATEST_FACTOR = 3.0  # slower than a walk, if it were km/h
_LEAST_PERCENTAGE = 50


def read_speeds(table: Table, *, is_per_hour: bool) -> tuple[float | None, list[float]]:
    """The usual speed, and each row's factor. Beside real distances, a bare 1.2 is a factor."""
    options, column = table.options, table.fields.get("speed")
    speeds, units = _read(table, "speed")
    factors = [factor or 1.0 for factor in _read(table, "speed_factor")[0]]
    if not column:
        return options.speed, factors
    is_real = is_per_hour or options.durations or options.roads
    is_bare = is_real and not units and column not in table.told
    are_small = {speed <= _GREATEST_FACTOR for speed in speeds if speed}
    if units == {"%"} or (is_bare and are_small == {True}):
        table.units["speed"] = "shares of the usual speed"
        if not units:
            hint = f"if it is in km/h, add {table.as_field(column, 'speed')}"
            warn(f"column {column} is read as factors, so that 1.2 is a fifth faster; {hint}")
        return options.speed, [(own or 1.0) * f for own, f in zip(speeds, factors, strict=True)]
    if "%" in units or (is_bare and True in are_small):
        table.ask_about(column, "seems to hold both speeds and factors", "speed", is_likely=True)
    elif any(speeds) and (options.durations or options.roads):
        other = "--roads" if options.roads else "--durations"
        doubt = f"gives speeds, which can't be used with {other}, unlike a speed factor"
        table.ask_about(column, doubt)
        return options.speed, factors
    elif any(speeds) and not (options.speed or all(speeds)):
        place = table.rows[speeds.index(None)].place
        raise ParseError(place, "its speed is blank, so give --speed")
    usual = options.speed or speeds[0]  # the first stands in for --speed
    shares = (own / usual if own and usual else 1.0 for own in speeds)
    return usual, list(map(mul, shares, factors))


def read_profiles(table: Table, names: list[str], speed: float | None) -> list[str | None]:
    """They count only on roads. Failing a column of them, a type such as "Bicycle" gives one."""
    column, options, types = table.fields.get("profile"), table.options, _types(table)
    has_own_speeds = table.keys("speed", "speed_factor")
    if not (options.roads or options.results) or options.speed:
        if column and any(map(_is_slow, column.values)) and not has_own_speeds:
            table.ask_about(column, "slows no vehicle down without --roads or a column Speed")
        elif types and not has_own_speeds:
            slow = [shown(n) for n, text in zip(names, types.texts, strict=True) if _is_slow(text)]
            warn(f"column {types} doesn't slow {listing(slow)} down; give --roads or a speed each")
        return [options.profile] * len(names)
    for row, text in zip(table.rows, table.texts("profile"), strict=True):
        if column and text and not _profile(text):
            cause = f"{shown(text)} in column {column} is not car, bicycle or foot"
            raise ParseError(row.place, f"{cause}; if it is a note, add {table.as_note(column)}")
    if types and not (column or speed or options.distances or options.durations):
        table.fields["profile"] = types
    return [_profile(text) or options.profile for text in table.texts("profile")]


def read_traffic(table: Table, scale: Scale, *, clock: bool) -> list[Traffic | None]:
    """By row. A blank leaves it to --traffic, and "none" frees a vehicle of that."""
    found: list[Traffic | None] = []
    for row, text in zip(table.rows, table.texts("traffic"), strict=True):
        if not text or tick_in(text) is False:
            found.append(NO_TRAFFIC if text else None)
            continue
        try:
            found.append(parse_traffic([text], scale, has_clock=clock))
        except InputError as error:
            raise ParseError(row.place, f"column {table.fields['traffic']}: {error}") from None
    return found


def _types(table: Table) -> Column | None:
    """The first column that calls a vehicle a bicycle or a walker, and is not of people's names."""
    typed = (c for c in table.columns if c.heading.says("type", "vehicle", "shipment"))
    slow = (c for c in typed if any(map(_is_slow, c.values)))
    return next((column for column in slow if column not in table.ignored()), None)


def _is_slow(text: str) -> bool:
    return _profile(text) not in (None, "car")


def _profile(text: str) -> str | None:
    """Of "E-bike" or "Cargo bike 2", but not of "Motor bike" or "26 foot box"."""
    words = [w for w in words_of(text) if not w.isdigit() and w not in CELLS["profile_qualifier"]]
    return PROFILE_OF.get(squashed(text)) or PROFILE_OF.get("".join(words))


def _read(table: Table, key: str) -> tuple[list[float | None], set[str]]:
    """In km/h or as a share where a unit says so. Also returns those units."""
    column, units = table.fields.get(key), set[str]()
    headed = _UNIT.search(column.title) if column else None
    by_length = {"mi": "mph", "km": "kph"}.get(column.heading.unit("length") if column else "", "")

    def speed(cell: Cell, place: str) -> float | None:
        if squashed(text := cell_text(cell)) in CELLS["usual_speed"]:
            return None
        written = _UNIT.search(text)
        unit = (written[1] if written else headed[1] if headed else by_length).lower()
        value = table.number(text[: written.start()].strip() if written else cell, place, key)
        if not 0 < value < math.inf:
            raise ParseError(place, f"{key} {value:g} is not a number above 0")
        is_percent = unit == "%" and (written or value > _GREATEST_FACTOR)
        if key == "speed_factor" and value >= _LEAST_PERCENTAGE and not is_percent:
            cause = f"a speed factor of {value:g} is not likely; for 1.2, write 120%"
            raise ParseError(place, cause)
        units.update({unit} - {""})
        return value / 100 if is_percent else value * _KM_PER_HOUR_IN.get(unit, 1.0)

    return table.each(key, speed), units
