"""Clock times and lengths of time."""

import re
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from solver.formats.cells.dates import WrittenDate, leading_date
from solver.formats.tables.sheet import Cell
from solver.formats.vocabulary import CELLS, HOURS_AHEAD_IN, squashed, unit_of
from solver.model.measures.clock import DAY
from solver.model.measures.units import MINUTES_IN
from solver.text import ParseError, shown

_HALF = r"(?: ?(?P<half>[ap])(?:\.? ?m)?\.?)"
_SUFFIX = r"(?: ?(?:h|hs|hrs?|u|uur|uhr)\.?)"
_WITH_COLON = re.compile(
    rf"(\d{{1,3}})(?::|[hu]| h )(\d\d)(?::(\d\d(?:[.,]\d+)?))?(?:{_HALF}|{_SUFFIX})?", re.I
)
# 8, 8.30 and 0830 are times for certain only with a word or a date beside them.
_WITHOUT_COLON = re.compile(
    rf"(\d\d?)\.?(\d\d)?((?<=\d\d\d\d)00)?(?P<word>{_HALF}|{_SUFFIX})?", re.I
)
_ZONE = re.compile(r"(?<=[\dm]) ?(?:Z|UTC|MES?Z|[A-Z]{1,3}T|(?:UTC|GMT)?([+-])(\d\d):?(\d\d)?)$")
_SPAN = re.compile(r"(\d+(?:[.,]\d+)?) ?([^\W\d_]+|')\.? ?")
_DAY_0 = date(1899, 12, 31)  # as exports write a spreadsheet's times from 24:00 on


class Moment(NamedTuple):
    """A date alone has no minutes."""

    minutes: float | None
    date: WrittenDate | None = None
    offset: int | None = None  # minutes ahead of UTC
    zone: str = ""  # a name such as EST, whose offset may be unknown


def moment(cell: Cell, place: str, what: str) -> Moment | None:
    """None if the cell holds neither a clock time nor a date."""
    if isinstance(cell, datetime):
        offset = None if (ahead := cell.utcoffset()) is None else ahead // timedelta(minutes=1)
        return _dated(
            Moment(_minutes_of(cell.time()), WrittenDate(cell.date(), cell.date()), offset)
        )
    if isinstance(cell, float | time | timedelta):
        return None if isinstance(cell, float) else Moment(clock_minutes(cell, place, what))
    written, rest = leading_date(cell)
    if written and not rest:
        return Moment(None, written)
    zone = _ZONE.search(rest)
    if zone and zone[1] == "-" and not (written and (rest[0] == "T" or rest.count(":") > 2)):
        zone = None  # 08:00-10:00 is a window
    rest = rest[: zone.start()] if zone else rest
    rest = re.sub("^(T|,? +)", "", rest) if written else rest
    minutes = clock_minutes(rest, place, what, is_certain=bool(written))
    if minutes is None:
        return None
    return _dated(Moment(minutes, written, *(_zone_in(zone) if zone else (None, ""))))


def _zone_in(found: re.Match[str]) -> tuple[int | None, str]:
    name = found[0].strip()
    if found[1] or name in ("Z", "UTC"):
        return (60 * int(found[2] or 0) + int(found[3] or 0)) * (-1 if found[1] == "-" else 1), ""
    hours = HOURS_AHEAD_IN.get(name.lower())
    return None if hours is None else 60 * int(hours), name


def _dated(found: Moment) -> Moment:
    if found.date and found.date.dmy and found.date.dmy.year <= 1900:
        return Moment((found.minutes or 0) + DAY * max((found.date.dmy - _DAY_0).days, 0))
    return found


def minutes_if_any(cell: Cell) -> float | None:
    """The time of day in a cell that need not hold one."""
    try:
        found = moment(cell, "", "")
    except ParseError:
        return None
    return None if found is None else found.minutes


def clock_minutes(cell: Cell, place: str, what: str, *, is_certain: bool = False) -> float | None:
    """Minutes after midnight, or None if the cell doesn't hold a clock time alone.

    If it `is_certain` to be one, 0830 and 8.30 are too.
    """
    if isinstance(cell, time):
        return _minutes_of(cell)
    if isinstance(cell, timedelta):
        return round(cell.total_seconds()) / 60
    if not isinstance(cell, str):
        return None
    if cell[:1].isalpha():
        word = squashed(cell)
        return DAY / 2 if word in CELLS["noon"] else 0.0 if word in CELLS["midnight"] else None
    found = _WITH_COLON.fullmatch(cell)
    if not found:
        found = _WITHOUT_COLON.fullmatch(cell.replace(",", "."))
        if not found or not (is_certain or found["word"]):
            return None
    hours, minutes = int(found[1]), int(found[2] or 0)
    seconds, half = float((found[3] or "0").replace(",", ".")), found["half"]
    if minutes > 59 or seconds >= 60 or (half and not 1 <= hours <= 12):
        raise ParseError(place, f"{what} {shown(cell)} is not a time of day")
    if half:
        hours = hours % 12 + (12 if half.lower() == "p" else 0)
    return hours * 60 + minutes + seconds / 60


def span_minutes(cell: Cell) -> float | None:
    """Of "10 min", "1 h 30 min" or "PT10M". None for anything else."""
    if not isinstance(cell, str) or len(cell) > 40:
        return None
    text = cell.removeprefix("PT")
    parts = [
        (number, unit_of(unit.replace("'", "min"), "time")) for number, unit in _SPAN.findall(text)
    ]
    if not parts or _SPAN.sub("", text) or not all(unit for _, unit in parts):
        return None
    return sum(float(number.replace(",", ".")) * MINUTES_IN[unit] for number, unit in parts)


def _minutes_of(clock: time) -> float:
    return clock.hour * 60 + clock.minute + round(clock.second + clock.microsecond / 1e6) / 60
