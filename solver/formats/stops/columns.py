"""A column of a stop list: its heading, and what its cells look like."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from solver.errors import InputError, suggest
from solver.formats.cells.amounts import split_unit
from solver.formats.cells.dates import WrittenDate, leading_date
from solver.formats.cells.kinds import Kind, column_kind, could_be_clock, is_nothing
from solver.formats.cells.times import minutes_if_any
from solver.formats.options import typed
from solver.formats.stops.headings import Heading, read_heading
from solver.formats.stops.scope import Scope
from solver.formats.tables.sheet import Cell, Row, cell_text
from solver.formats.vocabulary import CELLS, squashed, unit_of
from solver.text import ParseError, shown

PLACING = frozenset({"x", "y", "lat", "lon", "position"})
LONG_STAY = 240  # minutes: from here on, 04:00 is likelier a time of day than a length of time
_WHOLE_PART = re.compile(r"[1-9]\d{0,2}([.,' ]\d{3})+(?!\d)|\d+")
_TICKS = CELLS["yes"] | CELLS["no"]
_DUMMY_DATE = re.compile("^1900-01-01[ T]")  # which pandas gives to a time without one


@dataclass(frozen=True, eq=False)
class Column:
    title: str
    index: int
    heading: Heading
    rows: Sequence[Row]
    scope: str = ""  # tells --ignore which list is meant, if the other has this heading too
    has_dummy_date: bool = False

    def __str__(self) -> str:
        return shown(self.title)

    @cached_property
    def cells(self) -> list[Cell]:
        if self.has_dummy_date:
            return [_DUMMY_DATE.sub("", text) for text in self.texts]
        return [as_meant(row, self.index) for row in self.rows]

    @cached_property
    def texts(self) -> list[str]:
        return [row.text(self.index) for row in self.rows]

    @cached_property
    def values(self) -> set[str]:
        """The different things that its cells say, but for blanks and zeros."""
        return {cell_text(cell).casefold() for cell in set(self.cells) if not is_nothing(cell)}

    @cached_property
    def kind(self) -> Kind:
        return column_kind(self.cells)

    @cached_property
    def minutes(self) -> list[float | None]:
        parsed = {cell: minutes_if_any(cell) for cell in set(self.cells)}
        return [parsed[cell] for cell in self.cells]

    @cached_property
    def days(self) -> set[WrittenDate]:
        dated = set(self.cells) if self.kind in (Kind.DATE, Kind.CLOCK) else ()
        return set(filter(None, (leading_date(str(cell))[0] for cell in dated)))

    @cached_property
    def rough_numbers(self) -> list[float]:
        """The whole part of each, before the decimal mark is known, and 0 for any other cell."""
        found = (_WHOLE_PART.match(text) for text in self.texts)
        return [float(re.sub(r"\D", "", whole[0])) if whole else 0.0 for whole in found]

    @cached_property
    def is_flag(self) -> bool:
        return all(squashed(value) in _TICKS for value in self.values)

    @property
    def is_brief(self) -> bool:
        """Whether its clock times look like lengths of time."""
        return all(minutes < LONG_STAY for minutes in filter(None, self.minutes))

    @property
    def has_times_without_colons(self) -> bool:
        texts = (text for text in self.texts if self.kind is Kind.NUMBER and not is_nothing(text))
        on_quarters = all(could_be_clock(t) and t.endswith(("00", "15", "30", "45")) for t in texts)
        return self.kind is Kind.NUMBER and on_quarters

    def as_field(self, field: str) -> str:
        return typed("--column", f"{field}={self.title}")

    @property
    def as_note(self) -> str:
        return typed("--ignore", self.scope + self.title)


def as_meant(row: Row, index: int) -> Cell:
    """A number format can make a time of 830, or give 1.5 a unit."""
    cell = row.cell(index)
    if isinstance(cell, float) and index in row.formats:
        text = row.text(index)
        unit = split_unit(text)[1]
        if unit_of(unit, "time") or unit_of(unit, "load"):
            return f"{cell:.10g} {unit}"
        return text if re.fullmatch(r"\d\d?:\d\d", text) else cell
    return cell


def columns_of(header: Row, rows: Sequence[Row], delimiter: str, scope: Scope) -> list[Column]:
    """One without a heading is called by its number."""
    headings = [header.text(index) for index in range(len(header.cells))]
    headed = 1 + max(index for index, heading in enumerate(headings) if heading)
    for row in rows if delimiter else ():
        for index in (at for at in range(headed, len(row.cells)) if row.cells[at] != ""):
            hint = "; is a comma inside a value not quoted?" if delimiter == "," else ""
            cause = f"{shown(row.text(index))} in column {index + 1} has no heading{hint}"
            raise ParseError(row.place, cause)
    columns: dict[str, Column] = {}
    for index, heading in enumerate(headings):
        title = heading or f"column {index + 1}"
        while title in columns:
            title += f" ({index + 1})"
        column = Column(title, index, read_heading(heading), rows, scope.prefix_for(title))
        # Data frames write the number of each row first.
        if heading or column.kind not in (Kind.EMPTY, Kind.NUMBER if index == 0 else None):
            columns[title] = column
    found = list(columns.values())
    return [replace(c, has_dummy_date=True) if _has_dummy_date(c, found) else c for c in found]


def _has_dummy_date(column: Column, columns: list[Column]) -> bool:
    """A spreadsheet writes that date for times from 24:00 on, and so only for some of them."""

    def is_stamped(each: Column) -> bool:
        return all(map(_DUMMY_DATE.match, filter(None, (r.text(each.index) for r in each.rows))))

    if not is_stamped(column) or not any(column.texts):
        return False
    openings = (c for c in columns if "ready" in c.heading.suggested and c.kind is Kind.CLOCK)
    return all(map(is_stamped, openings)) or "due" not in column.heading.suggested


def column_called(name: str, columns: list[Column], option: str) -> Column:
    for plain in (str.split, lambda text: text.casefold().split(), squashed):
        matches = [column for column in columns if plain(column.title) == plain(name)]
        if len(matches) == 1:
            return matches[0]
    titles = [column.title for column in columns]
    hint = suggest(name, titles) or f"; the headings are {', '.join(map(shown, titles[:40]))}"
    raise InputError(f"{option}: no column is headed {shown(name)}{hint}")


def covered(fields: Iterable[str]) -> set[str]:
    """`fields`, and those that there is no need of beside them."""
    given = {field.partition(" ")[0] for field in fields}
    if "position" in given or {"x", "y"} <= given or {"lat", "lon"} <= given:
        given |= PLACING
    if "window" in given:
        given |= {"ready", "due"}
    return given | ({"window"} if given & {"ready", "due"} else set())
