"""Where a stop that is left out could go, and what that would break."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from solver.model.checking.costs import route_cost
from solver.model.checking.faults import Fault, route_faults
from solver.model.checking.timetable import Call, schedule
from solver.model.definition.problem import Problem

Tours = Mapping[int, tuple[list[int], list[Call]]]  # by vehicle number, its route and its calls
_MOST_TRIED = 10  # places, of those that look best


class Opening(NamedTuple):
    stop: int  # the first that is put in, as a shipment has two
    number: int  # of the vehicle
    route: list[int]  # with the stop
    faults: list[Fault]  # that are new, or worse
    cost: float  # that it adds


def cheapest_opening(problem: Problem, stop: int, tours: Tours) -> Opening | None:
    """Of those that break the fewest rules, and by the least. None if no vehicle can go on."""
    commitments, roster = problem.commitments, problem.roster
    if commitments and stop in commitments.barred:
        return None
    has_spare = len(tours) < (problem.vehicles or math.inf)
    spare: Tours = {number: ([], []) for number in roster.spare(tours) if has_spare}
    driver = commitments and commitments.drivers.get(stop)  # on which its goods are
    ends = set(problem.ends_of(stop))
    driver = driver or next((n for n, (route, _) in tours.items() if ends & set(route)), None)
    tours = {n: own for n, own in {**tours, **spare}.items() if not driver or n == driver}
    places = sorted(place for n in tours for place in _places(problem, stop, n, *tours[n]))
    tried = (_tried(problem, n, route, *tours[n]) for _, n, route in places[:_MOST_TRIED])
    return min(tried, key=_harm, default=None)


def _harm(opening: Opening) -> tuple[float, ...]:
    """To be late is the least harm, as a planner can ask a customer to accept that."""
    others = sum(rule != "time_window" for rule, *_ in opening.faults)
    return others, len(opening.faults), sum(fault[2] for fault in opening.faults), opening.cost


def _places(
    problem: Problem, stop: int, number: int, route: list[int], calls: list[Call]
) -> Iterator[tuple[tuple[float, ...], int, list[int]]]:
    """The two that look best on that vehicle, each with an estimate of its harm."""
    vehicle, served = problem.roster.vehicle(number), set(route)
    ends, past = [end for end in problem.ends_of(stop) if end not in served], vehicle.past
    if past and past.is_closed:
        return
    visits = [call for call in calls if not call.pause and call.activity not in ("start", "end")]
    origins = [ends[0] if vehicle.start is None else vehicle.start, *route]
    goals = [*route, ends[-1] if vehicle.end is None else vehicle.end]
    there, onward = problem.legs(origins, ends[0], vehicle), problem.legs(ends[-1], goals, vehicle)
    leaving = np.array([vehicle.ready, *(call.departure for call in visits)])
    start = np.maximum(leaving.clip(past.free if past else 0) + there[1], problem.ready[ends[0]])
    latest = [min(vehicle.due, problem.due[vehicle.end or 0])]
    for call, after in zip(
        visits[::-1], [calls[-1], *visits[:0:-1]] if visits else (), strict=True
    ):
        until_next = after.arrival - call.start
        latest.append(
            min(problem.due[call.stop] + problem.max_late[call.stop], latest[-1] - until_next)
        )
    with np.errstate(invalid="ignore"):  # a forbidden leg
        arrival = start + problem.service[ends].sum() + onward[1]
        late = np.fmax(start - problem.due[ends[0]], 0) + np.fmax(arrival - latest[::-1], 0)
        detour = there[0] + onward[0] - problem.legs(origins, goals, vehicle)[0]
    loads = np.max([call.loads for call in calls], axis=0) if calls else 0.0
    is_full = (loads + problem.deliveries[stop] + problem.pickups[stop] > vehicle.capacities).any()
    is_unfetched = (
        past and past.aboard is not None and problem.needs_goods[stop] and stop not in past.aboard
    )
    is_unfit = not problem.may_serve(vehicle)[stop]
    first = len(past.route) + (past.bound_for is not None) if past else 0
    pickup = problem.ends_of(stop)[0]
    first = max(first, route.index(pickup) + 1 if pickup in served else 0)
    for at in (np.lexsort((detour[first:], late[first:]))[:2] + first).tolist():
        broken = sum(map(bool, (is_full, is_unfetched)))
        yield (is_unfit, broken, late[at], detour[at]), number, [*route[:at], *ends, *route[at:]]
    if route and vehicle.reloads and (is_full or is_unfetched):
        yield (is_unfit, 0, 0, math.inf), number, [*route, vehicle.reloads[0], *ends]


def _tried(
    problem: Problem, number: int, route: list[int], old: list[int], calls: list[Call]
) -> Opening:
    vehicle = problem.roster.vehicle(number)
    before = {f[:2]: f[2] for f in route_faults(problem, vehicle, old, calls)} if old else {}
    faults = route_faults(problem, vehicle, route, new := schedule(problem, route, vehicle))
    worse = [fault for fault in faults if fault[2] > before.get(fault[:2], 0)]
    cost = route_cost(problem, vehicle, new) - (route_cost(problem, vehicle, calls) if old else 0)
    return Opening(
        next(own for own in route if own not in old and problem.is_customer(own)),
        number,
        route,
        worse,
        cost,
    )
