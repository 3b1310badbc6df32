"""A column of a list: its heading, and what its cells look like."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property

from solver.errors import InputError, suggest
from solver.formats.cells.amounts import is_number, split_unit
from solver.formats.cells.dates import SERIAL_0
from solver.formats.cells.kinds import Kind, column_kind, could_be_clock, is_nothing
from solver.formats.cells.times import minutes_if_any
from solver.formats.lists.headings import Heading, read_heading
from solver.formats.tables.sheet import Cell, Row, cell_text
from solver.formats.vocabulary import squashed, tick_in, unit_of
from solver.text import ParseError, shown

LONG_STAY = 240  # minutes: from here on, 04:00 is likelier a time of day than a length of time
_MEASURED = frozenset({"weight", "volume", "load", "capacity", "count", "service", "duration"})
_WHOLE_PART = re.compile(r"[1-9]\d{0,2}([.,' ]\d{3})+(?!\d)|\d+")
_DUMMY_DATE = re.compile("^1900-01-01[ T]")  # which pandas gives to a time without one
_HALF_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3000: " ", 0x301C: "~"}


@dataclass(eq=False)
class Column:
    title: str
    index: int
    heading: Heading
    rows: Sequence[Row]
    has_dummy_date: bool = False
    units_at: int | None = None  # the index of a column that gives the unit of each cell

    def __str__(self) -> str:
        return shown(self.title)

    def keep(self, rows: Sequence[Row]) -> None:
        """Forgets all that it knew of its other rows."""
        self.__dict__ = vars(replace(self, rows=rows))

    @cached_property
    def cells(self) -> list[Cell]:
        if self.has_dummy_date:
            return [_DUMMY_DATE.sub("", text) for text in self.texts]
        cells = [as_meant(row, self.index) for row in self.rows]
        if self.units_at is not None:
            pairs = zip(cells, (row.text(self.units_at) for row in self.rows), strict=True)
            return [f"{cell_text(c)} {unit}" if unit and is_number(c) else c for c, unit in pairs]
        return list(map(_as_date, cells)) if self.heading.says("date", "off") else cells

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
    def rough_numbers(self) -> list[float]:
        """The whole part of each, before the decimal mark is known, and 0 for any other cell."""
        found = (_WHOLE_PART.match(text) for text in self.texts)
        return [float(re.sub(r"\D", "", whole[0])) if whole else 0.0 for whole in found]

    @cached_property
    def is_flag(self) -> bool:
        return all(tick_in(value) is not None for value in self.values)

    @property
    def asks_nothing(self) -> bool:
        return all(tick_in(value) is False for value in self.values)

    @property
    def latest_time(self) -> float:
        return max(filter(None, self.minutes), default=0)

    @property
    def has_times_without_colons(self) -> bool:
        texts = (text for text in self.texts if not is_nothing(text))
        quarters = "00", "15", "30", "45"
        return self.kind is Kind.NUMBER and all(
            could_be_clock(text) and text.endswith(quarters) for text in texts
        )

    @property
    def load_unit(self) -> str:
        """Its heading's, or else the first that a cell names."""
        cells = self.cells if self.kind is Kind.LOAD else ()
        written = (unit_of(split_unit(cell)[1], "load") for cell in cells)
        return self.heading.unit("load") or next(filter(None, written), "")


def as_meant(row: Row, index: int) -> Cell:
    """Full-width digits are digits. A number format can make a time of 830, or give 1.5 a unit."""
    cell = row.cell(index)
    if type(cell) is str:
        return cell if cell.isascii() else cell.translate(_HALF_WIDTH)
    if isinstance(cell, float) and index in row.formats:
        text = row.text(index)
        unit = split_unit(text)[1]
        if unit_of(unit, "time") or unit_of(unit, "load"):
            return f"{cell:.10g} {unit}"
        return text if re.fullmatch(r"\d\d?:\d\d", text) else cell
    return cell


def _as_date(cell: Cell) -> Cell:
    """A date that has lost its format is the number of its day in a spreadsheet."""
    text = cell_text(cell)
    return str(SERIAL_0 + timedelta(int(text))) if re.fullmatch(r"[45]\d{4}", text) else cell


def columns_of(header: Row, rows: Sequence[Row], delimiter: str) -> list[Column]:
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
        column = Column(title, index, read_heading(heading), rows)
        # Data frames write the number of each row first.
        if heading or column.kind not in (Kind.EMPTY, Kind.NUMBER if index == 0 else None):
            columns[title] = column
    found = list(columns.values())
    for column in [each for each in found if _has_dummy_date(each, found)]:
        column.has_dummy_date = True
        column.keep(rows)
    return found


def _has_dummy_date(column: Column, columns: list[Column]) -> bool:
    """A spreadsheet writes that date for times from 24:00 on, and so only for some of them."""

    def is_stamped(each: Column) -> bool:
        return all(map(_DUMMY_DATE.match, filter(None, each.texts)))

    def is_close(each: Column) -> bool:
        return each.heading.says("end", "until", "latest", "close", "before")

    if not is_stamped(column) or not any(column.texts):
        return False
    openings = (each for each in columns if each.kind is Kind.CLOCK and not is_close(each))
    return not is_close(column) or all(map(is_stamped, openings))


def take_units(columns: list[Column]) -> list[Column]:
    """Returns the columns of units, each of which now counts for the amounts before it."""
    found = []
    for column in (each for each in columns if each.heading.says("unit")):
        about = column.heading.meanings & _MEASURED
        amounts = [
            c for c in columns if c.kind is Kind.NUMBER and c.heading.says(*about or _MEASURED)
        ]
        known = [text for text in column.values if unit_of(text, "load") or unit_of(text, "time")]
        if amounts and known and (about or "kg" in known or len(known) == len(column.values)):
            served = min(
                amounts, key=lambda c: (c.index > column.index, abs(c.index - column.index))
            )
            served.units_at = column.index
            served.keep(served.rows)
            found.append(column)
    return found


def columns_called(name: str, columns: list[Column]) -> list[Column]:
    """As it is written, or else whatever its case, spaces and accents."""
    plainer = str.split, lambda text: text.casefold().split(), squashed
    matches = ([c for c in columns if plain(c.title) == plain(name)] for plain in plainer)
    return next(filter(None, matches), [])


def no_such_column(name: str, columns: list[Column], option: str) -> InputError:
    titles = [column.title for column in columns]
    hint = suggest(name, titles) or f"; the headings are {', '.join(map(shown, titles[:40]))}"
    return InputError(f"{option}: no column is headed {shown(name)}{hint}")
