"""Columns that ask for what the model lacks. An empty one asks for nothing."""

import re

from solver.errors import InputError
from solver.formats.cells.kinds import Kind
from solver.formats.notices import warn
from solver.formats.options import ReadOptions
from solver.formats.stops.columns import Column
from solver.formats.stops.stop_types import refuse_pickup_rows
from solver.formats.vocabulary import CELLS, squashed

_OPTIONAL = "priorities and optional stops are not supported"
_CAUSES = {
    "capacity": "the vehicles' capacity is given by --capacity, and loads by --column demand=...",
    "pickup": "pickups are not supported",
    **dict.fromkeys(("skill", "vehicle", "driver"), "tying stops to vehicles is not supported"),
    **dict.fromkeys(("priority", "optional", "required"), _OPTIONAL),
    "release": "release times are not supported",
    "limit": "route-length limits and breaks are not supported",
}
_LIMIT = re.compile(
    r"max(imum)?(route)?(distance|duration|length|stops|time)|shift(length|limit)?|breaks?"
)


def refuse_unsupported(columns: list[Column], options: ReadOptions) -> None:
    """Where a column could as well be a note, there is only a warning."""
    for column in columns:
        refuse_pickup_rows(column)
        cause, is_certain = _constraint(column, options)
        if cause and is_certain:
            raise InputError(f"column {column}: {cause}; to plan without it, add {column.as_note}")
        if cause:
            warn(f"column {column} is carried as a note and not obeyed: {cause}")


def is_flag(column: Column) -> bool:
    return {squashed(value) for value in column.values} <= CELLS["yes"] | CELLS["no"]


def _constraint(column: Column, options: ReadOptions) -> tuple[str, bool]:
    heading, roles = column.heading, column.heading.roles
    role = next((role for role in _CAUSES if role in roles), "")
    if _LIMIT.fullmatch(heading.word) and (column.kind is not Kind.CLOCK or column.is_brief):
        return _CAUSES["limit"] if _asks(column, "limit", options) else "", True
    is_suspect = role or heading.is_second_window or "depot" in roles
    if not is_suspect or heading.is_note or not _asks(column, role, options):
        return "", False
    if heading.is_second_window and not role:
        is_timed = column.kind in (Kind.CLOCK, Kind.WINDOW)
        is_certain = is_timed or (heading.is_plain and "address" not in roles)
        return "second time windows are not supported" if is_certain else "", True
    if "depot" in roles and not role:
        are_several = len(column.values) > 1 and not is_flag(column) and heading.is_plain
        is_certain = bool(re.fullmatch(r"(is|home|start|end)?depots?(id)?", heading.word))
        return "several depots are not supported" if are_several else "", is_certain
    if not role or (role in ("optional", "required") and not heading.is_plain):
        return "", False  # "Signature required"
    is_aside = roles & {"address", "name"} or ("date" in roles and role != "release")
    return _CAUSES[role], heading.is_plain and not is_aside and role not in ("driver", "limit")


def _asks(column: Column, role: str, options: ReadOptions) -> bool:
    values = {squashed(value) or value for value in column.values}
    if role == "required":
        return bool(values - CELLS["yes"] or (values and {"0", 0.0} & set(column.cells[1:])))
    if role == "priority":  # one that all share sets no stop before another
        return len(values) > 1 or (bool(values) and len(set(column.texts[1:])) > 1)
    if role == "capacity" and options.capacity is not None:
        return bool(column.values - {f"{options.capacity:g}"})
    return bool(values - CELLS["no"])
