"""The time of day that --now or a cell gives, on a problem's own clock."""

import math
import re
from datetime import datetime, time, timedelta
from numbers import Real

from solver.errors import InputError
from solver.formats.cells.times import moment
from solver.formats.vocabulary import WEEKDAYS_OF, squashed
from solver.model.definition.problem import Problem
from solver.model.measures.clock import DAY
from solver.text import ParseError, shown

Now = float | str | time | timedelta | datetime


def read_now(given: Now, problem: Problem, what: str = "--now", day: int | None = None) -> float:
    """A number is in the problem's own unit. Beside clock times, 1030 could mean 10:30.

    `day` is that of a time without a date, if it is known.
    """
    is_typed_number = isinstance(given, str) and re.fullmatch(r"\d{1,15}\.?\d*", given.strip())
    if isinstance(given, Real) or (is_typed_number and not problem.clock):
        if not math.isfinite(number := float(given)):  # type: ignore[arg-type]
            raise InputError(f"now must be a time, not {number}")
        return number
    if isinstance(given, str):
        given, day = _without_weekday(given.strip(), problem, day)
    try:
        found = moment(given, what, "the time")
    except (ParseError, AttributeError, TypeError):
        found = None
    if not found or found.minutes is None:
        raise InputError(f"{what} must be a time of day such as 10:30, not {shown(str(given))}")
    if not (problem.clock or problem.source.request):
        raise InputError(
            f"{what} {given}: {problem.name} has no clock times; give its depot or its vehicles "
            "hours, or give a number in its own unit of time"
        )
    unit, clock = problem.units.minutes or 1.0, problem.units.clock
    is_dated = clock.is_dated(problem.opening * unit)
    if found.date and is_dated:
        days = (clock.days_until(each) for each in found.date if each)
        day = min(days, key=lambda each: (each < 0, abs(each)))
    wall = _within_plan(found.minutes, problem) if day is None else found.minutes + DAY * day
    if wall is None:
        first = f"'{clock.first_day} 10:30'" if clock.first_day else "34:30 for the second"
        example = f"'{problem.units.days[0]} 10:30'" if problem.units.days else first
        raise InputError(
            f"{what} {given}: the plan is for several days, so say which, as in {example}"
        )
    if found.offset is not None and not (is_dated and (clock.zone or not clock.first_day)):
        raise InputError(
            f"{what} {given} names a time zone, but the plan's times have none; "
            "give the time that the plan's own clocks show"
        )
    return clock.elapsed(wall, found.offset) / unit


def _without_weekday(text: str, problem: Problem, day: int | None) -> tuple[str, int | None]:
    """Of "Tue 10:30", if the plan has one Tuesday."""
    word, _, rest = text.partition(" ")
    named = WEEKDAYS_OF.get(squashed(word))
    days = [
        at for at, name in enumerate(problem.units.days) if WEEKDAYS_OF[name[:3].lower()] == named
    ]
    return (rest, days[0]) if len(days) == 1 else (text, day)


def _within_plan(minutes: float, problem: Problem) -> float | None:
    """In wall minutes. None if that time of day comes on several of the plan's days."""
    closing = max(min(kind.due, problem.due[kind.end or 0]) for kind in problem.roster.kinds)
    opening, closing = problem.units.wall(problem.opening), problem.units.wall(closing)
    if opening + DAY < closing < math.inf and minutes < DAY:
        return None
    minutes += DAY * (opening // DAY)
    is_in_the_night = minutes < opening and minutes + DAY <= closing < math.inf
    return minutes + DAY * is_in_the_night
