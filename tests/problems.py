"""Random problems, and their optima by brute force."""

import math
from functools import cache
from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import strategies as st

import islands
from solver.model.checking.checker import check
from solver.model.definition.problem import Problem

KINDS = ("plane", "globe", "asymmetric", "non-metric", "gappy")


def random_problem(seed, customers, kind="plane", rounding="exact", vehicles=None, unit=1.0):
    random, stops = np.random.default_rng(seed), customers + 1
    points = random.integers(0, 40, (stops, 2)).astype(float)
    straight = np.hypot(*(points[:, None] - points).transpose(2, 0, 1))
    travel = {"coordinates": points * unit}
    if kind == "globe":
        travel = {"coordinates": 50 + points / 150, "geographic": True, "speed": 0.8 / unit}
    elif kind == "asymmetric":
        travel = {
            "distance": straight * random.uniform(1, 1.5, straight.shape) * unit,
            "duration": straight * random.uniform(0.7, 1.3, straight.shape) * unit,
        }
    elif kind != "plane":
        legs = random.choice([1, 3, 10, 30, 70], straight.shape) * random.uniform(
            1, 2, straight.shape
        )
        legs[random.random(legs.shape) < (0.3 if kind == "gappy" else 0)] = math.inf
        travel = {"distance": legs * unit}
    ready = random.integers(0, 110, stops) * (random.random(stops) < 0.8)
    due = ready + random.choice([10, 40, 200], stops)
    demand = random.integers(0, 10, stops) / 10
    ready[0], due[0], demand[0] = 0, 190, 0
    return Problem(
        **travel,
        demand=demand,
        ready=ready * unit,
        due=due * unit,
        service=random.choice([0, 5]) * unit,
        capacity=random.choice([0.8, 1.5, 5]),
        rounding=rounding,
        vehicles=vehicles,
    )


def sparse_problem(seed, customers, other_legs, timed):
    """Most legs are forbidden, but those of some plan that serves everyone are not."""
    random, stops = np.random.default_rng(seed), customers + 1
    routes = np.array_split(random.permutation(customers) + 1, random.integers(1, 2 + stops // 8))
    legs, demand = (
        random.uniform(1, 100, (stops, stops)),
        np.r_[0, random.integers(1, 9, customers)],
    )
    allowed, arrival = random.random(legs.shape) < other_legs, np.zeros(stops)
    for route in routes:
        allowed[np.r_[0, route], np.r_[route, 0]] = True
        arrival[route] = np.cumsum(legs[np.r_[0, route[:-1]], route])
    early, late = random.uniform(0, 200, (2, stops)) if timed else (math.inf, math.inf)
    return Problem(
        distance=np.where(allowed, legs, math.inf),
        demand=demand,
        capacity=1.2 * max(demand[route].sum() for route in routes),
        ready=np.maximum(arrival - early, 0),
        due=np.r_[math.inf, (arrival + late)[1:]],
    )


def exact_fill_problem(seed, vehicles, loads_each, capacity):
    random = np.random.default_rng(seed)
    cuts = (random.choice(capacity - 1, loads_each - 1, replace=False) + 1 for _ in range(vehicles))
    loads = np.concatenate([np.diff([0, *sorted(each), capacity]) for each in cuts])
    points = random.uniform(0, 100, (len(loads) + 1, 2))
    return Problem(coordinates=points, demand=[0, *random.permutation(loads)], capacity=capacity)


def problems(least=1, most=25, *, limited=True):
    return st.builds(
        random_problem,
        seed=st.integers(0, 10**6),
        customers=st.integers(least, most),
        kind=st.sampled_from(KINDS),
        rounding=st.sampled_from(["exact", "dimacs", "nearest"]),
        vehicles=st.sampled_from([None, None, 1, 2, 4]) if limited else st.none(),
    )


def shortest_routes(problem):
    """For each set of customers that one vehicle can serve, the least distance."""
    everyone = range(1, problem.customers + 1)
    shortest = {}
    for size in everyone:
        for group in combinations(everyone, size):
            if problem.demand[list(group)].sum() <= problem.capacity + 1e-6:
                verdicts = (check(problem, [order], everyone) for order in permutations(group))
                if distances := [verdict.distance for verdict in verdicts if verdict.feasible]:
                    shortest[frozenset(group)] = min(distances)
    return shortest


def optimum(problem, objective):
    """The best (unserved, vehicles, distance); vehicles are 0 for the distance objective."""
    routes, counted = shortest_routes(problem), objective == "fleet"

    @cache
    def best(waiting, vehicles):
        if not waiting or not vehicles:
            return len(waiting), 0, 0.0
        first = min(waiting)
        skipped = best(waiting - {first}, vehicles)
        options = [(skipped[0] + 1, *skipped[1:])]
        for group, distance in routes.items():
            if first in group and group <= waiting:
                rest = best(waiting - group, vehicles - 1)
                options.append((rest[0], rest[1] + counted, rest[2] + distance))
        return min(options)

    return best(frozenset(range(1, problem.customers + 1)), problem.vehicles or problem.customers)


def solved_to(rank, problem, **options):
    """A short search, and one of the usual length only if that hasn't reached `rank`."""
    for generations in (10, 200):
        result = islands.solve(problem, generations=generations, **options)
        if result.solution.rank(result.objective) == pytest.approx(rank):
            break
    return result
