"""How far a row's name says that it is a depot."""

import re

from solver.formats.cells.names import plain_name
from solver.formats.options import ReadOptions
from solver.formats.stops.columns import Column
from solver.formats.stops.fleet_terms import FleetTerms
from solver.formats.vocabulary import CELLS, WORDS, parts_of, roles_of, squashed, words_of

UNNAMED, MENTIONED, PLAINLY_NAMED = range(3)
_MAY_MENTION = re.compile("|".join(WORDS["depot"]) + r"|[^\0-\x7f]", re.I)  # a quick first look


def depot_naming(text: str) -> int:
    if not _MAY_MENTION.search(text):
        return UNNAMED
    roles = [
        roles_of(part) for word in words_of(text) if not word.isdigit() for part in parts_of(word)
    ]
    if not any("depot" in found for found in roles):
        return UNNAMED
    is_plain = all(found & {"depot", "depot_qualifier"} for found in roles)
    return PLAINLY_NAMED if is_plain else MENTIONED


def ticked_depots(columns: list[Column]) -> set[int]:
    ticks = (c for c in columns if c.heading.roles - {"filler"} == {"depot"} and c.is_flag)
    return {at for c in ticks for at, text in enumerate(c.texts) if squashed(text) in CELLS["yes"]}


def named_depots(columns: list[Column], options: ReadOptions, fleet: FleetTerms) -> set[int]:
    """The rows that are depots by their names alone, before any field is read."""
    told = {plain_name(name) for name in (options.depot, *fleet.depots) if isinstance(name, str)}
    naming = [
        column.texts
        for column in columns
        if column.heading.is_label
        or column.heading.roles & {"type", "name", "address"}
        or column.title == options.column.get("id")
    ]
    found = ticked_depots(columns)
    for texts in naming or [columns[0].texts]:
        names = {t for t in set(texts) if depot_naming(t) == PLAINLY_NAMED or plain_name(t) in told}
        rows = {at for at, text in enumerate(texts) if text in names}
        found |= rows if len(rows) < len(texts) else set()  # or else it says where goods come from
    is_first = not (found or options.depot) and any(depot_naming(texts[0]) for texts in naming)
    return {0} if is_first else found
