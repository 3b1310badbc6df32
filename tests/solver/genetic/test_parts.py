"""Parts of a plan, under any combination of rules."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from solver.genetic.default.route_merge import best_of_both
from solver.genetic.part import Districts
from solver.model.checking.acceptance import accepted
from solver.replanning.drivers import Drivers
from solver.search.plan import ABSENT
from tests.fleets import fleet_problems
from tests.searches import completed, context_of

any_problem = st.booleans().flatmap(lambda rich: fleet_problems(6, 25, rich))


def halves(problem):
    context = context_of(problem, problem.objective)
    assume(context.data.customers > 1)
    whole = completed(context, [])
    assume(whole.vehicles > 1)
    districts = Districts(context.data, whole)
    parts = [districts.part(range(turn, whole.vehicles, 2), turn, 2) for turn in (0, 1)]
    return context, whole, parts


def checked(problem, data, genome):
    routes = data.routes(genome)
    return accepted(problem, routes, Drivers(problem, {}).numbers(routes, data.kinds(genome)))


@given(any_problem)
def test_parts_share_out_all_orders_and_vehicles(problem):
    context, _, (one, other) = halves(problem)
    orders = context.data.network.orders
    assert sorted([*one.sites, *other.sites[1:]]) == list(range(len(orders)))
    assert np.array_equal(one.counts + other.counts, context.data.counts)
    assert one.max_vehicles + other.max_vehicles <= context.data.max_vehicles
    assert {*orders["partner"][one.sites], *orders["mate"][one.sites]} <= {*one.sites}


@given(any_problem)
def test_parts_as_problems_of_their_own_add_up_to_the_whole(problem):
    context, whole, parts = halves(problem)
    genome, judged = np.full_like(whole.genome, ABSENT), []
    for part in parts:
        data, start = part.alone(context.data)
        own = replace(context, data=data)
        judged.append(own.judged(start, 0))
        genome = part.put_into(genome, start)
    assert np.array_equal(genome[1:], whole.genome[1:])
    assert sum(each.shortfall for each in judged) == whole.shortfall
    assert sum(each.cost for each in judged) == pytest.approx(whole.cost)


@given(any_problem)
def test_a_merged_plan_passes_the_checker_and_is_no_worse(problem):
    context, ours, _ = halves(problem)
    merged = best_of_both(context, ours, completed(context, []).genome)
    assert len(checked(problem, context.data, merged.genome).routes) == merged.vehicles
    assert merged.rank <= ours.rank
