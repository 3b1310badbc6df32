"""A list with its columns, and the field that each of them gives."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, count
from typing import TypeVar

from solver.errors import InputError
from solver.fields.records import STOPS, Field, Owner
from solver.formats.cells.amounts import Numbers, is_number
from solver.formats.cells.kinds import is_any_time, is_nothing
from solver.formats.lists.columns import Column, columns_called, no_such_column, take_units
from solver.formats.options import ReadOptions, typed
from solver.formats.tables.sheet import Cell, Row, Sheet
from solver.formats.vocabulary import CELLS, squashed
from solver.questions import ask
from solver.text import ParseError

Value = TypeVar("Value")
_WITHOUT_NUMBERS = "name", "names", "place", "days"  # their commas are not decimal


@dataclass(eq=False)
class Table:
    """The rows are in the file's order."""

    owner: Owner
    source: str  # what messages call it
    sheet: Sheet
    header: Row
    rows: list[Row]
    columns: list[Column]
    options: ReadOptions
    other: "Table | None" = None  # the vehicles of these stops, or the reverse
    # A key is a field's name, with its number as in "due2", or a word as in "demand weight".
    fields: dict[str, Column] = field(default_factory=dict)
    told: set[Column] = field(default_factory=set)  # that the user has named as a field
    free: list[Column] = field(default_factory=list)  # that are neither a field nor a note so far
    verdicts: dict[Column, str] = field(default_factory=dict)  # the record that made each a note
    units: dict[str, str] = field(default_factory=dict)  # by key, in words, once it is read
    # These two are of all vehicles, though some may stay at home.
    names: dict[str, list[str]] = field(default_factory=dict)  # by each thing that they are called
    skills: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.positions = list(range(len(self.rows)))  # of the rows, with those left out counted

    def take_options(self, titles: Mapping[str, str]) -> None:
        """`titles` has the headings that have changed, by their squashed old ones."""
        told = self.options.column if self.owner is STOPS else self.options.fleet_column
        ignored = self.ignored()
        self.free = [column for column in self.columns if column not in ignored]
        self.set_aside(*take_units(self.free))
        for key, name in told.items():
            named = columns_called(titles.get(squashed(name), name), self.columns)
            if len(named) != 1:
                raise no_such_column(name, self.columns, self.owner.option)
            if named[0] not in self.free:
                cause = f"is named twice by {self.owner.option} and --ignore"
                raise InputError(f"column {named[0]} {cause}")
            self.take(key, named[0])
            self.told.add(named[0])

    def ignored(self) -> list[Column]:
        """--ignore is for both lists, unless it says which, as in "fleet:Status"."""
        found = []
        for title in self.options.ignore:
            name = title.removeprefix(self.owner.scope)
            own = columns_called(title, self.columns) or columns_called(name, self.columns)
            is_of_other = self.other and name == title and self.other.has_column(title)
            if not (own or is_of_other):
                raise no_such_column(name, self.columns, "--ignore")
            found += own
        return found

    def has_column(self, title: str) -> bool:
        return title.startswith(self.owner.scope) or bool(columns_called(title, self.columns))

    def take(self, key: str, column: Column) -> None:
        """A further column of a field that may have several is told apart by a number."""
        keys = chain([key], (f"{key} {number}" for number in count(2)))
        self.fields[next(each for each in keys if each not in self.fields)] = column
        self.set_aside(column)

    def set_aside(self, *columns: Column) -> None:
        self.free = [column for column in self.free if column not in columns]

    def drop(self, *columns: Column) -> None:
        """They are notes after all."""
        self.fields = {key: own for key, own in self.fields.items() if own not in columns}

    def field_of(self, key: str) -> Field:
        found = self.owner.field_of(key)
        assert found
        return found

    def keys(self, *names: str) -> list[str]:
        return [key for key in self.fields if self.field_of(key).name in names]

    def all(self, *names: str) -> list[Column]:
        return [self.fields[key] for key in self.keys(*names)]

    def given(self, *keys: str) -> list[Column]:
        return [self.fields[key] for key in keys if key in self.fields]

    def texts(self, key: str) -> list[str]:
        return self.fields[key].texts if key in self.fields else [""] * len(self.rows)

    def keep(self, kept: Iterable[int]) -> None:
        """The cells of the other rows are not read, as they may be blank."""
        kept = list(kept)
        rows, self.positions = [self.rows[at] for at in kept], [self.positions[at] for at in kept]
        for column in self.columns if len(rows) < len(self.rows) else ():
            column.keep(rows)
        self.rows = rows

    def each(self, key: str, read: Callable[[Cell, str], Value]) -> list[Value | None]:
        """By row, what `read` makes of a cell and its place. None is a blank."""
        if not (column := self.fields.get(key)):
            return [None] * len(self.rows)
        known: dict[Cell, Value | None] = {}  # a long list has few different cells
        for row, cell in zip(self.rows, column.cells, strict=True):
            try:
                if cell not in known:
                    known[cell] = None if is_any_time(cell) else read(cell, row.place)
            except ParseError as error:
                hint = f"; to plan without the column, add {self.as_note(column)}"
                raise ParseError(error.place, error.cause + hint * (not is_number(cell))) from None
        return [known[cell] for cell in column.cells]

    @cached_property
    def numbers(self) -> Numbers:
        keys = (key for key in self.fields if self.field_of(key).holds not in _WITHOUT_NUMBERS)
        cells = (cell for key in keys for cell in self.fields[key].cells)
        return Numbers(cells, self.sheet.delimiter, self.options.decimal_mark)

    def number(self, cell: Cell, place: str, what: str) -> float:
        if isinstance(cell, str) and cell[:1].isalpha() and squashed(cell) in CELLS["unlimited"]:
            return math.inf
        return 0.0 if is_nothing(cell) else self.numbers.read(cell, place, what)

    def as_read(self) -> dict[str, str]:
        """By key, the column that gives it, in the order of the records."""
        order = list(self.owner.records)
        keys = sorted(self.fields, key=lambda key: (order.index(self.field_of(key).name), key))
        units = {key: f", in {unit}" for key, unit in self.units.items() if unit}
        return {key: f"column {self.fields[key]}{units.get(key, '')}" for key in keys}

    def as_field(self, column: Column, key: str) -> str:
        return typed(self.owner.option, f"{key}={column.title}")

    def as_note(self, column: Column) -> str:
        is_shared = self.other and self.other.has_column(column.title)
        return typed("--ignore", self.owner.scope * bool(is_shared) + column.title)

    def ask(self, text: str, answers: Mapping[str, str], place: str = "") -> None:
        """`place` is that of a row, if the doubt is not about a heading."""
        ask(f"{self.source}: {place or self.header.place}: {text}", answers)

    def ask_about(self, column: Column, doubt: str, *keys: str, is_likely: bool = False) -> None:
        """Whether it gives one of those fields. If that `is_likely`, it is taken for the first."""
        fields = {self.as_field(column, key): "" for key in keys}
        note = {self.as_note(column): "if it is a note" if keys else "to plan without it"}
        self.ask(f"column {column} {doubt}", fields | note if is_likely else note | fields)
        self.drop(column)
        self.set_aside(column)
        if is_likely:
            self.take(keys[0], column)
            self.told.add(column)
