"""The time of day that --now or a cell gives, on a problem's own clock."""

import math
import re
from datetime import datetime, time, timedelta
from numbers import Real

from solver.errors import InputError
from solver.formats.cells.times import DAY, moment
from solver.formats.vocabulary import WEEKDAYS_OF, squashed
from solver.model.definition.problem import Problem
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
    unit, midnight = problem.units.minutes or 1.0, problem.units.midnight
    if found.date and midnight:
        days = ((each - midnight.date()).days for each in found.date if each)
        day = min(days, key=lambda each: (each < 0, abs(each)))
    if day is not None:
        return (found.minutes + DAY * day) / unit
    if (minutes := _within_plan(found.minutes, problem)) is None:
        first = f"'{midnight:%Y-%m-%d} 10:30'" if midnight else "34:30 for the second"
        example = f"'{problem.units.days[0]} 10:30'" if problem.units.days else first
        raise InputError(
            f"{what} {given}: the plan is for several days, so say which, as in {example}"
        )
    return minutes / unit


def _without_weekday(text: str, problem: Problem, day: int | None) -> tuple[str, int | None]:
    """Of "Tue 10:30", if the plan has one Tuesday."""
    word, _, rest = text.partition(" ")
    named = WEEKDAYS_OF.get(squashed(word))
    days = [
        at for at, name in enumerate(problem.units.days) if WEEKDAYS_OF[name[:3].lower()] == named
    ]
    return (rest, days[0]) if len(days) == 1 else (text, day)


def _within_plan(minutes: float, problem: Problem) -> float | None:
    """None if that time of day comes on several of its days."""
    unit = problem.units.minutes or 1.0
    opening = problem.opening * unit
    closing = max(min(kind.due, problem.due[kind.end or 0]) for kind in problem.roster.kinds) * unit
    if opening + DAY < closing < math.inf and minutes < DAY:
        return None
    minutes += DAY * (opening // DAY)
    is_after_midnight = (
        minutes < opening and minutes + DAY <= closing < math.inf
    )  # in a night shift
    return minutes + DAY * is_after_midnight
