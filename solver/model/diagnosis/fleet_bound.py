"""A number of vehicles below which no plan serves everyone who can be served."""

import math

import numpy as np
from numpy.typing import NDArray

from solver.model.definition.problem import Problem
from solver.model.diagnosis.reachability import Reach, direct_is_quickest, is_later
from solver.model.measures.travel import Floats

_CLIQUE_CANDIDATES = 600
_CLIQUE_STARTS = 30
_LARGEST_FOR_DETOURS = 450  # all shortest paths take cubic time
_LARGEST_FOR_LEGS = 1_500
_MARGIN = 1 - 1e-8  # keeps rounding from pushing a whole quotient up to the next number

StopNumbers = NDArray[np.intp]


def fleet_lower_bound(problem: Problem, reach: Reach) -> int:
    customers = reach.possible
    if not len(customers):
        return 0
    if not problem.is_plain:
        return _by_largest_vehicles(problem, customers)
    by_load = math.ceil(problem.demand[customers].sum() / problem.capacity * _MARGIN)
    by_time = _by_total_time(problem, customers)
    return max(1, by_load, by_time, _by_clique(problem, reach, customers))


def _by_largest_vehicles(problem: Problem, customers: StopNumbers) -> int:
    """Those that must be served need so many of the roomiest, in each dimension and in stops."""
    roster = problem.roster
    required = [stop for stop in customers.tolist() if problem.prize[stop] == math.inf]
    single = [stop for stop in required if len(problem.group_of(problem.ends_of(stop)[0])) == 1]
    loads = np.maximum(problem.deliveries[single].sum(0), problem.pickups[single].sum(0))
    carried = [[each and each * kind.trips for each in kind.capacities] for kind in roster.kinds]
    room = np.column_stack([carried, [kind.max_stops or math.inf for kind in roster.kinds]])
    counts = np.minimum(roster.counts, len(customers))
    bound = int(bool(required))
    for total, sizes in zip([*loads, len(single)], room.T, strict=True):
        held = np.cumsum(np.sort(np.repeat(sizes, counts))[::-1])
        needed = int(np.searchsorted(held, total * _MARGIN)) + 1 if total else 0
        bound = max(bound, needed)
    return bound


def _by_total_time(problem: Problem, customers: StopNumbers) -> int:
    """Each customer takes its service and its shortest way in; each vehicle, a way home."""
    work = problem.service[customers].sum()
    if problem.customers <= _LARGEST_FOR_LEGS:
        origins = np.append(0, customers)[:, None]
        times = np.where(origins == customers, np.inf, problem.legs(origins, customers)[1])
        work += times.min(axis=0).sum()
    home = problem.legs(customers, 0)[1].min()
    day = problem.due[0] - problem.ready[0] - problem.service[0] - home
    return math.ceil(work / day * _MARGIN) if day > 0 and math.isfinite(work) else 0


def _by_clique(problem: Problem, reach: Reach, customers: StopNumbers) -> int:
    """The size of a set of customers of which no two can share a route, found greedily."""
    width = (reach.latest - reach.earliest)[customers]
    customers = customers[np.argsort(width, kind="stable")[:_CLIQUE_CANDIDATES]]
    leaving = (reach.earliest + problem.service)[customers]
    arrival = leaving[:, None] + _quickest_times(problem, customers)
    cannot_precede = is_later(problem, arrival, reach.latest[customers]) | np.isinf(arrival)
    demand = problem.demand[customers]
    conflict = cannot_precede & cannot_precede.T
    conflict |= (demand[:, None] + demand) * _MARGIN > problem.capacity
    np.fill_diagonal(conflict, False)
    largest = 0
    for first in np.argsort(-conflict.sum(axis=1), kind="stable")[:_CLIQUE_STARTS]:
        size, candidates = 1, conflict[first].copy()
        degree = conflict[candidates].sum(axis=0)
        while candidates.any():
            chosen = np.argmax(np.where(candidates, degree, -1))
            degree -= conflict[candidates & ~conflict[chosen]].sum(axis=0)
            candidates &= conflict[chosen]
            size += 1
        largest = max(largest, size)
    return largest


def _quickest_times(problem: Problem, customers: StopNumbers) -> Floats:
    """At most the time from leaving one customer to reaching another, by way of any others."""
    direct = problem.legs(customers[:, None], customers)[1]
    if direct_is_quickest(problem):
        return direct
    if problem.customers > _LARGEST_FOR_DETOURS:
        return np.minimum(direct, problem.service[1:].min())
    times = problem.matrices()[1].copy()
    for via in range(1, len(times)):
        np.minimum(times, times[:, via, None] + problem.service[via] + times[via], out=times)
    return times[np.ix_(customers, customers)]
