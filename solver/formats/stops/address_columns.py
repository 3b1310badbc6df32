"""The columns of a stop list that give its addresses."""

from functools import lru_cache

from solver.errors import InputError
from solver.formats.options import ReadOptions
from solver.formats.stops.columns import Column, column_called
from solver.formats.stops.headings import read_heading
from solver.formats.vocabulary import CELLS, squashed


@lru_cache(maxsize=1024)
def is_address(title: str) -> bool:
    """Or a part of one."""
    heading = read_heading(title)
    parts = CELLS["street"] | CELLS["house"] | CELLS["area"]
    is_part = "address" in heading.roles or not parts.isdisjoint([*heading.words, heading.word])
    return is_part and CELLS["no_address"].isdisjoint(heading.words)


def is_street(title: str) -> bool:
    """Or a whole address, as against a town or a postcode."""
    return is_address(title) and _part(title) == 0


def address_texts(columns: list[Column], options: ReadOptions) -> list[str]:
    """By row, joined from its parts: the street, the number, and then the others as they stand.

    Empty if no column has a street.
    """
    ignored = {squashed(title) for title in options.ignore}
    parts = [c for c in columns if is_address(c.title) and squashed(c.title) not in ignored]
    if told := options.column.get("address"):
        streets = [column_called(told, columns, "--column")]
    else:
        streets = [column for column in parts if is_street(column.title) and any(column.texts)]
    if not streets:
        return []
    first, *lines = streets
    for other in (c for c in lines if not any(map(str.isdigit, c.heading.words))):  # "Address 2"
        choices = " or ".join(column.as_field("address") for column in (first, other))
        raise InputError(f"columns {first} and {other} both give addresses; choose with {choices}")
    numbers = [c for c in columns if _is_house_number(c, first)][:1]
    areas = [c for c in parts if _part(c.title) == 2 and c not in (first, *numbers)]
    houses = zip(*(column.texts for column in (first, *numbers)), strict=True)
    return [
        ", ".join(filter(None, [" ".join(house).strip(), *rest])) if house[0] else ""
        for house, *rest in zip(houses, *(c.texts for c in (*lines, *areas)), strict=True)
    ]


def _part(title: str) -> int:
    """0 for a street, 1 for a house number and 2 for an area."""
    words = {*read_heading(title).words, squashed(title)}
    is_number = bool(words & (CELLS["number"] | CELLS["house"]))
    if words & CELLS["street"] and (not is_number or words & {"and", "und", "with"}):
        return 0
    return 2 if words & CELLS["area"] else int(is_number)


def _is_house_number(column: Column, street: Column) -> bool:
    """A bare "No" is one only right beside a street that has none."""
    if is_address(column.title):
        return _part(column.title) == 1 and column is not street
    is_beside = column.index == street.index + 1 and column.heading.word in CELLS["number"]
    return is_beside and not any(text[-1:].isdigit() for text in street.texts)
