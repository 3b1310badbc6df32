"""From routes to a `Solution`, by way of the checker."""

import math
from collections.abc import Collection, Sequence

from solver.model.checking.checker import check
from solver.model.definition.problem import Problem
from solver.model.solution import Routes, Solution


def accepted(
    problem: Problem, routes: Routes, vehicles: Sequence[int] = (), impossible: Collection[int] = ()
) -> Solution:
    """A group that is left out is unserved once: by its first member that is not `impossible`.

    Raises:
        ValueError: with the first rule that the routes break, other than leaving stops out.
    """
    served = {customer for route in routes for customer in route}
    absent = [stop for stop in problem.customer_numbers.tolist() if stop not in served]
    verdict = check(problem, routes, absent, vehicles)
    if not verdict.feasible:
        raise ValueError(verdict.violations[0].message)
    unserved, skipped, lost = [], [], 0
    for stop in absent:
        lead = problem.ends_of(stop)[0]
        group = problem.group_of(lead)
        stands_for_group = lead == min(group, key=impossible.__contains__)
        if problem.prize[stop] == math.inf and stands_for_group and served.isdisjoint(group):
            unserved.append(stop)
            lost += problem.priority_of(stop) if stop == lead else 0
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
    )
