"""Dates, in which day and month may be either way round."""

import re
from datetime import date
from typing import NamedTuple

from solver.formats.vocabulary import MONTH_OF, squashed

SERIAL_0 = date(1899, 12, 30)  # from which spreadsheets number their days
_WEEKDAY = r"(?:[^\W\d_]{2,10}\.?,? )??"
_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_YEAR = r"(?P<year>\d{4}|\d\d(?!:))"
_FORMS = [
    re.compile(_WEEKDAY + form + r"(?!\d)")
    for form in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<day>\d\d?)\.(?P<month>\d\d?)\." + _YEAR,  # nobody writes dots month first
        r"(?P<one>\d\d?)[-/](?P<other>\d\d?)[-/]" + _YEAR,
        r"(?P<day>\d\d?)\.?[ -](?:de )?" + _NAME + r",?[ -](?:de )?" + _YEAR,
        _NAME + r" (?P<day>\d\d?)(?:st|nd|rd|th)?,? " + _YEAR,
    )
]


class WrittenDate(NamedTuple):
    """What it means in each order, or None where that makes no date."""

    dmy: date | None
    mdy: date | None


def leading_date(text: str) -> tuple[WrittenDate | None, str]:
    """The date that a text begins with, and the rest of it."""
    for form in _FORMS:
        if found := form.match(text):
            written = _readings(found.groupdict())
            if any(written):
                return written, text[found.end() :]
    return None, text


def _readings(parts: dict[str, str]) -> WrittenDate:
    year = int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0)
    if "one" in parts:
        one, other = parts["one"], parts["other"]
        return WrittenDate(_date(year, other, one), _date(year, one, other))
    name = squashed(parts.get("name", ""))
    month = parts.get("month") or MONTH_OF.get(name[:4]) or MONTH_OF.get(name[:3], "0")
    return WrittenDate(day := _date(year, month, parts["day"]), day)


def _date(year: int, month: str, day: str) -> date | None:
    try:
        return date(year, int(month), int(day))
    except ValueError:
        return None
