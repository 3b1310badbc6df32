"""What stops ask of the plan beyond loads and times: vehicles, prizes, priorities and groups."""

import math
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.formats.cells.amounts import without_currency
from solver.formats.cells.kinds import is_nothing
from solver.formats.cells.names import names_in
from solver.formats.stops.table import Table
from solver.formats.vocabulary import CELLS, PRIORITY_OF, squashed
from solver.notices import warn
from solver.text import ParseError, shown


def read_requests(table: Table, stops: dict[int, int]) -> dict[str, Any]:
    """Arguments for a `Problem`, but by row. `stops` has the number of each customer's row."""
    fields: dict[str, Any] = {}
    for field, argument in (("skills", "skills"), ("vehicles", "allowed")):
        if column := table.fields.get(field):
            if not table.fleet.is_given:
                raise InputError(
                    f"column {column} ties stops to vehicles, so list those with --fleet; "
                    f"to plan without it, add {column.as_note}"
                )
            known = table.fleet.called if field == "vehicles" else {}
            listed = {stop: names_in(column.texts[row], known) for row, stop in stops.items()}
            fields[argument] = {
                stop: [own for name in names for own in known.get(name, [name])]
                for stop, names in listed.items()
                if names
            }
    if column := table.fields.get("group"):
        groups: dict[str, list[int]] = {}
        for row, stop in stops.items():
            if not is_nothing(column.cells[row]):
                groups.setdefault(column.texts[row].casefold(), []).append(stop)
        fields["groups"] = list(groups.values())
    return fields


def read_prizes(table: Table) -> list[float]:
    """A stop without one must be served."""
    prizes = [value or math.inf for value in _numbers(table, "prize")]
    for field in {"optional", "required"} & table.fields.keys():
        column = table.fields[field]
        for at, (row, text) in enumerate(zip(table.rows, column.texts, strict=True)):
            if text and squashed(text) not in CELLS["yes"] | CELLS["no"]:
                raise ParseError(row.place, f"{shown(text)} in column {column} is not yes or no")
            if text and (squashed(text) in CELLS["yes"]) == (field == "required"):
                prizes[at] = math.inf
            elif text and prizes[at] == math.inf:
                prizes[at] = 0.0
                warn(f"{row.place} is optional and has no prize, so it is served only if free")
    return prizes


def read_priorities(table: Table, prizes: list[float]) -> list[float]:
    """Higher comes first. A blank is last among numbers, and normal among words."""
    column = table.fields.get("priority")
    words = [PRIORITY_OF.get(squashed(text)) for text in column.texts] if column else []
    if column and any(words):
        for row, text, word in zip(table.rows, column.texts, words, strict=True):
            if text and not word:
                cause = f"priority {shown(text)} is not high, normal or low"
                raise ParseError(row.place, f"{cause}; to plan without it, add {column.as_note}")
        usual = [PRIORITY_OF["normal"] if prize == math.inf else 0 for prize in prizes]
        return [float(word or blank) for word, blank in zip(words, usual, strict=True)]
    values, order = np.array(_numbers(table, "priority")), table.options.read_as.get("priority")
    table.units["priority"] = f"numbers, the {'lowest' if order == 'rank' else 'highest'} first"
    if column and not order:
        warn(
            f"in column {column}, higher numbers count for more if not all stops fit; "
            "if 1 comes first, add --read-as priority=rank"
        )
    return (np.where(values, values.max() + 1 - values, 0) if order == "rank" else values).tolist()


def _numbers(table: Table, field: str) -> list[float]:
    column = table.fields.get(field)
    return [
        0.0
        if not column or is_nothing(column.cells[at])
        else table.number(without_currency(column.cells[at]), row.place, field)
        for at, row in enumerate(table.rows)
    ]
