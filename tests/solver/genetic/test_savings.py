import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import islands
from solver.genetic.default.constructor import Constructor
from solver.genetic.default.savings import savings_routes
from solver.search.network import build_network
from tests.searches import completed, context_of


def loads_alone(seed, customers, capacity, **more):
    random = np.random.default_rng(seed)
    demand = [0, *random.integers(1, 10, customers)]
    points = random.uniform(0, 999, (customers + 1, 2))
    return islands.Problem(coordinates=points, demand=demand, capacity=capacity, **more)


def test_the_greatest_savings_that_fit_are_taken():
    points = [(0, 0), (10, 0), (20, 0), (30, 0), (0, 10), (0, 20)]
    problem = islands.Problem(coordinates=points, demand=[0] + [1] * 5, capacity=2)
    assert savings_routes(build_network(problem)) == [[1], [2, 3], [4, 5]]


@given(st.integers(0, 2**32), st.integers(2, 60), st.sampled_from([9, 30, 1000]))
def test_everyone_is_served_within_capacity(seed, customers, capacity):
    problem = loads_alone(seed, customers, capacity)
    assert islands.check(problem, savings_routes(build_network(problem))).feasible


def test_a_large_problem_starts_far_shorter_than_by_random_insertion():
    context = context_of(loads_alone(1, 600, 60), "distance")
    assert Constructor(context).first().plan.cost < 0.9 * completed(context, []).cost


def test_the_first_plan_keeps_to_a_fleet_that_is_too_small():
    context = context_of(loads_alone(1, 600, 60, vehicles=10), "distance")
    first = Constructor(context).first().plan
    assert first.vehicles == 10 and 0 < first.unserved < 500
