"""What keeps every kind of vehicle from a customer, in a problem with more than the plain rules.

Each kind is tried on each customer, or shipment, alone. Where a detour by other stops could be
quicker or shorter than the direct leg, those that fail are tried again on the best ways that there
could be.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from solver.model.checking.timetable import RELATIVE_TOLERANCE
from solver.model.definition.problem import Problem
from solver.model.definition.vehicle import Vehicle
from solver.model.measures.travel import Floats
from solver.model.solution import Objective, pays_costs

# In the order of how far a vehicle gets. The furthest that any gets is the reason given.
OBSTACLES = {
    "vehicle": "no vehicle is both allowed there and has all its skills",
    "capacity": "load over capacity: no vehicle that may serve it can carry it",
    "window": "window out of reach: no vehicle that could carry it gets there in time",
    "return": "no vehicle that could serve it can then end its route in time",
    "limit": "it alone is over each fitting vehicle's limit on duration, driving or distance",
}
_NAMES = list(OBSTACLES)
_LARGEST_FOR_DETOURS = 2_000  # without a matrix, which has cost as much already

# From a depot to all stops, or back: distances and durations.
Ways = Callable[[Problem, Vehicle, int, bool], Floats]


def find_obstacles(problem: Problem) -> dict[int, str]:
    """By customer, for those that no plan can serve."""
    passed = _tests_passed(problem, _direct)
    has_matrix = problem.has_matrix or any(kind.has_matrices for kind in problem.fleet)
    may_gain = has_matrix or problem.rounding != "exact" or problem.leg_classes is not None
    if may_gain and np.isin(passed[problem.customer_numbers], range(2, len(_NAMES))).any():
        is_affordable = has_matrix or problem.stops <= _LARGEST_FOR_DETOURS
        passed = _tests_passed(problem, _by_detours if is_affordable else _free)
    stuck = (stop for stop in problem.customer_numbers.tolist() if passed[stop] < len(_NAMES))
    return {stop: _NAMES[passed[stop]] for stop in stuck}


def costs_alone(problem: Problem, objective: Objective) -> Floats:
    """By stop, the least that a feasible route to it alone would cost."""
    least = np.full(problem.stops, math.inf)
    for kind, out, back in _out_and_back(problem, _direct):
        cost, driving = out + _between_ends(problem, kind, _direct) + back
        if pays_costs(objective):
            work = _work(problem, kind)
            duration = driving + work + (0 if kind.start is None else problem.service[kind.start])
            with np.errstate(invalid="ignore"):  # a forbidden leg at no cost
                cost = kind.fixed_cost + kind.distance_cost * cost + kind.time_cost * duration
                cost += kind.driving_cost * driving + kind.service_cost * work
        passes = np.all(_tests(problem, kind, out, back, _direct), axis=0)
        np.minimum(least, cost, out=least, where=passes)
    return least


def _tests_passed(problem: Problem, ways: Ways) -> NDArray[np.intp]:
    furthest = np.zeros(problem.stops, np.intp)
    for legs in _out_and_back(problem, ways):
        passed = np.logical_and.accumulate(_tests(problem, *legs, ways))
        furthest = np.maximum(furthest, passed.sum(axis=0))
    return furthest


def _out_and_back(problem: Problem, ways: Ways) -> Iterator[tuple[Vehicle, Floats, Floats]]:
    """Each kind, with its ways out to each stop's first end, and back from its last."""
    known, (first, last) = {}, _ends(problem)
    for kind in problem.roster.kinds:
        travel = id(kind.distance), id(kind.duration), kind.speed_factor, kind.traffic
        stays, legs = (tuple(kind.service.items()), kind.reloads, kind.reload_time), []
        for depot, outward in ((kind.start, True), (kind.end, False)):
            if (key := (depot, outward, travel, stays)) not in known:
                known[key] = (_free if depot is None else ways)(problem, kind, depot or 0, outward)
            legs.append(known[key])
        yield kind, legs[0][:, first], legs[1][:, last]


