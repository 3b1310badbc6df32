"""What keeps every kind of vehicle from a customer, in a problem with more than the plain rules.

Each kind is tried on each customer alone. Where a detour by other stops could be quicker or shorter
than the direct leg, those that fail are tried again on the best ways that there could be.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from solver.model.problem import Problem
from solver.model.solution import Objective
from solver.model.timetable import RELATIVE_TOLERANCE
from solver.model.travel import Floats
from solver.model.vehicle import Vehicle

# In the order of how far a vehicle gets. The furthest that any gets is the reason given.
OBSTACLES = {
    "vehicle": "no vehicle is both allowed there and has all its skills",
    "capacity": "load over capacity: no vehicle that may serve it can carry it",
    "window": "window out of reach: no vehicle that could carry it gets there in time",
    "return": "no vehicle that could serve it can then end its route in time",
    "limit": "it alone is over each fitting vehicle's limit on duration or distance",
}
_NAMES = list(OBSTACLES)
_LARGEST_FOR_DETOURS = 2_000  # without a matrix, which has cost as much already

# From a depot to all stops, or back: distances and durations.
Ways = Callable[[Problem, Vehicle, int, bool], Floats]


def find_obstacles(problem: Problem) -> dict[int, str]:
    """By customer, for those that no plan can serve."""
    progress = _progress(problem, _direct)
    has_matrix = problem.distance is not None or problem.duration is not None
    has_matrix |= any(kind.has_matrices for kind in problem.fleet)
    may_gain = has_matrix or problem.rounding != "exact"
    if may_gain and np.isin(progress[problem.customer_numbers], range(2, len(_NAMES))).any():
        is_affordable = has_matrix or problem.stops <= _LARGEST_FOR_DETOURS
        progress = _progress(problem, _by_detours if is_affordable else _free)
    stuck = (stop for stop in problem.customer_numbers.tolist() if progress[stop] < len(_NAMES))
    return {stop: _NAMES[progress[stop]] for stop in stuck}


def costs_alone(problem: Problem, objective: Objective) -> Floats:
    """By stop, the least that a feasible route to it alone would cost."""
    least = np.full(problem.stops, math.inf)
    for kind, out, back in _trips(problem, _direct):
        cost, duration = out + back
        if objective == "cost":
            duration += problem.service + (0 if kind.start is None else problem.service[kind.start])
            with np.errstate(invalid="ignore"):  # a forbidden leg at no cost
                cost = kind.fixed_cost + kind.distance_cost * cost + kind.time_cost * duration
        np.minimum(least, cost, out=least, where=np.all(_tests(problem, kind, out, back), axis=0))
    return least


def _progress(problem: Problem, ways: Ways) -> NDArray[np.intp]:
    furthest = np.zeros(problem.stops, np.intp)
    for trips in _trips(problem, ways):
        passed = np.logical_and.accumulate(_tests(problem, *trips))
        furthest = np.maximum(furthest, passed.sum(axis=0))
    return furthest


def _trips(problem: Problem, ways: Ways) -> Iterator[tuple[Vehicle, Floats, Floats]]:
    """Each kind, with its ways out and back."""
    known = {}
    for kind in problem.roster.kinds:
        trips = []
        for depot, outward in ((kind.start, True), (kind.end, False)):
            key = depot, outward, id(kind.distance), id(kind.duration), kind.speed_factor
            if key not in known:
                known[key] = (_free if depot is None else ways)(problem, kind, depot or 0, outward)
            trips.append(known[key])
        yield kind, trips[0], trips[1]


def _tests(problem: Problem, kind: Vehicle, out: Floats, back: Floats) -> list[NDArray[np.bool_]]:
    """One for each of `OBSTACLES`, by stop."""

    def within(values: Floats, limits: Floats | float, origin: float = 0.0) -> NDArray[np.bool_]:
        margin = RELATIVE_TOLERANCE * (np.abs(limits) + abs(origin) + np.abs(values))
        return np.isfinite(values) & (values <= limits + margin)

    loading = 0.0 if kind.start is None else problem.service[kind.start]
    leaving = np.maximum(kind.ready, problem.release)
    start = np.maximum(leaving + loading + out[1], problem.ready)
    is_open = within(leaving, math.inf if kind.start is None else problem.due[kind.start])
    for stop, windows in problem.windows.items():
        met = (ready for ready, due in windows if within(start[stop], due, problem.opening))
        start[stop] = max(start[stop], next(met, start[stop]))
    closing = min(kind.due, math.inf if kind.end is None else problem.due[kind.end])
    duration = loading + out[1] + problem.service + back[1]
    fits = within(np.maximum(problem.deliveries, problem.pickups), np.array(kind.capacities))
    return [
        problem.may_serve(kind),
        np.asarray(fits.all(axis=1)),
        is_open & within(start, problem.due, problem.opening),
        within(start + problem.service + back[1], closing, problem.opening),
        within(duration, kind.max_duration, start.max(where=np.isfinite(start), initial=0))
        & within(out[0] + back[0], kind.max_distance),
    ]


def _direct(problem: Problem, kind: Vehicle, depot: int, outward: bool) -> Floats:
    stops = np.arange(problem.stops)
    legs = problem.legs(depot, stops, kind) if outward else problem.legs(stops, depot, kind)
    return np.array(legs)


def _free(problem: Problem, _kind: Vehicle, _depot: int, _outward: bool) -> Floats:
    return np.zeros((2, problem.stops))


def _by_detours(problem: Problem, kind: Vehicle, depot: int, outward: bool) -> Floats:
    """Dijkstra's algorithm, for each of the two measures."""
    least, stops = _direct(problem, kind, depot, outward), np.arange(problem.stops)
    for measure, stays in enumerate((np.zeros(problem.stops), problem.service)):
        done = np.isin(stops, problem.depots)
        while not done.all():
            via = int(stops[~done][np.argmin(least[measure, ~done])])
            done[via] = True
            onward = _direct(problem, kind, via, outward)[measure]
            np.minimum(
                least[measure], least[measure, via] + stays[via] + onward, out=least[measure]
            )
    return least
