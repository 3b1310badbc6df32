"""Even work, and the shortest longest route."""

import math
from contextlib import suppress
from functools import cache
from itertools import compress, permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import islands
from islands import InputError, Problem, Vehicle
from solver.model.checking.acceptance import accepted
from solver.model.checking.checker import check
from solver.model.definition.balance import evened
from tests.fleets import CLOCK_RULES, RICH_RULES, RULES, first_vehicles, fleet_problem

WITHOUT_TRIPS = sorted({*RULES, *RICH_RULES, *CLOCK_RULES} - {"reloads", "trips"})


def scattered(count, **terms):
    points = np.random.default_rng(3).uniform(0, 100, (count + 1, 2))
    return Problem(coordinates=points, service=5, **terms)


def solved(problem, **options):
    return islands.solve(problem, runs=1, generations=60, **options).solution


def best_standing(problem):
    everyone, roster, standings = problem.customer_numbers.tolist(), problem.roster, []

    @cache
    def routes(kind, stops):
        vehicle, orders = first_vehicles(roster, [kind]), map(list, permutations(stops))
        return [order for order in orders if check(problem, [order], everyone, vehicle).feasible]

    for owners in product(range(roster.size + 1), repeat=len(everyone)):
        used = sorted(set(owners) - {0})
        if used == first_vehicles(roster, map(roster.kind_of, used)):
            groups = (tuple(compress(everyone, (own == n for own in owners))) for n in used)
            for plan in product(*map(routes, map(roster.kind_of, used), groups)):
                with suppress(ValueError):
                    standings.append(
                        accepted(problem, list(plan), used).standing(problem.objective)
                    )
    return min(standings)


@given(
    seed=st.integers(0, 10**6),
    customers=st.integers(1, 3),
    rules=st.sets(st.sampled_from([r for r in WITHOUT_TRIPS if r != "if reached"]), max_size=5),
    aim=st.sampled_from(
        [("longest", None), ("cost", "time"), ("distance", "stops"), ("fleet", "time")]
    ),
)
def test_the_solver_finds_the_brute_force_optimum(seed, customers, rules, aim):
    problem = fleet_problem(seed, customers, rules, *aim)
    best = best_standing(problem)[:4]
    for generations in (10, 200):
        found = islands.solve(problem, runs=1, generations=generations).solution
        if found.standing(problem.objective)[:4] == pytest.approx(best, abs=0.01):
            break
    assert found.standing(problem.objective)[:4] == pytest.approx(best, abs=0.01)


@pytest.mark.xfail(strict=True, reason="the search can miss a start that is after all breaks")
def test_the_solver_finds_the_optimum_where_breaks_are_due_only_if_reached():
    """Once this passes, the test above can draw that rule too."""
    problem = fleet_problem(0, 3, {"classes", "breaks", "if reached", "costs"}, "longest")
    found = islands.solve(problem, runs=1, generations=200).solution
    assert found.standing("longest")[:4] == pytest.approx(best_standing(problem)[:4], abs=0.01)


@given(st.lists(st.floats(1, 100), min_size=1, max_size=6), st.floats(0.5, 50), st.data())
def test_more_work_for_anyone_never_looks_better(days, more, data):
    at, shares = data.draw(st.integers(0, len(days) - 1)), [1.0] * len(days)
    longer = [day + more * (at == other) for other, day in enumerate(days)]
    assert sum(days) * (1 - 1e-12) <= evened(days, shares) <= evened(longer, shares) * (1 + 1e-12)


def test_balanced_days_are_even_and_all_vehicles_work():
    shortest = solved(scattered(60, vehicles=4), objective="distance")
    even = solved(scattered(60, vehicles=4, balance="time"))
    assert (shortest.vehicles, even.vehicles) == (1, 4)
    assert max(even.days) < 1.15 * min(even.days)


def test_stops_are_shared_by_the_vehicles_shares():
    fleet = [Vehicle("full", count=2), Vehicle("half", work_share=0.5)]
    sizes = list(map(len, solved(scattered(50, fleet=fleet, balance="stops")).routes))
    assert sizes == pytest.approx([20, 20, 10], abs=1)


def test_no_one_is_sent_on_a_detour_to_look_even():
    points = [(0, 0), (100, 0), (0, 1), (1, 1), (1, 0)]
    plan = solved(Problem(coordinates=points, vehicles=2, balance="time"))
    assert sorted(plan.days) == pytest.approx([4, 200], abs=1.5)
    assert plan.distance == pytest.approx(204, abs=1)


def test_with_the_objective_fleet_only_the_fewest_share_the_work():
    plan = solved(scattered(30, demand=1, capacity=25, balance="stops"))
    assert sorted(map(len, plan.routes)) in ([15, 15], [14, 16])


def test_any_number_of_vehicles_cannot_all_work():
    with pytest.raises(InputError, match="give --vehicles"):
        solved(scattered(5, balance="time"), objective="cost")


def test_the_longest_route_comes_before_any_cost_and_then_cost_counts():
    points = [(0, 0), (50, 0), (-20, 0), (-20, 1), (0, 3)]
    fleet = [Vehicle(count=4, fixed_cost=10_000)]
    plan = solved(Problem(coordinates=points, fleet=fleet), objective="longest")
    assert (plan.longest, plan.vehicles) == (100, 2)
    assert plan.cost == pytest.approx(20_100 + 24 + math.hypot(20, 2))


@pytest.mark.parametrize("seed", range(3))
def test_first_plans_with_spare_routes_serve_one_of_each_group(seed):
    problem = scattered(60, vehicles=6, groups=[range(1, 31)], balance=[None, "stops"][seed % 2])
    plan = islands.solve(problem, objective="distance", runs=1, generations=3, seed=seed)
    assert sum(map(len, plan.routes)) == 31