def _tests(
    problem: Problem, kind: Vehicle, out: Floats, back: Floats, ways: Ways
) -> list[NDArray[np.bool_]]:
    """One for each of `OBSTACLES`, by stop."""

    def within(values: Floats, limits: Floats | float, origin: float = 0.0) -> NDArray[np.bool_]:
        margin = RELATIVE_TOLERANCE * (np.abs(limits) + abs(origin) + np.abs(values))
        return np.isfinite(values) & (values <= limits + margin)

    def start_at(ends: NDArray[np.intp], arrival: Floats) -> Floats:
        start = np.maximum(arrival, problem.ready[ends])
        for stop in np.flatnonzero(np.isin(ends, list(problem.windows))):
            windows = problem.allowed_windows(ends[stop])
            met = (ready for ready, due in windows if within(start[stop], due, problem.opening))
            start[stop] = max(start[stop], next(met, start[stop]))
        return start

    (first, last), between = _ends(problem), _between_ends(problem, kind, ways)
    service = problem.service_by(kind)
    release = np.maximum(problem.release[first], problem.release[last])
    loading = 0.0 if kind.start is None else problem.service[kind.start]
    loads_elsewhere = bool(set(kind.reloads) - {kind.start})
    leaving = np.maximum(kind.ready, np.where(loads_elsewhere, -math.inf, release))
    is_open = within(leaving, math.inf if kind.start is None else problem.due[kind.start])
    arrival = partial(_arrival, problem, kind)
    opening = start_at(first, np.maximum(arrival(leaving + loading, out[1]), release))
    start = start_at(last, arrival(opening + (first != last) * service[first], between[1]))
    closing = min(kind.due, math.inf if kind.end is None else problem.due[kind.end])
    distance, driving = out + between + back
    duration = loading + driving + _work(problem, kind)
    aboard = np.maximum(problem.deliveries, problem.pickups + problem.shipped.clip(min=0))
    fits = within(np.maximum(aboard[first], aboard[last]), np.array(kind.capacities))
    deadlines = problem.due + problem.max_late
    is_on_time = within(opening, deadlines[first], problem.opening)
    return [
        problem.may_serve(kind),
        np.asarray(fits.all(axis=1)),
        is_open & is_on_time & within(start, deadlines[last], problem.opening),
        within(arrival(start + service[last], back[1]), closing, problem.opening),
        within(duration, kind.max_duration, start.max(where=np.isfinite(start), initial=0))
        & within(distance, kind.max_distance)
        & within(driving, kind.max_driving),
    ]


def _arrival(problem: Problem, kind: Vehicle, leaving: Floats, travel: Floats) -> Floats:
    """`travel` is at the best time of day. With classes of leg, a detour may beat any bound."""
    arrival = leaving + travel
    if not kind.traffic or problem.leg_classes is not None:
        return arrival
    top = 1.0 if problem.top_speeds is None else problem.top_speeds[0]
    is_leg = np.isfinite(arrival) & (travel > 0)
    arrival[is_leg] = kind.traffic.arrival(leaving[is_leg], top * travel[is_leg])
    return arrival


def _ends(problem: Problem) -> NDArray[np.intp]:
    """By stop, its shipment's pickup and its delivery, or itself twice."""
    ends = np.tile(np.arange(problem.stops), (2, 1))
    for each in problem.shipments:
        ends[:, [each.pickup, each.delivery]] = [[each.pickup], [each.delivery]]
    return ends


def _between_ends(problem: Problem, kind: Vehicle, ways: Ways) -> Floats:
    """A detour takes at least the shortest leg from the one, and the shortest to the other."""
    if ways is _free:
        return np.zeros((2, problem.stops))
    first, last = _ends(problem)
    legs = np.array(problem.legs(first, last, kind))
    for each in problem.shipments if ways is _by_detours else ():
        ends = [each.pickup, each.delivery]
        out, back = (
            np.delete(_direct(problem, kind, end, end == ends[0]), ends, 1) for end in ends
        )
        legs[:, ends] = np.minimum(legs[:, ends], (out.min(axis=1) + back.min(axis=1))[:, None])
    return legs


def _work(problem: Problem, kind: Vehicle) -> Floats:
    """By stop, the time in service and breaks on a route to it alone."""
    (first, last), service = _ends(problem), problem.service_by(kind)
    return service[first] + (first != last) * service[last] + kind.break_time


def _direct(problem: Problem, kind: Vehicle, depot: int, outward: bool) -> Floats:
    stops = np.arange(problem.stops)
    legs = problem.legs(depot, stops, kind) if outward else problem.legs(stops, depot, kind)
    return np.array(legs)


def _free(problem: Problem, _kind: Vehicle, _depot: int, _outward: bool) -> Floats:
    return np.zeros((2, problem.stops))


def _by_detours(problem: Problem, kind: Vehicle, depot: int, outward: bool) -> Floats:
    """Dijkstra's algorithm, for each of the two measures."""
    least, stops = _direct(problem, kind, depot, outward), np.arange(problem.stops)
    stays = problem.service_by(kind) * (kind.traffic is None)  # traffic must slow only the driving
    for measure, dwell in enumerate((np.zeros(problem.stops), stays)):
        done = np.isin(stops, list(set(problem.depots).difference(kind.reloads)))
        while not done.all():
            via = int(stops[~done][np.argmin(least[measure, ~done])])
            done[via] = True
            onward = _direct(problem, kind, via, outward)[measure]
            by_way_of = least[measure, via] + dwell[via] + onward
            np.minimum(least[measure], by_way_of, out=least[measure])
    return least
