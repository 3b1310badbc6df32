"""The proven optimum of a tiny problem, by dynamic programming over sets of customers.

A set is a number whose bit c - 1 stands for customer c.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.model.checking.scheduler import MOST_TOLERATED
from solver.model.checking.timetable import RELATIVE_TOLERANCE
from solver.model.definition.problem import Problem
from solver.model.solution import Objective, Routes, rank

MOST_CUSTOMERS = 10
_TOLERANCE = RELATIVE_TOLERANCE / 2  # so that the checker passes whatever passes here


class _Path(NamedTuple):
    """From the depot, on time so far."""

    distance: float
    departure: float
    stops: tuple[int, ...]


def optimal_routes(problem: Problem, objective: Objective) -> Routes:
    """Serves as many as can be served, and is then best by the objective."""
    shortest = _shortest_routes(problem)
    everyone = np.arange(1 << problem.customers)
    # For each number of vehicles and set: the least distance, and the set of the last route.
    distances, last_routes = [np.where(everyone == 0, 0.0, np.inf)], [everyone]
    for _ in range(min(problem.vehicles or problem.customers, problem.customers)):
        least, last = np.full(len(everyone), np.inf), np.zeros_like(everyone)
        for group, path in shortest.items():
            # Routes are added by falling lowest customer, so that each plan is built once.
            others = everyone[everyone & (group | (group - 1)) == 0]
            totals = distances[-1][others] + path.distance
            better = totals < least[others | group]
            least[others[better] | group], last[others[better] | group] = totals[better], group
        distances.append(least)
        last_routes.append(last)

    *_, vehicles, served = min(
        (rank(objective, problem.customers - group.bit_count(), vehicles, total), vehicles, group)
        for vehicles, totals in enumerate(distances)
        for group, total in enumerate(totals.tolist())
        if total < math.inf
    )
    routes = []
    for last in last_routes[vehicles:0:-1]:
        routes.append(list(shortest[int(last[served])].stops[1:]))
        served ^= int(last[served])
    return routes


def _shortest_routes(problem: Problem) -> dict[int, _Path]:
    """For each set that one vehicle can serve (Held and Karp, 1962, with time windows)."""
    distance, duration = (matrix.tolist() for matrix in problem.matrices())
    ready, service, demand = (a.tolist() for a in (problem.ready, problem.service, problem.demand))
    leeway = np.minimum(_TOLERANCE * np.abs(problem.due - ready[0]), MOST_TOLERATED / 2)
    due = (problem.due + leeway).tolist()
    is_timed = min(due) < math.inf
    customers = range(1, problem.customers + 1)
    paths = {0: [_Path(0.0, ready[0] + service[0], (0,))]}
    shortest: dict[int, _Path] = {}
    for group in range(1, 1 << problem.customers):
        members = [customer for customer in customers if group >> customer - 1 & 1]
        if sum(demand[member] for member in members) > problem.capacity * (1 + _TOLERANCE):
            continue
        paths[group] = []
        for last in members:
            extended = []
            for length, departure, stops in paths[group ^ 1 << last - 1]:
                start = max(departure + duration[stops[-1]][last], ready[last])
                if start <= due[last] and start < math.inf:
                    leaving = start + service[last] if is_timed else 0.0
                    extended.append((length + distance[stops[-1]][last], leaving, stops))
            earliest = math.inf  # a longer path is worth keeping only if it is also earlier
            for length, leaving, stops in sorted(extended):
                if leaving < earliest:
                    paths[group].append(_Path(length, earliest := leaving, (*stops, last)))
        returns = (
            _Path(length + distance[stops[-1]][0], departure + duration[stops[-1]][0], stops)
            for length, departure, stops in paths[group]
        )
        if on_time := [p for p in returns if p.departure <= due[0] and p.distance < math.inf]:
            shortest[group] = min(on_time)
    return shortest
