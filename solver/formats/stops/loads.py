"""What each stop takes and gives back, in the units of the vehicles' capacities."""

import numpy as np

from solver.errors import InputError
from solver.formats.cells.amounts import split_unit
from solver.formats.cells.kinds import is_nothing
from solver.formats.stops.stop_types import pickup_rows
from solver.formats.stops.table import Table
from solver.formats.tables.sheet import Cell, cell_text
from solver.formats.vocabulary import roles_of, unit_of
from solver.model.measures.travel import Floats
from solver.notices import listing, warn
from solver.text import ParseError, shown

_SIZES = (
    {"kg": 1.0, "g": 0.001, "t": 1000.0, "lb": 0.45359237},
    {"l": 1.0, "m3": 1000.0, "ft3": 28.316846592},
)


def read_loads(table: Table) -> tuple[Floats, Floats]:
    """Deliveries and pickups, by row and dimension."""
    fleet, loads = table.fleet, []
    for role in ("demand", "pickup"):
        units = {fleet.load_field(role, d): unit for d, unit in fleet.dimensions.items()}
        loads.append(np.column_stack([_in(table, *each) for each in (units or {role: ""}).items()]))
    are_pickups = np.isin(np.arange(len(table.rows)), table.taken_back)
    if column := table.fields.get("type"):
        are_pickups |= pickup_rows(column)
    taken_back = loads[0] * are_pickups[:, None]
    loads = [loads[0] - taken_back, loads[1] + taken_back]
    for dimension, total in zip(fleet.dimensions, np.abs(loads).sum(axis=(0, 1)), strict=False):
        if not total and len(fleet.dimensions) > 1:
            warn(f"no stop has a load in {dimension or 'one dimension'}, so that limits nothing")
    return loads[0], loads[1]


def take_shipped(table: Table, demand: Floats, pickup: Floats) -> list[Floats]:
    """Each shipment's load, which either row or both may state. It leaves `demand` and `pickup`."""
    loads = []
    for ends in map(list, table.pairs):
        first, second = np.abs(demand[ends] + pickup[ends])
        if ((first != second) & (first > 0) & (second > 0)).any() or (
            demand[ends] * pickup[ends]
        ).any():
            cause = f"its load differs from that of its pickup on {table.rows[ends[0]].place}"
            raise ParseError(table.rows[ends[1]].place, f"{cause}; a shipment has one load")
        loads.append(np.maximum(first, second))
        demand[ends] = pickup[ends] = 0
    return loads


def conversion(unit: str, wanted: str) -> float | None:
    """The factor from one unit of load to another. None if they measure different things."""
    sizes = next((sizes for sizes in _SIZES if {unit, wanted} <= sizes.keys()), None)
    return 1.0 if unit == wanted else sizes[unit] / sizes[wanted] if sizes else None


def _in(table: Table, field: str, wanted: str) -> Floats:
    loads, unit = _read(table, field), table.units.get(field, "")
    if field == "pickup" and not wanted:  # then the demand's unit is the capacity's
        wanted = table.units.get("demand", "")
    factor = conversion(unit, wanted) if unit and wanted else 1.0
    if factor is None:
        raise InputError(f"column {table.fields[field]} is in {unit}, but capacity is in {wanted}")
    return loads * factor


def _read(table: Table, field: str) -> Floats:
    """In the unit that --read-as or the heading gives, or else in the only one that cells name."""
    column = table.fields.get(field)
    if column is None:
        return np.zeros(len(table.rows))
    split = [(0.0, "") if is_nothing(cell) else _split(cell) for cell in column.cells]
    headed, named = column.heading.unit("load"), sorted({unit for _, unit in split} - {""})
    told = table.options.read_as.get("demand") if " " not in field else None
    common = told or headed or next(iter(named), "")
    is_settled = bool(told or headed or table.fleet.dimensions)
    values = []
    for row, cell, (number, own) in zip(table.rows, column.cells, split, strict=True):
        unit = own or headed or common
        sizes = next((sizes for sizes in _SIZES if {unit, common} <= sizes.keys()), None)
        if unit != common and not (sizes and is_settled):
            hint = (
                "; say which --capacity is in, as with --read-as demand=" + common if sizes else ""
            )
            cause = f"{field} {shown(cell_text(cell))} is one of loads in {listing([unit, common])}"
            raise ParseError(row.place, cause + hint)
        amount = table.number(number, row.place, field)
        values.append(amount * sizes[unit] / sizes[common] if sizes and unit != common else amount)
    table.units[field] = common
    return np.array(values)


def _split(cell: Cell) -> tuple[Cell, str]:
    """Its number and our name for its unit. A cell with an unknown unit stays whole."""
    number, written = split_unit(cell)
    word = written.casefold()
    is_container = "demand" in roles_of(word)  # "3 kegs"
    unit = unit_of(word, "load") or (word.removesuffix("s") if is_container else "")
    return (number, unit) if unit else (cell, "")
