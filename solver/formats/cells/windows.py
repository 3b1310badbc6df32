"""A time window in one cell: "08:00-12:00", "8 to 10am", "bis 12:00"."""

import re
from itertools import takewhile

from solver.formats.cells.amounts import is_number
from solver.formats.cells.dates import leading_date
from solver.formats.cells.times import minutes_if_any
from solver.formats.tables.sheet import Cell
from solver.formats.vocabulary import CELLS, meanings_of, squashed, words_of
from solver.limits import MAX_WINDOWS
from solver.model.measures.clock import DAY

_LONGEST = 80  # characters
_DIVIDER = re.compile(r"[-–—~/,;]|\.\.|(?<= )([^\W\d_]+)(?= )")
_OPENER = re.compile(r"((?:[^\W\d_]+ ){1,3}|[<>]=? ?)(.+)")
_MERIDIEM = re.compile(r" ?[ap](\.? ?m)?\.?$", re.I)
_OPENING, _CLOSING = frozenset({"from", "after"}), frozenset({"until", "before"})
_REVERSE = {"before": "after", "after": "before"}
_DATE_BEFORE = re.compile(r"^ ?[-–,]? ?\(|^ [-–] (?=.*[-–])")  # as in "14/04/2027 - (9:00 - 11:00)"
_BARE_HOUR = re.compile(r"[1-9](:\d\d)?")


def window_ends(cell: Cell) -> tuple[str, str] | None:
    """Its opening and its close, of which one may be blank. None if it is not a window."""
    if not isinstance(cell, str) or len(cell) > _LONGEST or is_number(cell) or _is_time(cell):
        return None
    text, sides = " ".join(cell.strip("[]()").split()), frozenset[str]()
    written, rest = leading_date(text)
    text = text.removesuffix(rest) + _DATE_BEFORE.sub(" ", rest) if written else text
    if opener := _OPENER.fullmatch(text):
        words = words_of(opener[1]) or ["from" if ">" in opener[1] else "until"]
        is_negated = "not" in meanings_of(words[0]) or "no" in words
        said = meanings_of(words[-1])
        if is_negated:  # "not before" is "after"
            said = frozenset(_REVERSE[side] for side in said & _REVERSE.keys())
        sides = said & (_OPENING | _CLOSING)
        text = opener[2] if sides or "between" in said else text
    if sides and _is_time(text):
        return (text, "") if sides & _OPENING else ("", text)
    for divider in _DIVIDER.finditer(text):
        word = squashed(divider[1] or "to")
        opening, close = text[: divider.start()].strip(), text[divider.end() :].strip()
        if meanings_of(word) & _CLOSING or word in CELLS["and"]:
            if _is_time(opening) and _is_time(close):
                return _completed(opening, close)
            if not (opening and close) and _is_time(opening + close):
                return opening, close
    return None


def several_windows(cell: Cell) -> list[tuple[str, str]]:
    """The ends of each, if the cell holds more than one. It stops at one past the limit."""
    parts = re.split(r"[;,&+/|\n]| and ", cell)[: MAX_WINDOWS + 1] if isinstance(cell, str) else []
    found = list(filter(None, takewhile(bool, (window_ends(part.strip()) for part in parts))))
    return found if 1 < len(found) == len(parts) else []


def _completed(opening: str, close: str) -> tuple[str, str]:
    """A date, or the "pm" of "1-3pm", is written once for both ends."""
    written, rest = leading_date(opening)
    if written and not leading_date(close)[0]:
        close = f"{opening.removesuffix(rest)} {close}"
    meridiem = _MERIDIEM.search(close)
    if meridiem and not _MERIDIEM.search(opening):
        alike, last = minutes_if_any(opening + meridiem[0]), minutes_if_any(close)
        if alike is not None and last is not None and alike <= last:
            opening += meridiem[0]
    first, last = (minutes_if_any(end + ":00" * end.isdigit()) for end in (opening, close))
    if first and last and _BARE_HOUR.fullmatch(close) and last < first < last + DAY / 2:
        close += "pm"  # nine to five
    return opening, close


def _is_time(text: str) -> bool:
    return (is_number(text) and text[0] not in "+-") or minutes_if_any(text) is not None
