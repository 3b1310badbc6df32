"""The demand of each stop, in one unit."""

import numpy as np

from solver.formats.cells.amounts import split_unit
from solver.formats.cells.kinds import is_nothing
from solver.formats.notices import listing
from solver.formats.stops.table import Table
from solver.formats.tables.sheet import Cell, cell_text
from solver.formats.text import ParseError, shown
from solver.formats.vocabulary import roles_of, unit_of
from solver.model.travel import Floats

_SIZES = (
    {"kg": 1.0, "g": 0.001, "t": 1000.0, "lb": 0.45359237},
    {"l": 1.0, "m3": 1000.0, "ft3": 28.316846592},
)


def read_demand(table: Table) -> Floats:
    """In the unit that --read-as or the heading gives, or else in the only one that cells name."""
    column = table.fields.get("demand")
    if column is None:
        return np.zeros(len(table.rows))
    split = [(0.0, "") if is_nothing(cell) else _split(cell) for cell in column.cells]
    headed, named = column.heading.unit("load"), sorted({unit for _, unit in split} - {""})
    common = table.options.read_as.get("demand") or headed or next(iter(named), "")
    is_settled = "demand" in table.options.read_as or bool(headed)
    values = []
    for row, cell, (number, own) in zip(table.rows, column.cells, split, strict=True):
        unit = own or headed or common
        sizes = next((sizes for sizes in _SIZES if {unit, common} <= sizes.keys()), None)
        if unit != common and not (sizes and is_settled):
            hint = (
                "; say which --capacity is in, as with --read-as demand=" + common if sizes else ""
            )
            cause = f"demand {shown(cell_text(cell))} is one of loads in {listing([unit, common])}"
            raise ParseError(row.place, cause + hint)
        amount = table.number(number, row.place, "demand")
        values.append(amount * sizes[unit] / sizes[common] if sizes and unit != common else amount)
    table.units["demand"] = common
    return np.array(values)


def _split(cell: Cell) -> tuple[Cell, str]:
    """Its number and our name for its unit. A cell with an unknown unit stays whole."""
    number, written = split_unit(cell)
    word = written.casefold()
    is_container = "demand" in roles_of(word)  # "3 kegs"
    unit = unit_of(word, "load") or (word.removesuffix("s") if is_container else "")
    return (number, unit) if unit else (cell, "")
