"""From routes to a `Solution`, by way of the checker."""

import math
from collections.abc import Collection, Sequence
from itertools import count

from solver.model.checking.checker import Verdict, check
from solver.model.definition.balance import STOPS_WEIGHT, TIME_WEIGHT, evened
from solver.model.definition.commitments import KEPT_PRIORITY
from solver.model.definition.problem import Problem
from solver.model.solution import Routes, Solution


def accepted(
    problem: Problem, routes: Routes, vehicles: Sequence[int] = (), impossible: Collection[int] = ()
) -> Solution:
    """A group that is left out is unserved once: by its first member that is not `impossible`.

    Raises:
        ValueError: with the first rule that the routes break, other than leaving stops out.
    """
    verdict = check(problem, routes, _absent(problem, routes), vehicles)
    if not verdict.feasible:
        raise ValueError(verdict.violations[0].message)
    return as_judged(problem, routes, vehicles, verdict, impossible)


def as_judged(
    problem: Problem,
    routes: Routes,
    vehicles: Sequence[int],
    verdict: Verdict,
    impossible: Collection[int] = (),
) -> Solution:
    """Whatever the verdict on it is."""
    served, commitments = {stop for route in routes for stop in route}, problem.commitments
    drivers, barred = (commitments.drivers, commitments.barred) if commitments else ({}, {})
    unserved, skipped, lost = [], [], 0
    for stop in _absent(problem, routes):
        lead = problem.ends_of(stop)[0]
        group = problem.group_of(lead)
        stands_for_group = lead == min(group, key=lambda at: (at not in drivers, at in impossible))
        is_needed = (stands_for_group and served.isdisjoint(group)) or lead in served
        is_done = stop in barred and barred[stop].reason == "done"
        if problem.prize[stop] == math.inf and is_needed and not is_done:
            unserved.append(stop)
            lost += problem.priority_of(stop) * (stop == lead) + KEPT_PRIORITY * (stop in drivers)
        else:
            skipped.append(stop)
    return Solution(
        routes,
        verdict.distance,
        unserved,
        list(vehicles),
        skipped,
        verdict.cost,
        verdict.prizes,
        lost,
        (verdict.setup, verdict.duration),
        verdict.late,
        verdict.late_cost,
        verdict.days,
        _unevenness(problem, routes, vehicles, verdict) if problem.balance else None,
    )


def _absent(problem: Problem, routes: Routes) -> list[int]:
    served = {stop for route in routes for stop in route}
    return [stop for stop in problem.customer_numbers.tolist() if stop not in served]


def _unevenness(
    problem: Problem, routes: Routes, vehicles: Sequence[int], verdict: Verdict
) -> float:
    numbered = zip(vehicles or count(1), routes, strict=False)
    sizes = {number: sum(map(problem.is_customer, route)) for number, route in numbered}
    shares = [problem.roster.vehicle(number).work_share for number in sizes if sizes[number]]
    values, served = problem.work_values, {stop for route in routes for stop in route}
    skipped = [stop for stop in problem.optional if stop not in served]
    made_up = math.fsum(problem.balanced_prizes[skipped]) - verdict.prizes
    if problem.balance == "stops":
        stops = [size for size in sizes.values() if size]
        return made_up + STOPS_WEIGHT * values.stop * evened(stops, shares)
    return made_up + TIME_WEIGHT * (values.time * evened(verdict.days, shares) + verdict.late_cost)
