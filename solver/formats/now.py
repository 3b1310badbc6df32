"""The time of day that --now gives, on a problem's own clock."""

import math
import re
from datetime import datetime, time
from numbers import Real

from solver.errors import InputError
from solver.formats.cells.times import DAY, moment
from solver.model.definition.problem import Problem
from solver.text import ParseError, shown

Now = float | str | time | datetime


def read_now(given: Now, problem: Problem) -> float:
    """A number is in the problem's own unit. Beside clock times, 1030 could mean 10:30."""
    is_typed_number = isinstance(given, str) and re.fullmatch(r"\d{1,15}\.?\d*", given.strip())
    if isinstance(given, Real) or (is_typed_number and not problem.clock):
        if not math.isfinite(number := float(given)):  # type: ignore[arg-type]
            raise InputError(f"now must be a time, not {number}")
        return number
    try:
        found = moment(given.strip() if isinstance(given, str) else given, "--now", "the time")
    except (ParseError, AttributeError, TypeError):
        found = None
    if not found or found.minutes is None:
        raise InputError(f"--now must be a time of day such as 10:30, not {shown(str(given))}")
    if not (problem.clock or problem.request):
        raise InputError(
            f"--now {given}: {problem.name} has no clock times; give its depot or its vehicles "
            "hours, or give a number in its own unit of time"
        )
    unit, midnight = problem.units.minutes or 1.0, problem.units.midnight
    minutes, opening = found.minutes, problem.opening * unit
    closing = max(min(kind.due, problem.due[kind.end or 0]) for kind in problem.roster.kinds) * unit
    if found.date and midnight:
        days = ((day - midnight.date()).days for day in found.date if day)
        return minutes + DAY * min(days, key=lambda day: (day < 0, abs(day)))
    minutes += DAY * (opening // DAY)
    if opening + DAY < closing < math.inf:
        if found.minutes < DAY:
            raise InputError(
                f"--now {given}: the plan is for several days, so say which, as in "
                + (f"'{midnight:%Y-%m-%d} 10:30'" if midnight else "34:30 for the second")
            )
    elif minutes < opening and minutes + DAY <= closing < math.inf:  # in a night shift
        minutes += DAY
    return minutes / unit
