"""Subproblems of a large plan, and the merging of their gains."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import islands
from benchmarks.generator import generate
from solver.config import load_config
from solver.genetic.budget import Budget
from solver.genetic.default import decomposition
from solver.genetic.default.route_merge import best_of_both
from solver.genetic.default.sharing import Contribution, SharedPlan
from solver.genetic.evolution import Evolution
from solver.search import network
from solver.search.tables.restriction import restricted
from tests.problems import problems
from tests.searches import completed, context_of


def generated(customers, has_breaks):
    day = generate(customers)
    fleet = [islands.Vehicle(count=None, breaks=[islands.Break(20, [(600, 900)])])]
    terms = ("coordinates", "demand", "ready", "due", "service", "capacity")
    return islands.Problem(**{t: getattr(day, t) for t in terms}, fleet=fleet * has_breaks)


def test_each_group_of_routes_comes_from_the_plan_that_has_it_shorter():
    points = [(0, 0), (1, 5), (2, 5), (3, 5), (-1, 5), (-2, 5), (-3, 5)]
    context = context_of(islands.Problem(coordinates=points), "distance")
    ours, theirs = (completed(context, r) for r in ([[1, 2, 3], [5, 4, 6]], [[2, 1, 3], [4, 5, 6]]))
    merged = best_of_both(context, ours, theirs.genome)
    assert context.data.routes(merged.genome) == [[1, 2, 3], [4, 5, 6]]


@given(problems(least=2), st.sampled_from(["fleet", "distance"]))
def test_a_merged_plan_is_feasible_and_no_worse(problem, objective):
    context = context_of(problem, objective)
    if context.data.customers:
        ours, theirs = completed(context, []), completed(context, [])
        merged = best_of_both(context, ours, theirs.genome)
        verdict = islands.check(problem, context.data.routes(merged.genome))
        assert {violation.rule for violation in verdict.violations} <= {"missing"}
        assert verdict.distance == pytest.approx(merged.cost) and merged.rank <= ours.rank


@pytest.mark.parametrize("rounding", ["exact", "dimacs", "nearest"])
@pytest.mark.parametrize("largest_matrix", [0, 100])
def test_a_subproblem_has_the_legs_of_its_stops(monkeypatch, rounding, largest_matrix):
    monkeypatch.setattr(network, "LARGEST_MATRIX", largest_matrix)
    problem = islands.Problem(coordinates=generate(30).coordinates, speed=2, rounding=rounding)
    stops = np.array([0, 9, 4, 17])
    part = restricted(context_of(problem, "fleet").data.network, stops, np.array([1]))
    assert np.array_equal([part.distance, part.duration], problem.legs(stops[:, None], stops))


@pytest.mark.parametrize(
    ("objective", "count", "breaks"),
    [("fleet", 1, False), ("distance", 1, False), ("distance", 2, False), ("distance", 1, True)],
)
def test_subproblems_shorten_a_cooled_plan_and_repeat(write, monkeypatch, objective, count, breaks):
    monkeypatch.setattr(decomposition, "MOST_GENERATIONS", 5)
    gains, search = [], decomposition.Decomposition.search

    def watched(self, best, steps):
        gains.append((found := search(self, best, steps)).beats(best))
        return found

    monkeypatch.setattr(decomposition.Decomposition, "search", watched)
    options = {"objective": objective, "islands": count, "runs": 1, "generations": 16}
    options["config"] = write("[schedule]\nsubproblem_steps = 1")
    first, again = (islands.solve(generated(500, breaks), **options) for _ in range(2))
    assert first.feasible and first.routes == again.routes and any(gains)


def test_a_long_run_that_is_resumed_after_its_cooling_goes_on_with_subproblems():
    data, budget = context_of(generate(500), "distance").data, Budget(seconds=6000, spent=3000)
    config, random = load_config("default"), np.random.default_rng(1)
    evolution = Evolution(data, config, budget, random, fuzzy=True)
    for _ in range(100):
        if not evolution.operators.annealer.has_cooled:
            evolution.step()
    assert evolution.operators.annealer.has_cooled and evolution.effort["subproblem_share"] > 0.95


@pytest.mark.parametrize(("count", "team"), [(3, 3), (16, 16), (17, 9)])
def test_islands_beyond_the_parts_of_a_plan_join_the_same_team(count, team):
    context = context_of(generate(400), "distance")
    assert replace(context, islands=count).team_size == team


@pytest.mark.parametrize("breaks", [False, True])
def test_islands_that_try_the_same_part_keep_to_the_fleet_and_repeat(breaks):
    problem = generated(400, breaks).with_options(vehicles=27)
    options = {"objective": "distance", "islands": 5, "runs": 1, "generations": 12}
    first, again = (islands.solve(problem, **options) for _ in range(2))
    assert first.feasible and first.vehicles <= 27 and first.routes == again.routes


@pytest.mark.parametrize(("generations", "parts"), [(None, 4), (12, 3), (1, 2)])
def test_a_team_cuts_its_plan_into_as_many_parts_as_can_cool_well(generations, parts):
    context = replace(context_of(generate(500), "distance"), budget=Budget(generations, 60))
    whole, taken = completed(context, []), set()
    annealer = SimpleNamespace(take_over=lambda _, part, __: taken.add(frozenset(part.sites[1:])))
    context.population.admit([whole], 1.0)
    shared = SharedPlan(context, annealer)
    shared.merge([Contribution(whole, whole)])
    for member in range(8):
        shared.hand_out(member, 8, np.random.default_rng(1))
    assert len(taken) == parts and sum(map(len, taken)) == 500
