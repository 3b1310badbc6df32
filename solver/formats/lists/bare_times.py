"""What numbers mean where times are expected: 510, 0830, 8.30, 8.5, 0.354 or 30600."""

import re
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta

from solver.formats.cells.dates import SERIAL_0, WrittenDate
from solver.formats.cells.kinds import could_be_clock
from solver.formats.cells.times import Moment, clock_minutes, moment
from solver.formats.lists.table import Table
from solver.model.measures.clock import DAY
from solver.model.measures.units import MINUTES_IN
from solver.text import ParseError, shown

FORMS = {
    "hhmm": "clock times without a colon",
    "h": "hours of the day",
    "s": "seconds of the day",
    "days": "fractions of a day",
    "unix": "Unix times",
}
_EARLIEST_HOUR = 4  # at which a day's work plausibly starts


def likely_form(table: Table, numbers: Mapping[str, float], forms: list[str]) -> str | None:
    """The user is asked if the numbers could be in several of the `forms`."""
    if forms[1:]:
        answers = {
            f"--read-as times={f}": f"for {FORMS.get(f, 'minutes or plain numbers')}" for f in forms
        }
        table.ask(f"times such as {shown(next(iter(numbers)))} are ambiguous", answers)
    return forms[0] if forms and forms != ["min"] else None


def forms_on_a_plane(numbers: Mapping[str, float], *, has_speed: bool) -> list[str]:
    """Where times may be in a unit of the user's own. `numbers` has each text's value."""
    if _are_padded(numbers):
        return ["hhmm"] if has_speed else ["hhmm", "min"]
    is_dotted = all(re.fullmatch(r"\d\d?[.,](00|15|30|45)", text) for text in numbers)
    return ["hhmm", "min"] if is_dotted and any(value % 1 for value in numbers.values()) else []


def forms_under_hours(numbers: Mapping[str, float]) -> list[str]:
    """Under "Start hour", 0830 and 8.30 are not so many hours."""
    has_minutes = any(re.search("[.,](15|30|45)$", text) for text in numbers)
    is_large = min(numbers.values()) >= 100 * _EARLIEST_HOUR
    return ["hhmm"] if all(map(could_be_clock, numbers)) and (has_minutes or is_large) else []


def forms_beside_minutes(numbers: Mapping[str, float], *, in_ranges: bool) -> list[str]:
    """Those that are plausible, where travel times are minutes."""
    values = numbers.values()
    least, most, has_fractions = min(values), max(values), any(value % 1 for value in values)
    if _are_padded(numbers):
        return ["hhmm"]
    if all(1e9 < value < 4e9 or 1e12 < value < 4e12 for value in values):
        return ["unix"]
    if (most <= 1 or 30_000 < least <= most < 70_000) and has_fractions:  # a spreadsheet's dates
        return ["days"]
    if most <= 24:
        is_plausible = least >= _EARLIEST_HOUR or (in_ranges and not has_fractions)
        return _forms_of_hours(numbers) + ["min"] * (not is_plausible)
    if all(map(could_be_clock, numbers)) and least >= 100 * _EARLIEST_HOUR:
        as_clock = all(value % 100 % 15 == 0 for value in values)  # on the quarters of an hour
        as_minutes = all(value % 15 == 0 for value in values)
        if most > DAY or as_clock != as_minutes:
            return ["hhmm" if most > DAY or as_clock else "min"]
        return ["hhmm", "min"]
    if most > 7 * DAY or least > DAY:
        are_round = least >= 3600 and most <= 2 * DAY * 60 and all(v % 300 == 0 for v in values)
        return ["s"] if are_round else ["s", "min"]
    return []


def bare_moment(text: str, value: float, form: str, place: str, what: str) -> Moment:
    if not 0 <= value < 4e12:
        raise ParseError(place, f"{what} {shown(text)} is not a time of day")
    if form == "unix":
        instant = datetime.fromtimestamp(value / (1000 if value > 1e12 else 1), UTC)
        return moment(instant, place, what) or Moment(0.0)
    if form == "days":  # to the second, as such fractions are seldom written in full
        if 1_000 < value < 1e6:
            day = SERIAL_0 + timedelta(days=int(value))
            return Moment(round(value % 1 * DAY * 60) / 60, WrittenDate(day, day))
        return Moment(round(value * DAY * 60) / 60)
    if form in MINUTES_IN:
        return Moment(value * MINUTES_IN[form])
    written = text if could_be_clock(text) else f"{value:.2f}" if value < 100 else text
    minutes = clock_minutes(written, place, what, is_certain=True)
    if minutes is None:
        raise ParseError(place, f"{what} {shown(text)} is not a time of day")
    return Moment(minutes)


def _are_padded(numbers: Mapping[str, float]) -> bool:
    is_padded = any(re.fullmatch(r"0\d{3}(00)?", text) for text in numbers)
    return is_padded and all(map(could_be_clock, numbers))


def _forms_of_hours(numbers: Mapping[str, float]) -> list[str]:
    """8.30 is half past eight, and so is 8.5. But 8.50 could be either."""
    fractions = {round(value % 1 * 100) for value in numbers.values()} - {0}
    if not fractions or max(fractions) > 59:
        return ["h"]
    if not fractions <= {25, 50}:
        return ["hhmm"]
    return ["h"] if any(re.search(r"[.,]\d$", text) for text in numbers) else ["hhmm", "h"]
