"""The vehicles as they are for the rest of the day, with what is left of their limits."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from solver.errors import InputError
from solver.fields.records import ROUTE_LIMITS
from solver.model.checking.faults import faults_ahead
from solver.model.checking.scheduler import is_overloaded
from solver.model.checking.timetable import calls_so_far, loads_along, schedule, spent_after
from solver.model.definition.commitments import Commitments, HeadStart, Past
from solver.model.definition.problem import Problem
from solver.model.definition.roster import why_off_duty
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.travel import Floats

_NEXT_TO_NOTHING = 1e-12  # a limit must be above 0


class Remainder(NamedTuple):
    """A kind of its own, in the whole day's numbers."""

    kind: Vehicle
    numbers: list[int]  # of the vehicles that it stands for
    load: Floats  # aboard as it goes on
    aboard: frozenset[int] = frozenset()  # stops whose goods are a part of that
    head_start: HeadStart | None = None  # if it is under way
    place: int = 0  # where it then is


def remaining_fleet(problem: Problem, commitments: Commitments) -> list[Remainder]:
    """Without those that can serve no more."""
    roster, planned, pasts = problem.roster, commitments.routes, problem.pasts
    promised = {*commitments.drivers.values(), *(n for n in pasts if pasts[n].timings)}
    own = promised | commitments.full | {n for n in pasts if pasts[n].is_closed}
    if (spare := (problem.vehicles or math.inf) - len(promised)) < 0:
        cause = f"{len(promised)} vehicles are under way or have stops to keep"
        raise InputError(f"{problem.name}: {cause}, but --vehicles is {problem.vehicles}")
    found = [_remainder(problem, [n], planned.get(n, [])) for n in sorted(own)]
    for kind in range(len(roster.kinds)):
        free = sorted(set(roster.numbers_of(kind)) - own, key=lambda n: (n not in planned, n))
        if free := free[: int(min(spare, problem.customers))]:
            found.append(_remainder(problem, free, []))
    return list(filter(None, found))


def _remainder(problem: Problem, numbers: list[int], route: list[int]) -> Remainder | None:
    vehicle = problem.roster.vehicle(numbers[0])
    kind, past = replace(vehicle, name=str(numbers[0]), count=len(numbers), skills=()), vehicle.past
    if not past:
        return Remainder(kind, numbers, np.array(loads_along(problem, [], vehicle)[0]))
    if past.is_closed:
        return None
    load = np.array(loads_along(problem, past.route, vehicle)[-1])
    if any(map(is_overloaded, load, vehicle.capacities)):
        carried, name = problem.units.load(load), problem.roster.name(numbers[0])
        raise InputError(
            f"{problem.name}: by that plan vehicle {name} now carries {carried}, which is over its "
            "capacity; if an order has grown since it left, list the addition as a new order"
        )
    kind = replace(kind, breaks=past.breaks)
    if past.timings:
        return _under_way(problem, vehicle, past, Remainder(kind, numbers, load), route)
    kind = replace(kind, ready=past.free, starts_on_road=past.aboard is not None)
    return Remainder(kind, numbers, load, past.aboard or frozenset())


def _under_way(
    problem: Problem, vehicle: Vehicle, past: Past, whole: Remainder, route: list[int]
) -> Remainder | None:
    """None if it breaks a rule whether it goes on as planned or goes home."""
    calls = calls_so_far(problem, vehicle, past)
    there, stops = calls[-1], sum(map(problem.is_customer, past.route))
    elapsed, reloads = past.free - calls[0].arrival, len(past.route) - stops
    due = min(vehicle.due, calls[0].arrival + vehicle.max_duration)
    way_home = [*past.route, *[there.stop] * (past.bound_for not in (None, vehicle.end))]
    faults = (
        any(faults_ahead(problem, vehicle, own, schedule(problem, own, vehicle)))
        for own in (way_home, route)
    )
    if past.free >= due or all(faults):
        return None
    spent = {"travelled": there.travelled, "driven": there.driven}
    # The limit on its duration has become a part of `due`.
    left: dict[str, Any] = {"max_duration": math.inf} | {
        limit.name: max(getattr(vehicle, limit.name) - spent[limit.bounds], _NEXT_TO_NOTHING)
        for limit in ROUTE_LIMITS
        if limit.bounds in spent
    }
    kind = replace(
        whole.kind,
        start=None,
        starts_on_road=True,
        ready=past.free,
        due=due,
        latest_start=math.inf,
        **left,
        overtime_after=max(vehicle.overtime_after - elapsed, _NEXT_TO_NOTHING),
        max_stops=vehicle.max_stops and max(vehicle.max_stops - stops - past.unlisted.stops, 0) + 1,
        max_trips=vehicle.max_trips and max(vehicle.max_trips - reloads, 1),
    )
    if why_off_duty(kind, problem, past.free):
        return None
    head_start = HeadStart(elapsed, stops - 1, spent_after(problem, vehicle, calls), past.bound_for)
    aboard = past.aboard if past.bound_for is None else None
    return Remainder(kind, whole.numbers, whole.load, aboard or frozenset(), head_start, there.stop)
