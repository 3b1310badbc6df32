"""Whether a heading is that of a field, by the patterns in the field's record."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from solver.fields.records import Field, Owner
from solver.formats.lists.headings import Heading

PLACING = frozenset({"x", "y", "lat", "lon", "position"})


class Holding(NamedTuple):
    cells: str  # what its cells must be, unless a pattern says: any one of these facts
    units: str = ""  # the meanings that may state its unit


# By the `holds` of a record.
_HOLDINGS = {
    "": Holding("filled"),
    "name": Holding("filled"),
    "names": Holding("text number range"),
    "place": Holding("text number range position"),
    "flag": Holding("flag"),
    "days": Holding("date listed_dates weekdays"),
    "angle": Holding("number degrees", "in_angle"),
    "coordinate": Holding("number", "in_length"),
    "position": Holding("position", "in_angle"),
    "load": Holding("number load unlimited", "in_load"),
    "moment": Holding("clock number span", "in_time"),
    "window": Holding("window range", "in_time"),
    "duration": Holding("number span brief", "in_time per"),
    "distance": Holding("number measure span unlimited", "in_length per"),
    "size": Holding("filled", "in_length"),
    "whole": Holding("number unlimited", "per"),
    "share": Holding("number share"),
    "speed": Holding("number share measure", "speed_unit per"),
    "money": Holding("number money", "per"),
    "time_rate": Holding("number money", "in_time per"),
    "distance_rate": Holding("number money", "in_length per"),
}


class Pattern(NamedTuple):
    field: Field
    needed: list[frozenset[str]]  # each by a word of its own, in any one of these meanings
    allowed: frozenset[str] | None  # of every word. None allows any
    barred: frozenset[str]
    cells: frozenset[str]
    is_particular: bool  # it says what its cells must be

    @property
    def exactness(self) -> tuple[int, bool]:
        return len(self.needed), self.is_particular

    def is_within(self, heading: Heading) -> bool:
        """Whether the heading has its words, whatever others it has."""
        if self.barred & heading.meanings or not all(t & heading.meanings for t in self.needed):
            return False
        places = (
            [at for at, word in enumerate(heading.words) if word.meanings & term]
            for term in self.needed
        )
        return any(len(set(chosen)) == len(chosen) for chosen in product(*places))

    def covers(self, heading: Heading) -> bool:
        return self.allowed is None or all(word.meanings & self.allowed for word in heading.words)


@cache
def patterns_of(owner: Owner) -> list[Pattern]:
    return [_parsed(text, field) for field in owner.records.values() for text in field.headings]


@lru_cache(maxsize=4096)
def patterns_within(heading: Heading, owner: Owner) -> list[Pattern]:
    return [pattern for pattern in patterns_of(owner) if pattern.is_within(heading)]


def fields_named(heading: Heading, owner: Owner) -> Iterator[Field]:
    """Those that account for all of its words, whatever the cells are."""
    patterns = (each for each in patterns_within(heading, owner) if each.field.help)
    return (each.field for each in patterns if each.needed and each.covers(heading))


def _parsed(text: str, field: Field) -> Pattern:
    def marked(form: str) -> frozenset[str]:
        return frozenset(re.findall(r"\w+", " ".join(re.findall(form, text))))

    holding, own_cells = _HOLDINGS[field.holds], marked(r":(\S+)")
    terms = re.split(r"[\[*!:]", text)[0].split()
    needed = [frozenset(term.split("|")) for term in terms]
    usual = ["filler", "notation", *holding.units.split(), *["nth"] * field.is_numbered]
    allowed = None if "*" in text else marked(r"\[(.*)]").union(usual, *needed)
    cells = own_cells or frozenset(holding.cells.split())
    return Pattern(field, needed, allowed, marked(r"!(\S+)"), cells, bool(own_cells))
