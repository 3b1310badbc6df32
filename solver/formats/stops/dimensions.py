"""Which of a vehicle's capacities a column of loads counts against."""

import re

from solver.errors import InputError
from solver.formats.cells.amounts import split_unit
from solver.formats.cells.kinds import is_nothing
from solver.formats.stops.columns import Column
from solver.formats.stops.fleet_terms import FleetTerms
from solver.formats.vocabulary import DIMENSION_OF, roles_of, unit_of
from solver.notices import listing
from solver.text import ParseError, shown

_UNTELLING = {
    "capacity",
    "limit",
    "filler",
    "pickup",
    "delivery",
    "visit",
    "vehicle",
    "order",
    "id",
}


def unit_in(column: Column) -> str:
    """Of load: its heading's, or else the first that a cell names."""
    written = (unit_of(split_unit(cell)[1], "load") for cell in column.cells)
    return column.heading.unit("load") or next(filter(None, written), "")


def dimension_of(column: Column) -> str:
    """Such as "weight" for "Max kg" and "Gewicht". Empty if nothing says, as in "Capacity"."""
    words = [
        re.sub(r"(?<=...)s$", "", re.sub("ities$", "ity", word)) for word in column.heading.words
    ]
    known = [DIMENSION_OF.get(word) for word in (*words, *column.heading.words, unit_in(column))]
    if found := next((each for each in known if each and each != "any"), ""):
        return found
    own = (w for w in words if w not in DIMENSION_OF and not roles_of(w) & _UNTELLING)
    return " ".join(own)


def match_loads(role: str, columns: list[Column], fleet: FleetTerms) -> dict[str, Column]:
    """By field. A column or a capacity that names no dimension takes the one that is left."""
    found: dict[str, Column] = {}
    for column in sorted(columns, key=lambda each: dimension_of(each) not in fleet.dimensions):
        own = dimension_of(column)
        left = [d for d in fleet.dimensions if d not in found and "" in (d, own)]
        if own in found and own:
            raise InputError(
                f"columns {found[own]} and {column} both give the {role} in {own}; "
                f"add {column.as_note} if it is a note"
            )
        if own in fleet.dimensions and own not in found:
            found[own] = column
        elif len(left) == 1:
            found[left[0]] = column
        else:
            raise _unmatched(role, column, fleet)
    return {fleet.load_field(role, dimension): column for dimension, column in found.items()}


def _unmatched(role: str, column: Column, fleet: FleetTerms) -> ParseError:
    at = next((at for at, cell in enumerate(column.cells) if not is_nothing(cell)), 0)
    stated = listing([dimension or "load" for dimension in fleet.dimensions])
    field = fleet.load_field(role, next(iter(fleet.dimensions)))
    return ParseError(
        column.rows[at].place,
        f"{shown(column.texts[at])} in column {column} is a load for which no vehicle states a "
        f"capacity, only for {stated}; add {column.as_note}, or say which it is, as with "
        f"{column.as_field(field)}",
    )
