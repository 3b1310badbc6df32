"""Numbers and clock times as spreadsheets in any locale write them."""

import math
import re
from collections.abc import Iterable
from datetime import datetime, time, timedelta

from solver.formats.tables.sheet import Cell, cell_text
from solver.formats.text import ParseError, shown

_GROUPED_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 or 1.234
_DECIMAL = {
    ".": re.compile(r"[+-]?(\d*|[1-9]\d{0,2}([, '’]\d{3})+)(\.\d*)?([eE][+-]?\d+)?"),
    ",": re.compile(r"[+-]?(\d*|[1-9]\d{0,2}([. '’]\d{3})+)(,\d*)?([eE][+-]?\d+)?"),
}
_CLOCK = re.compile(
    r"(\d{1,3})(?:[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))?|h|(?= ?[ap]))(?: ?([ap])\.? ?m\.?)?", re.I
)


class Numbers:
    """Reads a file's numbers. Which mark is the decimal one is learnt from the whole file."""

    def __init__(self, cells: Iterable[Cell], delimiter: str) -> None:
        marks = set()
        for cell in cells:
            if isinstance(cell, str) and not cell.isdigit():
                fitting = [mark for mark, form in _DECIMAL.items() if form.fullmatch(cell)]
                if len(fitting) == 1:
                    marks.add(fitting[0])
        self._mark = marks.pop() if len(marks) == 1 else None
        # Semicolons separate cells where commas are decimal, so only there is 1.234 in doubt.
        self._point_is_plain = delimiter != ";" and "," not in marks

    def read(self, cell: Cell, place: str, what: str) -> float:
        if isinstance(cell, float):
            return cell
        text = cell_text(cell)
        if self._mark is None and _GROUPED_OR_DECIMAL.fullmatch(text):
            if "." in text and self._point_is_plain:
                return float(text)
            whole, decimal = re.sub("[.,]", "", text), text + "0"
            cause = f"{what} {shown(text)} is ambiguous; write it as {whole} or as {decimal}"
            raise ParseError(place, cause)
        for mark in (",", ".") if self._mark == "," else (".", ","):
            if _DECIMAL[mark].fullmatch(text) and re.search(r"\d", text.lower().split("e")[0]):
                return float(re.sub(f"[^-+eE0-9{mark}]", "", text).replace(mark, "."))
        if text.lower() in ("inf", "infinity"):
            return math.inf
        raise ParseError(place, f"{what} {shown(text)} is not a number")


def clock_minutes(cell: Cell, place: str, what: str) -> float | None:
    """Minutes after midnight, or None if the cell doesn't hold a clock time."""
    if isinstance(cell, datetime):
        if cell.year > 1904:
            raise ParseError(place, f"{what} {cell} has a date; give the time of day alone")
        return (cell - datetime(1899, 12, 31)).total_seconds() / 60  # 24:00 and later
    if isinstance(cell, time):
        return cell.hour * 60 + cell.minute + round(cell.second + cell.microsecond / 1e6) / 60
    if isinstance(cell, timedelta):
        return round(cell.total_seconds()) / 60
    found = _CLOCK.fullmatch(cell) if isinstance(cell, str) else None
    if found is None:
        return None
    hours, minutes = int(found[1]), int(found[2] or 0)
    seconds, half = float((found[3] or "0").replace(",", ".")), found[4]
    if minutes > 59 or seconds >= 60 or (half and not 1 <= hours <= 12):
        raise ParseError(place, f"{what} {shown(found[0])} is not a time of day")
    if half:
        hours = hours % 12 + (12 if half.lower() == "p" else 0)
    return hours * 60 + minutes + seconds / 60
