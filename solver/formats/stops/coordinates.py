"""Where the stops are, and whether that is plausible."""

from collections.abc import Sequence

import numpy as np

from solver.errors import InputError
from solver.formats.cells.positions import degrees, names_its_order, pair
from solver.formats.options import KILOMETRES_IN
from solver.formats.stops.table import Table
from solver.formats.tables.sheet import Cell, cell_text
from solver.formats.vocabulary import roles_of
from solver.model.measures.travel import Floats
from solver.notices import warn
from solver.text import ParseError, shown

_KILOMETRES_IN = KILOMETRES_IN | {"ft": 0.0003048}
_WIDEST_IN_DEGREES = 5.0  # of a region that vehicles could serve
_ROUND_THE_EARTH_KM = 40_000
_FARTHEST_KM = 2_000  # for a day's trip


def read_points(table: Table) -> tuple[Floats | None, bool]:
    """A row for each stop, and whether they are latitudes and longitudes."""
    given = [axis for axis in ("x", "y", "lat", "lon", "position") if axis in table.fields]
    if not given:
        found = [table.placements.get(at) for at in range(len(table.rows))]
        return (
            (np.array([each.position for each in found if each]), True)
            if all(found)
            else (None, False)
        )
    if given == ["position"]:
        return _from_pairs(table)
    if given not in (["x", "y"], ["lat", "lon"]):
        first = table.fields["lat" if "lat" in given else given[0]]
        hint = (
            f"; choose with {first.as_field('lat')}"
            if len(given) == 4
            else "; name them with --column"
        )
        raise InputError(f"give either x and y or lat and lon, not {' and '.join(given)}{hint}")
    columns = [_axis(table, axis, table.fields[axis].cells) for axis in given]
    return np.column_stack(columns), given == ["lat", "lon"]


def scale_of(table: Table, *, geographic: bool, clock: bool) -> float:
    """Beside clock times, a speed is in km/h, so x and y must become kilometres."""
    axes = [axis for axis in ("x", "y", "lat", "lon", "position") if axis in table.fields]
    stated = {table.fields[axis].heading.unit("length") for axis in axes} & _KILOMETRES_IN.keys()
    told = table.options.read_as.get("xy")
    if len(stated) > 1 and not told and not geographic:
        raise InputError(f"x and y are in different units, {' and '.join(sorted(stated))}")
    unit = told or next(iter(stated), "")
    is_converted = bool(unit) and (clock or bool(told)) and table.options.distances is None
    said = f"{unit}; distances in km" if is_converted else unit or ("km" if clock else "")
    table.units |= dict.fromkeys(axes, "degrees; distances in km" if geographic else said)
    return _KILOMETRES_IN[unit] if is_converted and not geographic else 1.0


def kilometres_per_unit(table: Table, *, in_km: bool) -> float | None:
    """Of the list's distances, if that is known. To be asked after `scale_of`."""
    if in_km or table.options.distance_unit or "xy" in table.options.read_as:
        return 1.0
    return None if table.options.distances else _KILOMETRES_IN.get(table.units.get("x", ""))


def question_planar(table: Table, points: Floats, *, clock: bool) -> None:
    x, y = (table.fields.get(axis, table.fields.get("position")) for axis in "xy")
    assert x and y
    if x.heading.unit("length") in _KILOMETRES_IN or "xy" in table.options.read_as:
        return
    size, extent = np.abs(points).max(axis=0), float(np.ptp(points, axis=0).max())
    is_fine = np.count_nonzero(points * 2 % 1) >= points.size / 2
    is_off_centre = 0 < extent < min(_WIDEST_IN_DEGREES, size.max() / 4)
    if is_fine and is_off_centre and size.max() <= 180 and size.min() <= 90 and x is not y:
        north, east = (y, x) if size[1] <= 90 else (x, y)
        warn(
            f"columns {x} and {y} look like degrees, but are read as lengths on a plane; "
            f"if they are degrees, add {north.as_field('lat')} {east.as_field('lon')}"
        )
    elif clock and (extent > _FARTHEST_KM or size.max() > _ROUND_THE_EARTH_KM):
        warn(
            f"x and y are read as km, and span {extent:,.0f}; "
            "if they are metres, add --read-as xy=m"
        )


def _from_pairs(table: Table) -> tuple[Floats, bool]:
    column = table.fields["position"]
    axes = [
        axis for word in column.heading.words for axis in roles_of(word) & {"x", "y", "lat", "lon"}
    ]
    geographic = not axes or bool({"lat", "lon"} & set(axes))
    is_turned = bool(axes) and axes[0] in ("lon", "y")
    halves = []
    for row, cell in zip(table.rows, column.cells, strict=True):
        if (found := ("", "") if cell == "" and table.placements else pair(cell)) is None:
            cause = f"{shown(cell_text(cell))} in column {column} is not a pair of coordinates"
            raise ParseError(row.place, cause)
        halves.append(found[::-1] if is_turned and not names_its_order(cell) else found)
    names = ("lat", "lon") if geographic else ("x", "y")
    columns = [
        _axis(table, name, cells)
        for name, cells in zip(names, zip(*halves, strict=True), strict=True)
    ]
    return np.column_stack(columns), geographic


def _axis(table: Table, axis: str, cells: Sequence[Cell]) -> list[float]:
    values = []
    for at, (row, cell) in enumerate(zip(table.rows, cells, strict=True)):
        if at in table.placements:
            values.append(table.placements[at].position[axis == "lon"])
            continue
        if cell == "":
            raise ParseError(row.place, f"{axis} is blank")
        angle = degrees(cell) if axis in ("lat", "lon") else None
        values.append(table.number(cell, row.place, axis) if angle is None else angle)
    return values
