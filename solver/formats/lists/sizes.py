"""Heights, widths, lengths and weights, in metres and kilograms."""

import re

from solver.formats.cells.amounts import Numbers, split_unit
from solver.formats.cells.kinds import is_any_time, is_nothing
from solver.formats.lists.columns import Column
from solver.formats.lists.table import Table
from solver.formats.tables.sheet import Cell
from solver.formats.vocabulary import unit_of
from solver.model.measures.units import METRIC_SIZE_OF
from solver.text import ParseError, shown

_FEET = re.compile(
    r"""(\d+) ?(?:['’′]|ft\.?|feet)[ -]?(?:(\d+(?:\.\d+)?) ?(?:["”″]|''|in\w*\.?)?)?"""
)
_METRES = re.compile(r"(\d+) ?m ?(\d\d)")  # as 3m50


def stated_unit(column: Column) -> str:
    """Its heading's, or else the first that a cell names."""
    heading, written = column.heading, (_unit_of(_split(cell)[1]) for cell in column.cells)
    is_in_inches = bool(heading.words) and heading.words[-1].text == "in"
    headed = heading.unit("length") or heading.unit("load") or "in" * is_in_inches
    return headed or next(filter(None, written), "")


def read_measures(table: Table, column: Column, usual_unit: str) -> list[float | None]:
    """Without a unit, a number stays as it is."""
    numbers = Numbers(column.cells, table.sheet.delimiter, table.options.decimal_mark)
    found: list[float | None] = []
    for row, cell in zip(table.rows, column.cells, strict=True):
        number, written = _split(cell)
        unit = _unit_of(written) if written else usual_unit
        if is_any_time(cell) or is_nothing(cell):
            found.append(None)
        elif written and unit not in METRIC_SIZE_OF:
            raise ParseError(row.place, f"{shown(written)} in column {column} is no unit of a size")
        else:
            value = numbers.read(number, row.place, f"column {column}:")
            found.append(value * METRIC_SIZE_OF.get(unit, 1))
    return found


def has_unit(text: str) -> bool:
    """Also as in 12'6" and 3m50, which pass for text or for a time elsewhere."""
    return _split(text)[1] in METRIC_SIZE_OF


def _split(cell: Cell) -> tuple[Cell, str]:
    if feet := _FEET.fullmatch(str(cell)):
        return int(feet[1]) + float(feet[2] or 0) / 12, "ft"
    if metres := _METRES.fullmatch(str(cell)):
        return int(metres[1]) + int(metres[2]) / 100, "m"
    return split_unit(re.sub('["”″]$', " in", cell) if type(cell) is str else cell)


def _unit_of(text: str) -> str:
    """In a heading, "in" mostly joins other words, so the vocabulary doesn't have it."""
    return unit_of(text, "length") or unit_of(text, "load") or "in" * (text.lower() == "in")
