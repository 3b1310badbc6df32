"""What kind of thing a cell or a column holds, whatever its heading says."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import datetime, time, timedelta
from enum import Enum

from solver.formats.cells.amounts import is_number, split_unit, without_currency
from solver.formats.cells.positions import degrees, pair
from solver.formats.cells.times import moment, span_minutes
from solver.formats.cells.windows import several_windows, window_ends
from solver.formats.tables.sheet import Cell, Uncomputed
from solver.formats.vocabulary import CELLS, meanings_of, squashed, unit_of
from solver.text import ParseError

_SAMPLE = 300  # cells
_ZERO = re.compile(r"[-–—]?|0[0.,:]*")
_ON_THE_CLOCK = re.compile(r"([01]?\d|2[0-4])[.,]?[0-5]\d|[0-2]\d[0-5]\d00")  # 0830, 8.30 or 083000


class Kind(Enum):
    EMPTY = "nothing"
    NUMBER = "numbers"
    LOAD = "loads"  # with a unit
    SPAN = "lengths of time"  # with a unit
    MONEY = "amounts of money"
    SHARE = "percentages"
    MEASURE = "numbers with a unit"
    CLOCK = "clock times"
    DATE = "dates"
    WINDOW = "time windows"
    RANGE = "ranges"  # of bare numbers, as 8-12
    DEGREES = "degrees"
    POSITION = "positions"
    FORMULA = "formulas that were never computed"
    TEXT = "text"


def is_nothing(cell: Cell) -> bool:
    """Blank, a dash, or zero in any notation."""
    if isinstance(cell, str):
        return cell[:1] in "0-–—" and bool(_ZERO.fullmatch(str(split_unit(cell)[0])))
    return cell in (0, time(), timedelta())


def is_any_time(cell: Cell) -> bool:
    """Blank, or a word such as "anytime". A spreadsheet's #N/A is an error, not such a word."""
    if not isinstance(cell, str) or re.search(r"[#\d]", cell):
        return False
    return not cell.strip("-–—") or squashed(cell) in CELLS["any_time"]


def could_be_clock(text: str) -> bool:
    return bool(_ON_THE_CLOCK.fullmatch(text))


def column_kind(cells: Sequence[Cell]) -> Kind:
    """That of most cells, so that a stray one doesn't hide the column but is an error."""
    filled = [cell for cell in dict.fromkeys(cells) if not is_nothing(cell)]
    telling = [cell for cell in filled[:: 1 + len(filled) // _SAMPLE] if not is_any_time(cell)]
    kinds = Counter(map(_kind, telling))
    if not kinds or 2 * kinds[Kind.TEXT] > kinds.total():
        return Kind.TEXT if kinds else Kind.EMPTY
    # "60" among "60 kg", or "0900" among "08:30", is of their kind.
    marked = [kind for kind, _ in kinds.most_common() if kind not in (Kind.TEXT, Kind.NUMBER)]
    for vaguer, fuller in ((Kind.RANGE, Kind.WINDOW), (Kind.DATE, Kind.CLOCK)):
        if vaguer in marked and fuller in marked:
            marked.remove(vaguer)
    return marked[0] if marked and 4 * kinds[marked[0]] >= kinds[Kind.NUMBER] else Kind.NUMBER


def _kind(cell: Cell) -> Kind:
    if isinstance(cell, Uncomputed):
        return Kind.FORMULA
    if isinstance(cell, datetime):
        return Kind.DATE if cell.time() == time() else Kind.CLOCK
    if is_number(cell):
        return Kind.NUMBER
    is_house_number = isinstance(cell, str) and re.fullmatch(r"\d+ ?[aApP]", cell)
    if not is_house_number and (found := _moment_kind(cell)):
        return found
    if span_minutes(cell) is not None:
        return Kind.SPAN
    if unit_of(split_unit(cell)[1], "load"):
        return Kind.LOAD
    if pair(cell):
        return Kind.POSITION
    if ends := window_ends(cell):
        # An invoice's number, such as 2026-0012, falls.
        are_digits = ends[0] < ends[1] and all(len(e) == 4 and could_be_clock(e) for e in ends)
        return Kind.WINDOW if are_digits or any(map(_moment_kind, ends)) else Kind.RANGE
    if several_windows(cell):
        return Kind.WINDOW
    if degrees(cell) is not None:
        return Kind.DEGREES
    if is_number(without_currency(cell)):
        return Kind.MONEY
    if is_number(str(cell).removesuffix("%").strip()):
        return Kind.SHARE
    unit = split_unit(str(cell).replace("/", ""))[1]
    is_measure = unit_of(unit, "length") or "speed_unit" in meanings_of(unit.lower())
    return Kind.MEASURE if is_measure else Kind.TEXT


def _moment_kind(cell: Cell) -> Kind | None:
    try:
        found = moment(cell, "", "")
    except ParseError:  # such as 13:75, or 0.75 h
        return Kind.CLOCK if span_minutes(cell) is None else None
    if found is None:
        return None
    return Kind.DATE if found.date and not found.minutes else Kind.CLOCK
