"""Times as they are typed in an option: a moment, a length, a rush hour or a recurring break."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from solver.errors import InputError
from solver.formats.cells.times import DAY, clock_minutes, minutes_if_any, span_minutes
from solver.formats.cells.windows import window_ends
from solver.formats.stops.fleet_terms import Units
from solver.model.definition.traffic import FASTEST, SLOWEST, Traffic
from solver.text import ParseError, shown

_BARE = re.compile(r"\d+\.?\d*")
_DIVIDER = re.compile(r"[;\n]|,(?= |[^,;=]+=)")  # any other comma is a decimal one
_SHARE = re.compile(r"(-?\d*[.,]?\d+) ?(%?)")


def is_bare(text: str) -> bool:
    return bool(_BARE.fullmatch(text))


def moment_of(text: str, units: Units) -> float:
    """Raises ValueError, like `length_of`."""
    is_hour = units.are_minutes and text.isdecimal() and int(text) <= 24
    return _time(f"{text}:00" if is_hour else text, units, minutes_if_any)


def length_of(text: str, units: Units) -> float:
    return _time(text, units, _length_in_minutes)


def parse_traffic(texts: Sequence[str], units: Units, *, has_clock: bool) -> Traffic:
    """Each has periods such as "07:30-09:30=0.6". On a clock, they come again every day."""
    parts = [part.strip() for text in texts for part in _DIVIDER.split(text)]
    periods = [_period(part, units, has_clock) for part in parts if part or len(parts) == 1]
    are_daily = has_clock and (units.are_minutes or any(_is_on_clock(p[3]) for p in periods))
    day = DAY / units.minutes if are_daily else float("inf")
    pieces = []
    for start, end, share, text in periods:
        if are_daily and end < start:
            end += day
        if not 0 < end - start <= day:
            raise InputError(f"{shown(text)} must end after it begins, within a day")
        if are_daily:
            start, end = start % day, start % day + end - start
        pieces += [(start, min(end, day), share, text)] + [(0, end - day, share, text)] * (
            end > day
        )
    for one, other in pairwise(sorted(pieces)):
        if other[0] < one[1]:
            raise InputError(f"{shown(one[3])} and {shown(other[3])} overlap")
    return Traffic([piece[:2] for piece in pieces], [piece[2] for piece in pieces], repeat=day)


def _period(text: str, units: Units, has_clock: bool) -> tuple[float, float, float, str]:
    hours, _, speed = (part.strip() for part in text.partition("="))
    found, ends = _SHARE.fullmatch(speed), window_ends(hours)
    try:
        start, end = (moment_of(each, units) for each in ends or ())
        share = float(found[1].replace(",", ".") if found else "") / (100 if "%" in speed else 1)
    except ValueError:
        example = "hours and a share of the usual speed, as in 07:30-09:30=0.6"
        raise InputError(f"{shown(text)} must be {example}") from None
    if not SLOWEST <= share <= FASTEST:
        raise InputError(
            f"the speed in {shown(text)} must be from {SLOWEST} to {FASTEST:g} of the usual"
        )
    if not has_clock and (_is_on_clock(text) or units.are_minutes):
        hint = "give the depot or the vehicles hours" if units.are_minutes else "write 100-200=0.6"
        raise InputError(f"{shown(text)} is in clock times, and this problem has none; {hint}")
    return start, end, share, text


def _is_on_clock(text: str) -> bool:
    return not all(map(is_bare, window_ends(text.partition("=")[0].strip()) or ()))


def _length_in_minutes(text: str) -> float | None:
    try:
        return span if (span := span_minutes(text)) is not None else clock_minutes(text, "", "")
    except ParseError:
        return None


def _time(text: str, units: Units, minutes_of: Callable[[str], float | None]) -> float:
    if is_bare(text):
        return float(text)
    if (minutes := minutes_of(text)) is None:
        raise ValueError(text)
    return float(minutes / units.minutes)
