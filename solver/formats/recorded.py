"""The times that a saved plan records, from which its past is known when it is changed.

Stops go by their ids and vehicles by their names, so a record outlasts edits to the routes.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from solver.errors import InputError
from solver.model.checking.timetable import Call, calls_so_far
from solver.model.definition.problem import Problem


class RecordedCall(NamedTuple):
    stop: str | None  # None is a break
    arrival: float
    start: float
    departure: float
    loads: Sequence[float] = ()  # as it leaves, if they are known
    spent: Sequence[float] = ()  # distance and driving so far, likewise


class RecordedDay(NamedTuple):
    calls: Sequence[RecordedCall]
    aboard: Sequence[str] = ()  # stops whose goods the vehicle had when the plan was made
    failed: Sequence[str] = ()
    fixed: int = 0  # how many stops of its route were past then
    unlisted: int = 0  # and how many it had served that were no longer listed


@dataclass(frozen=True)
class Recorded:
    days: Mapping[str, RecordedDay]
    now: float | None = None  # at which the plan was made, if that was during its day
    first_day: date | None = None  # from whose midnight times count
    precision: float = 0.0  # in minutes, if the times are clock times as people read them

    def as_json(self) -> dict[str, Any]:
        days = {
            name: {key: value for key, value in day._asdict().items() if value}
            for name, day in self.days.items()
        }
        return {
            "now": self.now,
            "first_day": self.first_day and self.first_day.isoformat(),
            "vehicles": days,
        }


def record_of(problem: Problem, schedules: Mapping[int, Sequence[Call]]) -> Recorded:
    """`schedules` are by vehicle number. One that has no route may yet have goods aboard."""
    commitments, ids, days = problem.commitments, problem.ids, dict[str, RecordedDay]()
    for number in sorted({*schedules, *(commitments.routes if commitments else ())}):
        vehicle, calls = problem.roster.vehicle(number), schedules.get(number, [])
        if (past := vehicle.past) and past.timings and past.aboard and not calls:
            calls = calls_so_far(problem, vehicle, past)[:-1]
        day = RecordedDay([_recorded(None if c.pause else ids[c.stop], c) for c in calls])
        if past:
            aboard, failed = (
                [ids[s] for s in sorted(own or ())] for own in (past.aboard, past.failed)
            )
            day = RecordedDay(day.calls, aboard, failed, len(past.route), past.unlisted.stops)
        days |= {problem.roster.name(number): day} if calls else {}
    return Recorded(days, commitments.now if commitments else None, problem.units.clock.first_day)


def read_recorded(document: Any) -> Recorded:
    try:
        days = {name: _day(day) for name, day in document["vehicles"].items()}
        now, first_day = document["now"], document["first_day"]
        now = None if now is None else _number(now)
        return Recorded(days, now, date.fromisoformat(first_day) if first_day else None)
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        raise InputError("its times are damaged; to do without them, delete them") from None


def _day(day: Any) -> RecordedDay:
    aboard, failed = (list(map(str, day.get(key, ()))) for key in ("aboard", "failed"))
    counts = int(day.get("fixed", 0)), int(day.get("unlisted", 0))
    return RecordedDay([_call(*row) for row in day["calls"]], aboard, failed, *counts)


def _recorded(stop: str | None, call: Call) -> RecordedCall:
    loads, spent = (
        [round(x, 9) for x in own] for own in (call.loads, (call.travelled, call.driven))
    )
    return _call(stop, call.arrival, call.start, call.departure, loads, spent)


def _call(
    stop: Any, arrival: Any, start: Any, departure: Any, loads: Any, spent: Any
) -> RecordedCall:
    times = _number(arrival), _number(start), _number(departure)
    loads, spent = (list(map(_number, own)) for own in (loads, spent))
    return RecordedCall(None if stop is None else str(stop), *times, loads, spent)


def _number(value: Any) -> float:
    if not math.isfinite(value):
        raise ValueError(value)
    return float(value)
