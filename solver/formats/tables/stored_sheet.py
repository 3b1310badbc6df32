"""The rows that every kind of workbook makes of what it stores."""

import re
from bisect import bisect_right
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import starmap

from solver.errors import InputError
from solver.formats.tables.sheet import Cell, Row, Sheet
from solver.limits import MAX_SHEET_ROWS, MAX_WORKBOOK_CELLS, require_workbook_text

_HEAD = 60  # rows that are enough to tell what a sheet holds
_LONGEST_SHIFT = 59  # A "date" within so many days of the workbook's day 0 is a time.


@dataclass
class StoredSheet:
    """Rows count from 1, and columns from 0. An overlong sheet keeps only its head, since it may
    not be needed."""

    title: str
    is_hidden: bool = False
    overlong: int | None = None
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # top, bottom and column
    rows: dict[int, tuple[dict[int, Cell], dict[int, str], bool]] = field(default_factory=dict)
    width: int = 0
    characters: int = 0

    @property
    def is_full(self) -> bool:
        return bool(self.overlong) and len(self.rows) >= _HEAD

    def add(self, numbers: range, values: dict[int, tuple[Cell, str]], is_hidden: bool) -> None:
        """Add rows that are alike. `values` has each column's value and number format."""
        numbers = numbers[:_HEAD] if self.overlong else numbers
        self._count(len(numbers) * sum(starmap(_length, values.values())))
        cells = {at: cell for at, (value, _) in values.items() if (cell := _cell(value)) != ""}
        if not cells:
            return
        formats = {at: values[at][1] for at in cells if not isinstance(cells[at], str)}
        formats = {at: code for at, code in formats.items() if code != "General"}
        self.width = max(self.width, max(cells) + 1)
        if self.width * (len(self.rows) + len(numbers)) > MAX_WORKBOOK_CELLS:
            raise InputError(f"sheet {self.title!r} spans more than {MAX_WORKBOOK_CELLS:,} cells")
        self.rows |= {number: (cells.copy(), formats.copy(), is_hidden) for number in numbers}

    def finished(self, *, is_alone: bool) -> Sheet:
        numbers = sorted(self.rows)
        for top, bottom, column in self.merged:
            top_cells, top_formats, _ = self.rows.get(top, ({}, {}, False))
            for number in numbers[bisect_right(numbers, top) : bisect_right(numbers, bottom)]:
                cells, formats, _ = self.rows[number]
                cells[column] = top_cells.get(column, "")
                self._count(_length(cells[column], top_formats.get(column, "")))
                if column in top_formats:
                    formats[column] = top_formats[column]
        prefix, columns = "" if is_alone else f"sheet {self.title!r}, ", range(self.width)
        rows = [
            Row(f"{prefix}row {number}", [cells.get(at, "") for at in columns], formats, is_hidden)
            for number, (cells, formats, is_hidden) in sorted(self.rows.items())
        ]
        return Sheet(rows, title=self.title, is_hidden=self.is_hidden, overlong=self.overlong)

    def _count(self, characters: int) -> None:
        self.characters += characters
        require_workbook_text(self.characters)


def _length(value: Cell, number_format: str) -> int:
    """A number's format may be mostly text."""
    return len(value if isinstance(value, str) else number_format)


def if_overlong(rows: int) -> int | None:
    return rows if rows > MAX_SHEET_ROWS else None


def moment(days: float, day_0: datetime, is_elapsed: bool = False) -> Cell:
    """Workbooks store dates, clock times and durations alike, as days."""
    try:
        since = timedelta(milliseconds=round(days * 86_400_000))
        if not is_elapsed and since.days == 0:
            return (day_0 + since).time()
        return since if is_elapsed or days < _LONGEST_SHIFT else day_0 + since
    except OverflowError:
        return "#VALUE!"


def _cell(value: Cell) -> Cell:
    if type(value) in (str, bool):
        text = str(value).replace("\xa0", " ").strip()
        return re.sub("\r+\n?", "\n", text) if "\r" in text else text
    return float(value) if isinstance(value, int) else value
