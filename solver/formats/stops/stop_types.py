"""A column of text that says what is done at each stop."""

from solver.formats.cells.kinds import Kind
from solver.formats.stops.columns import Column
from solver.formats.vocabulary import CELLS, parts_of, roles_of, squashed, words_of
from solver.notices import warn
from solver.text import ParseError, shown

_MOST_TYPES = 20  # different values in such a column
_LONGEST_TYPE = 4  # words


def refuse_pickup_rows(column: Column) -> None:
    """Where the column could be about something else, there is only a warning."""
    if column.kind is not Kind.TEXT or len(column.values) > _MOST_TYPES:
        return
    heading, roles = column.heading, {value: _roles(value) for value in column.values}
    is_type = "type" in heading.roles
    deliveries = {v for v in roles if "delivery" in roles[v] or v in CELLS["delivery"]}
    pickups = {value for value in roles if "pickup" in roles[value]}
    if roles.keys() <= CELLS["pickup"] | CELLS["other_stop"] | deliveries and deliveries:
        # A and B would be here too if C and D were only grades.
        pickups |= roles.keys() & CELLS["pickup"] - (set() if is_type else {"c"})
    elif is_type and heading.is_plain and roles.keys() <= {"p", "pu", "depot"}:
        pickups |= roles.keys() - {"depot"}
    is_certain = (is_type or bool(deliveries - pickups)) and not heading.is_note
    others = roles.keys() - deliveries if is_type and deliveries else set()
    unknown = {value for value in others if not roles[value] & {"depot", "service", "visit"}}
    for row, text in zip(column.rows, column.texts, strict=True):
        what = f"{shown(text)} in column {column}"
        if is_certain and text.casefold() in pickups:
            raise ParseError(
                row.place,
                f"{what} marks a pickup; to plan it as a delivery, add {column.as_note}, to "
                f"take its load to the depot, {column.as_field('type')}, or for a shipment, give "
                "it and its delivery the same label in a column headed Shipment",
            )
        if not (is_certain and pickups) and text.casefold() in pickups | unknown:
            warn(f"{row.place}: {what} is planned as a delivery")
            return


def is_of_types(column: Column) -> bool:
    """Whether some of its cells say "pickup" and others "delivery"."""
    if column.kind is not Kind.TEXT or len(column.values) > _MOST_TYPES:
        return False
    has_deliveries = any("delivery" in _roles(v) or v in CELLS["delivery"] for v in column.values)
    are_grades = "c" in column.values and "type" not in column.heading.roles
    is_other = column.heading.is_note or column.heading.is_label or are_grades
    return has_deliveries and any(pickup_rows(column)) and not is_other


def pickup_rows(column: Column) -> list[bool]:
    """Of a column that the user has named as the type."""
    return [text.casefold() in CELLS["pickup"] or "pickup" in _roles(text) for text in column.texts]


def _roles(value: str) -> frozenset[str]:
    """Of the words in a cell such as "Pick-up" or "Customer return". None for a sentence."""
    words = [squashed(value), *(part for word in words_of(value) for part in parts_of(word))]
    is_short = len(value.split()) <= _LONGEST_TYPE
    return frozenset[str]().union(*map(roles_of, words if is_short else []))
