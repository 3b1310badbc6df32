"""Times as they are typed in an option: a moment, a length, a rush hour or a break."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from solver.errors import InputError
from solver.formats.cells.times import clock_minutes, minutes_if_any, span_minutes
from solver.formats.cells.windows import several_windows, window_ends
from solver.model.definition.breaks import Break, RecurringBreak
from solver.model.definition.traffic import FASTEST, SLOWEST, Traffic
from solver.model.measures.clock import DAY
from solver.model.measures.units import MINUTES_IN
from solver.text import ParseError, shown

_BARE = re.compile(r"\d+\.?\d*")
_DIVIDER = re.compile(r"[;\n]|,(?= |[^,;=]+=)")  # any other comma is a decimal one
_SHARE = re.compile(r"(-?\d*[.,]?\d+) ?(%?)")
_RECURRING = re.compile(r"([^/@]+?) ?/ ?([^/@]+?)(?:[-: ]*(driving|work))?", re.I)


@dataclass(frozen=True)
class Scale:
    """The units of a problem, into which its lists and options are converted."""

    are_minutes: bool = False  # for certain
    minutes: float = 1.0  # in a unit of time
    kilometres: float | None = None  # in a unit of distance. None takes the vehicle list's for it

    def time(self, unit: str) -> float:
        """One of that unit. A number without one is in the problem's own."""
        return MINUTES_IN[unit] / self.minutes if unit in MINUTES_IN else 1.0


def _is_bare(text: str) -> bool:
    return bool(_BARE.fullmatch(text))


def moment_of(text: str, scale: Scale) -> float:
    """Raises ValueError, like `length_of`."""
    is_hour = scale.are_minutes and text.isdecimal() and int(text) <= 24
    return _time(f"{text}:00" if is_hour else text, scale, minutes_if_any)


def length_of(text: str, scale: Scale) -> float:
    return _time(text, scale, _length_in_minutes)


def parse_traffic(texts: Sequence[str], scale: Scale, *, has_clock: bool) -> Traffic:
    """Each has periods such as "07:30-09:30=0.6". On a clock, they come again every day."""
    parts = [part.strip() for text in texts for part in _DIVIDER.split(text)]
    periods = [_period(part, scale, has_clock) for part in parts if part or len(parts) == 1]
    are_daily = has_clock and (scale.are_minutes or any(_is_on_clock(p[3]) for p in periods))
    day = DAY / scale.minutes if are_daily else float("inf")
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


def parse_break(text: str, scale: Scale) -> Break:
    """As in "30min@11:30-13:30", "30min@12:00", "12:00-12:30", "30min" or "45min/4.5h"."""
    if recurring := _parse_recurring(text, scale):
        return recurring
    if minutes := span_minutes(text):
        return Break(minutes / scale.minutes, if_reached=True)
    length, _, rest = (part.strip() for part in text.rpartition("@"))
    ends = several_windows(rest) or [window_ends(rest) or (rest, rest)]
    try:
        windows = [(moment_of(opens, scale), moment_of(closes, scale)) for opens, closes in ends]
        if length:
            return Break(length_of(length, scale), windows, if_reached=True)
        ((opens, closes),) = windows
        return Break((closes - opens) or -1, [(opens, opens)], if_reached=True)
    except ValueError:
        raise _bad_break(text) from None


def is_recurring(text: str) -> bool:
    """Two clock times or bare hours around a slash are a window."""
    found = _RECURRING.fullmatch(text)
    return bool(found and (found[3] or any(map(span_minutes, found.group(1, 2)))))


def _parse_recurring(text: str, scale: Scale) -> RecurringBreak | None:
    found = _RECURRING.fullmatch(text)
    if not found or not (is_recurring(text) or (_is_bare(found[1]) and not scale.are_minutes)):
        return None
    try:
        length, limit = length_of(found[1], scale), length_of(found[2], scale)
    except ValueError:
        raise _bad_break(text) from None
    if not (length and limit) or (scale.are_minutes and _is_bare(found[2]) and limit <= 24):
        raise _bad_break(text)
    if (found[3] or "").lower() == "work":
        return RecurringBreak(length, after_work=limit)
    return RecurringBreak(length, after_driving=limit)


def _bad_break(text: str) -> InputError:
    return InputError(
        "--break must be a length and a window to start in, as in 30min@11:30-13:30, or a length "
        f"and the driving after which it is due, as in 45min/4.5h, not {text!r}"
    )


def _period(text: str, scale: Scale, has_clock: bool) -> tuple[float, float, float, str]:
    hours, _, speed = (part.strip() for part in text.partition("="))
    found, ends = _SHARE.fullmatch(speed), window_ends(hours)
    try:
        start, end = (moment_of(each, scale) for each in ends or ())
        share = float(found[1].replace(",", ".") if found else "") / (100 if "%" in speed else 1)
    except ValueError:
        example = "hours and a share of the usual speed, as in 07:30-09:30=0.6"
        raise InputError(f"{shown(text)} must be {example}") from None
    if not SLOWEST <= share <= FASTEST:
        raise InputError(
            f"the speed in {shown(text)} must be from {SLOWEST} to {FASTEST:g} of the usual"
        )
    if not has_clock and (_is_on_clock(text) or scale.are_minutes):
        hint = "give the depot or the vehicles hours" if scale.are_minutes else "write 100-200=0.6"
        raise InputError(f"{shown(text)} is in clock times, and this problem has none; {hint}")
    return start, end, share, text


def _is_on_clock(text: str) -> bool:
    return not all(map(_is_bare, window_ends(text.partition("=")[0].strip()) or ()))


def _length_in_minutes(text: str) -> float | None:
    try:
        return span if (span := span_minutes(text)) is not None else clock_minutes(text, "", "")
    except ParseError:
        return None


def _time(text: str, scale: Scale, minutes_of: Callable[[str], float | None]) -> float:
    if _is_bare(text):
        return float(text)
    if (minutes := minutes_of(text)) is None:
        raise ValueError(text)
    return float(minutes / scale.minutes)
