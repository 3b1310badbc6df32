"""Where the stops are, and whether that is plausible."""

from collections.abc import Collection

import numpy as np

from solver.errors import InputError
from solver.formats.cells.kinds import Kind
from solver.formats.cells.positions import degrees, names_its_order, pair
from solver.formats.lists.patterns import PLACING
from solver.formats.lists.table import Table
from solver.formats.tables.sheet import Cell
from solver.model.measures.travel import Floats
from solver.model.measures.units import KILOMETRES_IN
from solver.text import ParseError, shown

_KILOMETRES_IN = KILOMETRES_IN | {"ft": 0.0003048}
_WAYS = ("lat", "lon"), ("x", "y"), ("position",)
_WIDEST_IN_DEGREES = 5.0  # of a region that vehicles could serve
_ROUND_THE_EARTH_KM = 40_000
_FARTHEST_KM = 2_000  # for a day's trip


def settle_axes(table: Table) -> None:
    """Keeps one way of giving positions. Two columns of zeros only wait to be filled."""
    whole = [way for way in _WAYS if all(axis in table.fields for axis in way)]
    filled = [way for way in whole if any(c.kind is not Kind.EMPTY for c in table.all(*way))]
    told = [way for way in _WAYS if table.told.intersection(table.all(*way))]
    ways = told or filled or [way for way in whole if "" not in table.texts(way[0])]
    if ways[:2] == [*_WAYS[:2]]:
        choices = (" ".join(table.as_field(table.fields[a], a) for a in way) for way in filled[:2])
        if told or not filled[1:]:
            raise InputError("give either x and y or lat and lon, not both")
        table.ask("it has both degrees, and x and y", dict.fromkeys(choices, ""))
    if ways or whole or table.options.can_place:
        table.drop(*table.all(*PLACING.difference(*ways[:1])))
    if len(axes := table.all(*PLACING)) == 1 and axes[0].heading.says("dimension"):
        table.drop(*axes)  # the German for a length is also that for a longitude
    if (given := table.keys(*PLACING)) and not any(set(given) == set(way) for way in _WAYS):
        cause = f"give either x and y or lat and lon, not {' and '.join(given)}"
        raise InputError(f"{cause}; name them with --column")


def is_geographic(table: Table) -> bool:
    heading = table.fields["position"].heading if "position" in table.fields else None
    is_planar = "x" in table.fields or (heading and heading.says("x") and not heading.says("lat"))
    return bool(table.keys(*PLACING, "address")) and not is_planar


def read_points(table: Table, unplaced: Collection[int]) -> Floats | None:
    """A row for each stop. Those of the `unplaced` are left for their addresses to fill."""
    if not (table.keys(*PLACING) or unplaced):
        return None
    axes = ("lat", "lon") if is_geographic(table) else ("x", "y")
    points, cells = np.full((len(table.rows), 2), np.nan), _pairs(table, axes)
    for at, (row, both) in enumerate(zip(table.rows, cells, strict=False)):
        if at in unplaced:
            continue
        if both is None:
            column = table.fields["position"]
            cause = f"{shown(column.texts[at])} in column {column} is not a pair of coordinates"
            raise ParseError(row.place, cause)
        points[at] = [_coordinate(table, *each, row.place) for each in zip(axes, both, strict=True)]
    return points


def plane_scale(table: Table, *, clock: bool) -> tuple[float, float | None]:
    """What x and y are multiplied by, and then the kilometres in a unit of distance, if known.

    Beside clock times, a speed is in km/h, so they must become kilometres.
    """
    keys, options = table.keys(*PLACING), table.options
    if is_geographic(table):
        table.units |= dict.fromkeys(keys, "degrees; distances in km")
        return 1.0, 1.0
    stated = {table.fields[key].heading.unit("length") for key in keys} & _KILOMETRES_IN.keys()
    told = options.read_as.get("xy")
    if len(stated) > 1 and not told:
        raise InputError(f"x and y are in different units, {' and '.join(sorted(stated))}")
    unit = told or next(iter(stated), "")
    is_converted = bool(unit) and (clock or bool(told)) and options.distances is None
    said = f"{unit}; distances in km" if is_converted else unit or ("km" if clock else "")
    table.units |= dict.fromkeys(keys, said)
    if clock or told or options.distance_unit:
        return _KILOMETRES_IN[unit] if is_converted else 1.0, 1.0
    return 1.0, None if options.distances else _KILOMETRES_IN.get(unit)


def question_planar(table: Table, points: Floats, *, clock: bool) -> None:
    x, y = (table.fields.get(axis) or table.fields["position"] for axis in "xy")
    if x.heading.unit("length") or "xy" in table.options.read_as:
        return
    size, extent = np.abs(points).max(axis=0), float(np.ptp(points, axis=0).max())
    is_fine = np.count_nonzero(points * 2 % 1) >= points.size / 2
    is_off_centre = 0 < extent < min(_WIDEST_IN_DEGREES, size.max() / 4)
    if is_fine and is_off_centre and size.max() <= 180 and size.min() <= 90 and x is not y:
        north, east = (y, x) if size[1] <= 90 else (x, y)
        in_degrees = f"{table.as_field(north, 'lat')} {table.as_field(east, 'lon')}"
        answers = {in_degrees: "if they are", "--read-as xy=km": "if they are lengths on a plane"}
        table.ask(f"columns {x} and {y} look like degrees", answers)
    elif clock and (extent > _FARTHEST_KM or size.max() > _ROUND_THE_EARTH_KM):
        answers = {"--read-as xy=m": "", "--read-as xy=km": ""}
        table.ask(f"x and y have no unit, and as kilometres they span {extent:,.0f}", answers)


def _pairs(table: Table, axes: tuple[str, str]) -> list[tuple[Cell, Cell] | None]:
    if not (column := table.fields.get("position")):
        return list(zip(*(table.fields[a].cells for a in axes if a in table.fields), strict=True))
    first = next((w for w in column.heading.words if w.meanings & {"x", "y", "lat", "lon"}), None)
    is_turned = first and first.meanings & {"lon", "y"}
    found = ((pair(cell), is_turned and not names_its_order(cell)) for cell in column.cells)
    return [(both[1], both[0]) if both and turns else both for both, turns in found]


def _coordinate(table: Table, axis: str, cell: Cell, place: str) -> float:
    if cell == "":
        raise ParseError(place, f"{axis} is blank")
    angle = degrees(cell) if axis in ("lat", "lon") else None
    return table.numbers.read(cell, place, axis) if angle is None else angle
