"""What a search for an address comes to."""

from collections.abc import Sequence
from dataclasses import dataclass

from solver.notices import listing

CREDIT = "map data © OpenStreetMap contributors, ODbL"


@dataclass(frozen=True)
class Placement:
    address: str  # as it was given
    position: tuple[float, float]
    label: str  # as the map has it
    caution: str = ""  # if that is not quite what was asked for
    source: str = ""

    @property
    def origin(self) -> str:
        return f"{self.caution or self.label} ({CREDIT})"


@dataclass(frozen=True)
class Miss:
    cause: str
    candidates: Sequence[str] = ()
    is_ambiguous: bool = False
    unknown: str = ""  # the words that the map lacks, if it has the street

    def about(self, address: str) -> str:
        lead = "the nearest are" if self.candidates[1:] else "the nearest is"
        lead = "it may be" if self.is_ambiguous else lead
        nearest = f"; {lead} {listing(list(map(repr, self.candidates)))}" * bool(self.candidates)
        return f"{address[:200]!r} {self.cause}{nearest}"
