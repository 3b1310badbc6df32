"""Drafts: hot plans with faulty routes, alone and in a team."""

from dataclasses import replace

import numpy as np
import pytest

import islands
from benchmarks.generator import generate
from islands import Problem
from solver.genetic.budget import Budget
from solver.genetic.default import relaxation
from solver.genetic.default.annealer import SINGLE_CYCLE_END, Annealer
from solver.genetic.default.cooling import CoolingSchedule
from solver.genetic.default.sharing import SharedPlan
from solver.search.genomes import routes_of
from tests.searches import STEADY, completed, context_of


def loads(customers=200):
    random = np.random.default_rng(1)
    points, demand = random.uniform(0, 99, (customers + 1, 2)), random.integers(1, 9, customers)
    return Problem(coordinates=points, demand=[0, *demand], capacity=30)


def cooling(problem, budget, tolerance, seed=1):
    context = replace(context_of(problem, "distance", seed), budget=budget)
    annealer, plan = Annealer(context, CoolingSchedule(1.0, 1e9)), completed(context, [])
    context.population.admit([plan], 1)
    annealer.restart(plan)
    annealer.steer(STEADY | {"tolerance": tolerance})
    return context, annealer


def work(context, annealer):
    best = context.population.incumbent
    context.population.admit(annealer.search(best, context.generation_steps, 0), 1)


def course(problem, tolerance):
    """By generation: the share of routes that are overloaded, and the incumbent."""
    context, annealer = cooling(problem, budget := Budget(100), tolerance)
    shares, incumbents = [], []
    while budget.progress < SINGLE_CYCLE_END:
        work(context, annealer)
        shares.append(annealer.plan.state["heavy_routes"] / annealer.plan.state["vehicles"])
        incumbents.append(context.population.incumbent)
        budget.generation += 1
    return np.array(shares), incumbents


def test_the_tolerated_share_of_routes_is_faulty_and_it_falls_to_none():
    strict, relaxed = course(loads(), 0)[0], course(loads(), 0.4)[0]
    assert strict.mean() < 0.04
    assert relaxed[10:25].mean() == pytest.approx(0.3, abs=0.06)
    assert relaxed[40:55].mean() == pytest.approx(0.1, abs=0.05)
    assert relaxed[70:].mean() < 0.04


def test_mended_copies_keep_the_incumbent_feasible_and_recent():
    incumbents = course(problem := loads(), 0.4)[1]
    assert incumbents[-1].cost < incumbents[60].cost < incumbents[20].cost < incumbents[0].cost
    assert all(islands.check(problem, routes_of(one.genome)).feasible for one in set(incumbents))


def test_a_draft_that_is_twice_not_mended_in_time_is_given_up(monkeypatch):
    monkeypatch.setattr(relaxation, "LONGEST_MENDING", -1)
    shares, incumbents = course(loads(), 0.4)
    assert shares[10:16].mean() > 0.2
    assert shares[22:32].mean() > 0.15 and shares[42:].mean() < 0.04
    assert incumbents[-1].cost < 1.02 * course(loads(), 0)[1][-1].cost


def meet(team, members, budget):
    for member in members:
        work(*member)
    contributions = [plan.contribution() for plan in team]
    for turn, (plan, (context, _)) in enumerate(zip(team, members, strict=True)):
        context.population.admit([whole := plan.merge(contributions)], 1)
        plan.hand_out(turn, len(team), np.random.default_rng(budget.generation))
    budget.generation += 1
    return whole


@pytest.mark.parametrize("tolerances", [(0.4, 0.4), (0.4, 0, 0.4)])
def test_a_team_shares_a_draft_and_ends_with_a_good_plan(tolerances):
    problem, budget = loads(), Budget(95)
    members = [cooling(problem, budget, share, seed) for seed, share in enumerate(tolerances)]
    team, has_draft = [SharedPlan(*member) for member in members], []
    while not budget.is_spent():
        whole = meet(team, members, budget)
        assert islands.check(problem, routes_of(whole.genome)).feasible
        has_draft.append(members[-1][1].relaxation.draft is not None)
    assert np.mean(has_draft[5:40]) > 0.7 and not any(has_draft[70:])
    assert whole.cost < 1.01 * course(problem, 0)[1][-1].cost


def test_half_of_a_plan_tolerates_half_the_share_of_faults():
    budget = Budget(95)
    members = [cooling(loads(), budget, 0.4, seed) for seed in range(2)]
    team, shares = [SharedPlan(*member) for member in members], []
    while budget.generation < 25:
        meet(team, members, budget)
        state = members[0][1].plan.state
        shares.append(state["heavy_routes"] / state["vehicles"])
    assert np.mean(shares[10:]) == pytest.approx(0.15, abs=0.06)


@pytest.mark.parametrize(("wisher", "is_single"), [(0, False), (1, True)])
def test_a_team_turns_to_short_cycles_together_when_its_first_island_wants_to(wisher, is_single):
    budget = Budget(95)
    members = [cooling(loads(), budget, 0, seed) for seed in range(2)]
    team = [SharedPlan(*member) for member in members]
    meet(team, members, budget)
    members[wisher][1].wants_short_cycles = True
    for _ in range(3):
        meet(team, members, budget)
    assert [annealer.is_single for _, annealer in members] == [is_single] * 2


def test_a_team_follows_an_island_that_turned_to_short_cycles_before_they_met():
    budget = Budget(95)
    members = [cooling(problem := loads(), budget, 0, seed) for seed in range(2)]
    team, members[1][1].wants_short_cycles = [SharedPlan(*member) for member in members], True
    for _ in range(3):
        whole = meet(team, members, budget)
    assert not any(annealer.is_single for _, annealer in members)
    assert islands.check(problem, routes_of(whole.genome)).feasible


@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize("objective", ["fleet", "distance"])
def test_a_whole_search_with_drafts_is_feasible_and_repeats(write, objective, count):
    options = {"config": write("[fixed]\ntolerance = 0.5"), "coordinator": "fixed", "runs": 1}
    options |= {"objective": objective, "islands": count, "generations": 30}
    first, again = (islands.solve(generate(400), **options) for _ in range(2))
    assert first.feasible and first.routes == again.routes


@pytest.mark.parametrize(("steps", "is_relaxed"), [(500, False), (700, True)])
def test_a_run_of_few_steps_a_customer_has_no_drafts(steps, is_relaxed):
    context, annealer = cooling(loads(), Budget(100, steps=200 * steps), 0.5)
    work(context, annealer)
    assert annealer.relaxation.is_relaxed == is_relaxed
