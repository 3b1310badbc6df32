"""The times that a saved plan records, from which its past is known when it is changed.

Stops go by their ids and vehicles by their names, so a record outlasts edits to the routes.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from solver.errors import InputError
from solver.model.checking.timetable import Call, calls_so_far
from solver.model.definition.problem import Problem
from solver.model.measures.clock import DAY
from solver.model.measures.units import Units

_KILOMETRES_IN_A_DEGREE = 111.0
_SAME_PLACE = 0.15  # km, which a phone's position or a yard may be off


class RecordedCall(NamedTuple):
    stop: str | None  # None is a break
    arrival: float
    start: float
    departure: float
    loads: Sequence[float] = ()  # as it leaves, if they are known
    spent: Sequence[float] = ()  # distance and driving so far, likewise


class Order(NamedTuple):
    """What tells a stop from others of its name, and keeps it on record if its row is deleted."""

    position: tuple[float, ...] = ()
    opens: float = 0.0  # on whichever day
    delivered: tuple[float, ...] = ()
    collected: tuple[float, ...] = ()
    reference: str = ""  # its order number, if that isn't its id
    delivery: str = ""  # the id of that, if it is a shipment's pickup
    is_deleted: bool = False  # its row was, before the plan was made

    def is_near(self, other: "Order", problem: Problem) -> bool:
        if not (self.position and other.position):
            return True
        kilometres = _KILOMETRES_IN_A_DEGREE if problem.geographic else problem.units.kilometres
        apart = math.dist(self.position, other.position)
        return apart * kilometres <= _SAME_PLACE if kilometres else not apart


def order_of(problem: Problem, stop: int) -> Order:
    source, ends = problem.source, problem.ends_of(stop)
    if problem.ids[stop] in source.restored:
        return Order._make(source.restored[problem.ids[stop]])._replace(is_deleted=True)
    position = () if problem.coordinates is None else problem.coordinates[stop].tolist()
    delivery = ends[-1] if ends[-1] != stop else None
    loads = problem.deliveries[stop], (problem.shipped if delivery else problem.pickups)[stop]
    delivered, collected = (tuple(own) if any(own) else () for own in map(np.ndarray.tolist, loads))
    reference = problem.notes[source.reference][stop] if source.reference in problem.notes else ""
    opens, mate = float(problem.ready[stop]) % DAY, problem.ids[delivery] if delivery else ""
    return Order(tuple(position), opens, delivered, collected, reference, mate)


class RecordedDay(NamedTuple):
    calls: Sequence[RecordedCall]
    aboard: Sequence[str] = ()  # stops whose goods the vehicle had when the plan was made
    failed: Sequence[str] = ()
    fixed: int = 0  # how many stops of its route were past then
    unlisted: int = 0  # and how many it had served that were no longer listed
    free: float = 0.0  # when it was to go on from there, unless it was bound for a depot
    waypoint: tuple[str, float] | None = None  # where it stood, if elsewhere, and since when
    broke_down: float = 0.0  # when, if it had


@dataclass(frozen=True)
class Recorded:
    days: Mapping[str, RecordedDay]
    now: float | None = None  # at which the plan was made, if that was during its day
    first_day: date | None = None  # from whose midnight times count
    precision: float = 0.0  # if the times are clock times as people read them, and so in minutes
    orders: Mapping[str, Order] = field(
        default_factory=dict
    )  # by id, of the stops that it serves or carries

    def on_clock_of(self, units: Units) -> "Recorded":
        """The lists' first day may have changed, and so the midnight from which times count."""
        clock, unit = units.clock, (units.minutes or 1.0) if self.precision else 1.0
        is_dated = self.first_day and clock.first_day
        shift = clock.later(0, clock.days_until(self.first_day or date.min)) if is_dated else 0.0
        if (unit, shift) == (1, 0):
            return self

        def moved(call: RecordedCall) -> RecordedCall:
            arrival, start, departure = (time / unit + shift for time in call[1:4])
            return call._replace(arrival=arrival, start=start, departure=departure)

        days = {}
        for name, day in self.days.items():
            waypoint = day.waypoint and (day.waypoint[0], day.waypoint[1] + shift)
            free, broke_down = (time and time + shift for time in (day.free, day.broke_down))
            day = day._replace(free=free, waypoint=waypoint, broke_down=broke_down)
            days[name] = day._replace(calls=list(map(moved, day.calls)))
        now = None if self.now is None else self.now + shift
        return Recorded(days, now, clock.first_day, self.precision / unit, self.orders)

    def renamed(self, stops: Mapping[str, str], vehicles: Mapping[str, str]) -> "Recorded":
        def day(old: RecordedDay) -> RecordedDay:
            calls = [c._replace(stop=c.stop and stops.get(c.stop, c.stop)) for c in old.calls]
            aboard, failed = ([stops.get(s, s) for s in own] for own in (old.aboard, old.failed))
            stood = old.waypoint and (stops.get(old.waypoint[0], old.waypoint[0]), old.waypoint[1])
            return old._replace(calls=calls, aboard=aboard, failed=failed, waypoint=stood)

        days = {vehicles.get(name, name): day(old) for name, old in self.days.items()}
        orders = {
            stops.get(name, name): order._replace(
                delivery=stops.get(order.delivery, order.delivery)
            )
            for name, order in self.orders.items()
        }
        return replace(self, days=days, orders=orders)

    def as_json(self) -> dict[str, Any]:
        days = {
            name: {key: value for key, value in day._asdict().items() if value}
            for name, day in self.days.items()
        }
        return {
            "now": self.now,
            "first_day": self.first_day and self.first_day.isoformat(),
            "vehicles": days,
            "orders": self.orders,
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
            counts, free = (
                (len(past.route), past.unlisted.stops),
                past.free * (past.bound_for is None),
            )
            waypoint = past.waypoint and (ids[past.waypoint.stop], past.waypoint.arrival)
            aboard += past.unlisted.aboard
            day = RecordedDay(day.calls, aboard, failed, *counts, free, waypoint, past.broke_down)
        days |= {problem.roster.name(number): day} if calls else {}
    stops = {call.stop for calls in schedules.values() for call in calls}
    stops.update(stop for past in problem.pasts.values() for stop in past.aboard or ())
    orders = {ids[stop]: order_of(problem, stop) for stop in sorted(stops - {*problem.depots})}
    now = commitments.now if commitments else None
    return Recorded(days, now, problem.units.clock.first_day, orders=orders)


def read_recorded(document: Any) -> Recorded:
    try:
        days = {name: _day(day) for name, day in document["vehicles"].items()}
        now, first_day = document["now"], document["first_day"]
        now = None if now is None else _number(now)
        orders = {name: _order(*own) for name, own in document.get("orders", {}).items()}
        return Recorded(days, now, first_day and date.fromisoformat(first_day), orders=orders)
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        raise InputError("its times are damaged; to do without them, delete them") from None


def _day(day: Any) -> RecordedDay:
    aboard, failed = (list(map(str, day.get(key, ()))) for key in ("aboard", "failed"))
    counts = int(day.get("fixed", 0)), int(day.get("unlisted", 0))
    stood = day.get("waypoint")
    where = _number(day.get("free", 0)), (str(stood[0]), _number(stood[1])) if stood else None
    return RecordedDay(
        [_call(*row) for row in day["calls"]],
        aboard,
        failed,
        *counts,
        *where,
        _number(day.get("broke_down", 0)),
    )


def _order(position: Any, opens: Any, delivered: Any, collected: Any, *rest: Any) -> Order:
    point, *loads = (tuple(map(_number, own)) for own in (position, delivered, collected))
    if len(point) not in (0, 2):
        raise ValueError(point)
    reference, delivery, is_deleted = rest
    return Order(
        point, _number(opens), loads[0], loads[1], str(reference), str(delivery), bool(is_deleted)
    )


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
