"""A table, whatever kind of file it came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from types import MappingProxyType
from typing import NamedTuple

from solver.errors import InputError
from solver.formats.tables.number_formats import displayed
from solver.limits import MAX_CUSTOMERS, MAX_SHEET_ROWS

Cell = str | float | time | timedelta | datetime


class Uncomputed(str):
    """A formula for which the workbook holds no value."""


class Row(NamedTuple):
    place: str
    cells: Sequence[Cell]
    formats: Mapping[int, str] = MappingProxyType({})  # by column, of cells that have one
    is_hidden: bool = False

    def cell(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""

    def text(self, index: int) -> str:
        """As a spreadsheet shows it."""
        if type(cell := self.cell(index)) is str:
            return cell
        is_formatted = index in self.formats and not isinstance(cell, str)
        return (is_formatted and displayed(cell, self.formats[index])) or cell_text(cell)


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]  # without the empty ones
    delimiter: str = ""  # of text
    title: str = ""  # in a workbook
    is_hidden: bool = False
    overlong: int | None = None  # how many rows it has, if so many that only the first were read

    def require_whole(self) -> None:
        if self.overlong:
            raise InputError(
                f"sheet {self.title!r} has {self.overlong:,} rows, but the limit is "
                f"{MAX_SHEET_ROWS:,}: the headings, a depot and {MAX_CUSTOMERS:,} customers"
            )


def cell_text(cell: Cell) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
