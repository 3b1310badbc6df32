"""What numbers mean where times are expected: 510, 0830, 8.30, 8.5 or 0.354."""

import re
from collections.abc import Sequence
from datetime import UTC, date, datetime, timedelta

from solver.errors import InputError
from solver.formats.cells.dates import WrittenDate
from solver.formats.cells.kinds import could_be_clock
from solver.formats.cells.times import DAY, Moment, clock_minutes, moment
from solver.formats.options import MINUTES_IN
from solver.notices import warn
from solver.text import ParseError, shown

FORMS = {
    "hhmm": "clock times without a colon",
    "h": "hours of the day",
    "days": "fractions of a day",
    "unix": "Unix times, shown in UTC",
}
_SERIAL_0 = date(1899, 12, 30)
_EARLIEST_HOUR = 4  # at which a day's work plausibly starts


def guess_form(
    texts: Sequence[str], values: Sequence[float], *, are_minutes: bool, has_speed: bool
) -> str | None:
    """One of `FORMS`, or None if the numbers are just numbers. Zeros are not among them.

    `are_minutes` is what they would otherwise be. If not, they are in a unit of the user's own,
    and only a warning is in place.
    """
    if not values:
        return None
    are_clocks = all(map(could_be_clock, texts))
    is_padded = are_clocks and any(re.fullmatch(r"0\d{3}(00)?", text) for text in texts)
    if is_padded and (are_minutes or has_speed):
        return "hhmm"
    if not are_minutes:
        is_dotted = all(re.search(r"[.,](00|15|30|45)$", text) for text in texts)
        if is_padded or (are_clocks and is_dotted and any(value % 1 for value in values)):
            warn(
                f"times such as {shown(texts[0])} are read as plain numbers; "
                "if they are clock times, add --read-as times=hhmm"
            )
        return None
    if all(1e9 < value < 4e9 or 1e12 < value < 4e12 for value in values):
        return _announced("unix", texts)
    are_serials = all(30_000 < value < 70_000 for value in values)  # a spreadsheet's dates
    if (are_serials or max(values) <= 1) and any(value % 1 for value in values):
        return _announced("days", texts)
    if min(values) >= _EARLIEST_HOUR and max(values) <= 24:
        return _announced(_kind_of_hours(texts, values), texts)
    if are_clocks and min(values) >= 100 * _EARLIEST_HOUR:
        on_quarters = all(value % 100 % 15 == 0 for value in values)
        if max(values) > DAY or (on_quarters and any(value % 15 for value in values)):
            return _announced("hhmm", texts)
    if are_clocks or max(values) <= 24 or min(values) > DAY:
        other = "hhmm" if are_clocks else "h" if max(values) <= 24 else "s"
        warn(
            f"times such as {shown(texts[0])} are read as minutes; "
            f"if they aren't, say so as with --read-as times={other}"
        )
    return None


def guess_under_hours(texts: Sequence[str], values: Sequence[float]) -> str | None:
    """Under "Start hour", 0830 and 8.30 are not so many hours."""
    are_clocks = bool(texts) and all(map(could_be_clock, texts))
    has_minutes = any(re.search("[.,](15|30|45)$", text) for text in texts)
    is_clock = are_clocks and (has_minutes or min(values) >= 100 * _EARLIEST_HOUR)
    return _announced("hhmm", texts, "h") if is_clock else None


def bare_moment(text: str, value: float, form: str, place: str, what: str) -> Moment:
    if not 0 <= value < 4e12:
        raise ParseError(place, f"{what} {shown(text)} is not a time of day")
    if form == "unix":
        instant = datetime.fromtimestamp(value / (1000 if value > 1e12 else 1), UTC)
        return moment(instant.replace(tzinfo=None), place, what) or Moment(0.0)
    if form == "days":  # to the second, as such fractions are seldom written in full
        if 1_000 < value < 1e6:
            day = _SERIAL_0 + timedelta(days=int(value))
            return Moment(round(value % 1 * DAY * 60) / 60, WrittenDate(day, day))
        return Moment(round(value * DAY * 60) / 60)
    if form in MINUTES_IN:
        return Moment(value * MINUTES_IN[form])
    written = text if could_be_clock(text) else f"{value:.2f}" if value < 100 else text
    minutes = clock_minutes(written, place, what, is_certain=True)
    if minutes is None:
        raise ParseError(place, f"{what} {shown(text)} is not a time of day")
    return Moment(minutes)


def _kind_of_hours(texts: Sequence[str], values: Sequence[float]) -> str:
    """8.30 is half past eight, and so is 8.5. But 8.50 could be either."""
    fractions = {round(value % 1 * 100) for value in values} - {0}
    if not fractions or max(fractions) > 59:
        return "h"
    if not fractions <= {25, 50}:
        return "hhmm"
    doubtful = [text for text in texts if re.search(r"[.,](50|25)$", text)]
    if doubtful and not any(re.search(r"[.,]\d$", text) for text in texts):
        raise InputError(
            f"the time {shown(doubtful[0])} is ambiguous; add --read-as times=hhmm if it has "
            "minutes, or --read-as times=h if it has decimals"
        )
    return "h"


def _announced(form: str, texts: Sequence[str], other: str = "min") -> str:
    warn(
        f"times such as {shown(texts[0])} are read as {FORMS[form]}; "
        f"if they are {'minutes' if other == 'min' else 'hours'}, add --read-as times={other}"
    )
    return form
