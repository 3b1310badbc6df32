"""The rows of a schedule, as they stand."""

from typing import NamedTuple

from solver.formats.cells.amounts import Numbers, is_number
from solver.formats.tables.delimited import without_apostrophe
from solver.formats.tables.sheet import Cell, Row, Sheet
from solver.formats.vocabulary import squashed
from solver.text import ParseError, shown

_HEADER_WITHIN = 30  # rows
_NEEDED = {"vehicle", "id", "arrival"}
_TIMES = "arrival", "start", "departure"


class Line(NamedTuple):
    place: str
    vehicle: str
    stop: str
    activity: str  # squashed
    order: float | None
    times: tuple[Cell, ...]
    day: str


def header_of(sheet: Sheet) -> tuple[int, dict[str, int]] | None:
    """Its row, and the column of each field. Notes come later, and may have the same headings."""
    for at, row in enumerate(sheet.rows[:_HEADER_WITHIN]):
        words = [squashed(row.text(index)) for index in range(len(row.cells))]
        columns = {word: index for index, word in reversed([*enumerate(words)])}
        named = [columns[word] for word in ("id", "stop") if word in columns]
        columns |= {"id": min(named)} if named else {}
        columns |= {"activity": columns["activityplan"]} if "activityplan" in columns else {}
        dated = [index for index, word in enumerate(words) if word in ("date", "dateplan")]
        columns |= {"date": dated[-1]} if dated else {}
        if columns.keys() >= _NEEDED:
            return at, columns
    return None


def lines_of(sheet: Sheet) -> list[Line]:
    """A row without a vehicle is on that of the row above."""
    at, columns = header_of(sheet) or (0, {})
    header, *rows = sheet.rows[at:]

    def cell(row: Row, field: str) -> Cell:
        return row.cell(columns[field]) if field in columns else ""

    def text(row: Row, field: str) -> str:
        return without_apostrophe(row.text(columns[field])) if field in columns else ""

    numbers = Numbers((cell(row, f) for row in rows for f in ("order", *_TIMES)), sheet.delimiter)
    lines, vehicle = [], ""
    for row in (row for row in rows if text(row, "id") and list(row.cells) != list(header.cells)):
        if not (vehicle := text(row, "vehicle") or vehicle):
            raise ParseError(row.place, f"stop {shown(text(row, 'id'))} has no vehicle")
        order = None if (own := cell(row, "order")) == "" else numbers.read(own, row.place, "order")
        cells = (cell(row, field) for field in _TIMES)
        times = tuple(numbers.read(c, row.place, "time") if is_number(c) else c for c in cells)
        activity = squashed(text(row, "activity"))
        lines.append(
            Line(row.place, vehicle, text(row, "id"), activity, order, times, text(row, "date"))
        )
    return lines
