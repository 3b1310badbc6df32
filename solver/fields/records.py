"""The records of `stops.toml` and `vehicles.toml`.

Columns, validation, cutting, digests, the screen's menus and the manual's tables come from them.
docs/adding-a-rule.md explains the notation of their headings.
"""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Field:
    """Something that a list, or a program, may say of a stop or a vehicle."""

    name: str
    holds: str = ""  # the kind of its cells, which says how they are read and in which units
    headings: Sequence[str] = ()  # patterns of meanings
    is_numbered: bool = False  # a row may have up to nine, as in "Window 2"
    is_repeated: bool = False  # several columns may give it together
    is_shown: bool = False  # its column goes onto the sheets as a note too
    usual_hours: float = 0  # the most that a length of time plausibly is

    # These are for a field that is an argument of `Vehicle`, or an array of `Problem` by stop.
    check: str = ""  # what the model requires of its value
    default: float | None = None  # of such an array
    in_outline: bool = False  # such an array tells which stops can follow each other
    bounds: str = ""  # the running total of a route that it limits
    vroom: str = ""  # its key in a request
    vrplib: str = ""  # its keyword in a benchmark file

    # These make its row in the manual. A field without `help` has no column.
    help: str = ""
    examples: str = ""
    blank: str = ""

    # A record with one of these is no field, but says what becomes of such a column.
    is_note: bool = False
    lacks: str = ""  # the rule that it asks for, and that no plan can honour


@dataclass(frozen=True, eq=False)
class Owner:
    """Stops or vehicles."""

    name: str
    option: str  # that names the column of a field
    scope: str  # tells --ignore that this list is meant
    records: dict[str, Field]

    @property
    def columns(self) -> list[Field]:
        """The fields that a list can give."""
        return [field for field in self.records.values() if field.help]

    def field_of(self, key: str) -> Field | None:
        """The key "due2" stands for a due, and "demand weight" for a demand."""
        name, number = re.fullmatch(r"(\w*?)([2-9]?)(?: .*)?|.*", key, re.S).group(1, 2)  # type: ignore[union-attr]
        field = self.records.get(name)
        is_plain = field and (field.is_numbered or not number)
        return field if field and is_plain and (field.is_repeated or " " not in key) else None


def _records(name: str) -> dict[str, Field]:
    document = tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text("utf-8"))
    return {key: Field(key, **record) for key, record in document.items()}


STOPS = Owner("stops", "--column", "stops:", _records("stops"))
VEHICLES = Owner("vehicles", "--fleet-column", "fleet:", _records("vehicles"))

BY_STOP = [field for field in STOPS.records.values() if field.default is not None]
OF_A_VEHICLE = [field for field in VEHICLES.records.values() if field.check]
ROUTE_LIMITS = [field for field in OF_A_VEHICLE if field.bounds]
