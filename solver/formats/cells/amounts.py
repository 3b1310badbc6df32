"""Numbers as spreadsheets in any locale write them, with or without a unit."""

import math
import re
from collections.abc import Iterable

from solver.formats.tables.sheet import Cell, Uncomputed, cell_text
from solver.text import ParseError, shown

_GROUPED_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 or 1.234
_DECIMAL = {
    ".": re.compile(r"[+-]?(\d*|[1-9]\d{0,2}([, '’]\d{3})+)(\.\d*)?([eE][+-]?\d+)?"),
    ",": re.compile(r"[+-]?(\d*|[1-9]\d{0,2}([. '’]\d{3})+)(,\d*)?([eE][+-]?\d+)?"),
}
CURRENCY = re.compile(r"[€$£¥]|\b(EUR|USD|GBP|CHF)\b")
_ANY_DIGIT = str.maketrans("2456789", "1111111")  # but for the 3 of m3
_HAS_DIGIT = re.compile(r"[^eE]*\d")
_WITH_UNIT = re.compile(r"([+-]?[\d.,'’ ]{0,30}\d) ?([^\W\d_]{1,12}3?)\.?")


class Numbers:
    """Reads a file's numbers. Which mark is the decimal one is learnt from the whole file."""

    def __init__(self, cells: Iterable[Cell], delimiter: str, mark: str | None = None) -> None:
        marks = set()
        # Which digits they are makes no difference, and a long list then has few forms.
        for form in {cell.translate(_ANY_DIGIT) for cell in set(cells) if isinstance(cell, str)}:
            if len(fitting := _fitting_marks(split_unit(form)[0])) == 1:
                marks.add(fitting[0])
        self._mark = mark or (marks.pop() if len(marks) == 1 else None)
        # Semicolons separate cells where commas are decimal, so only there is 1.234 in doubt.
        self._point_is_plain = delimiter != ";" and "," not in marks

    def read(self, cell: Cell, place: str, what: str) -> float:
        if isinstance(cell, float):
            return cell
        text = cell_text(cell)
        if text.isdecimal():
            return float(text)
        if self._mark is None and _GROUPED_OR_DECIMAL.fullmatch(text):
            if "." in text and self._point_is_plain:
                return float(text)
            own, other = ("point", "comma") if "." in text else ("comma", "point")
            raise ParseError(
                place,
                f"{what} {shown(text)} is ambiguous; add --read-as decimals={own} if it has "
                f"decimals, or --read-as decimals={other} if it is {re.sub('[.,]', '', text)}",
            )
        if fitting := _fitting_marks(text):
            mark = self._mark if self._mark in fitting else fitting[0]
            return float(re.sub(f"[^-+eE\\d{mark}]", "", text).replace(mark, "."))
        if text.lower() in ("inf", "infinity"):
            return math.inf
        if isinstance(cell, Uncomputed):
            raise ParseError(
                place,
                f"{what} {shown(text)} is a formula that was never computed; "
                "open the workbook in a spreadsheet, and save it",
            )
        raise ParseError(place, f"{what} {shown(text)} is not a number")


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and bool(_fitting_marks(cell)))


def without_currency(cell: Cell) -> Cell:
    return CURRENCY.sub("", cell).strip() if type(cell) is str else cell


def split_unit(cell: Cell) -> tuple[Cell, str]:
    """ "60 kg" gives "60" and "kg". Anything else comes back whole, with no unit."""
    found = _WITH_UNIT.fullmatch(cell.replace("³", "3")) if isinstance(cell, str) else None
    return (found[1], found[2]) if found and not is_number(cell) else (cell, "")


def _fitting_marks(cell: Cell) -> list[str]:
    text = str(cell)
    has_digit = _HAS_DIGIT.match(text)
    return [mark for mark, form in _DECIMAL.items() if has_digit and form.fullmatch(text)]
