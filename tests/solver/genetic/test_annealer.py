"""How a plan cools over a run, what the rules see of that, and what they can change."""

from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest

import islands
from islands import Problem
from solver.genetic.budget import Budget
from solver.genetic.default.annealer import SINGLE_CYCLE_END, Annealer
from solver.genetic.default.constructor import InitialPlan
from solver.genetic.default.cooling import CoolingSchedule
from solver.genetic.meters import share_of_legs_lost
from solver.search.genomes import genome_of
from tests.searches import STEADY, completed, context_of


def temperatures(share_of_steps):
    """By generation, of a hundred."""
    problem = Problem(coordinates=np.random.default_rng(1).uniform(0, 99, (40, 2)))
    context = replace(context_of(problem, "distance"), budget=Budget(100))
    annealer, plan = Annealer(context, CoolingSchedule(1.0, 1e9)), completed(context, [])
    annealer.restart(plan)
    found = []
    while context.budget.progress < SINGLE_CYCLE_END:
        annealer.search(plan, share_of_steps(context.budget.progress) * context.generation_steps, 0)
        found.append(annealer._walk["temperature"] / context.data.network.spacing)
        context.budget.generation += 1
    return found


def test_a_plan_keeps_its_heat_until_it_gets_steps_and_still_cools_in_time():
    steady, late = temperatures(lambda _: 1), temperatures(lambda at: 0.01 if at < 0.5 else 1)
    assert steady[51] == pytest.approx(0.4, rel=0.1)
    assert late[51] > 2.3
    assert late[-1] == steady[-1] == pytest.approx(0.02)


def steered(cycle, steps, **effort):
    random = np.random.default_rng(1)
    points, demand = random.uniform(0, 99, (101, 2)), [0, *random.integers(1, 9, 100)]
    context = context_of(Problem(coordinates=points, demand=demand, capacity=40), "distance")
    annealer, plan = Annealer(context, CoolingSchedule(0.0, cycle)), completed(context, [])
    context.population.admit([plan], 1)
    annealer.restart(plan)
    annealer.steer(STEADY | effort)
    return annealer, annealer.search(plan, steps, 0)


def test_heat_raises_churn():
    cool, hot = (steered(50_000, 19_000, heat=heat)[0].meter.churn for heat in (0, 1))
    assert cool + 0.1 < hot


def test_larger_removals_repeat_less():
    small, large = (steered(1e6, 30_000, removal_size=size)[0].meter.repeats for size in (0, 1))
    assert small > large + 0.03


def test_longer_cycles_finish_fewer_plans():
    usual, long = (len(steered(1000, 20_000, cycle_length=length)[1]) for length in (0, 0.4))
    assert (usual, long) == pytest.approx((20, 5), abs=1)


def annealed(problem, schedule, steps, **effort):
    context = replace(context_of(problem, "fleet"), budget=Budget(100))
    annealer = Annealer(context, schedule)
    context.population.admit([completed(context, [])], 1)
    annealer.restart(context.population.incumbent)
    annealer.steer(STEADY | effort)
    for _ in range(40):
        context.population.admit(annealer.search(context.population.incumbent, steps / 40, 0), 1)
    return annealer


def test_full_vehicles_show_as_strain():
    random = np.random.default_rng(1)
    points, demand = random.uniform(0, 99, (101, 2)), [0, *random.integers(10, 50, 100)]
    problems = (Problem(coordinates=points, demand=demand, capacity=room) for room in (100, 9999))
    full, empty = (annealed(p, CoolingSchedule(1.0, 1e9), 40_000).meter.strain for p in problems)
    assert full > 0.4 and empty < 0.02


@pytest.mark.parametrize(
    ("chance", "short_cycle", "is_single"), [(1, 5_000, False), (0, 5_000, True), (1, np.inf, True)]
)
def test_a_single_cycle_may_give_way_to_short_ones(chance, short_cycle, is_single):
    schedule = CoolingSchedule(1.0, 1e9, short_cycle=short_cycle)
    annealer = annealed(islands.read("C101"), schedule, 20_000, restart_chance=chance)
    assert annealer.is_single == is_single


def test_cycles_that_all_end_alike_show_as_convergence():
    easy, hard = (
        annealed(islands.read(name), CoolingSchedule(0.0, 3_000), 40_000).meter.convergence
        for name in ("C101", "R2_2_4")
    )
    assert easy > 0.9 and hard < 0.4


def test_plans_that_the_population_cannot_tell_apart_do_not_survive():
    easy, hard = (
        annealed(islands.read(name), CoolingSchedule(0.0, 3_000), 40_000).survival
        for name in ("C101", "R2_2_4")
    )
    assert easy < 0.3 and hard > 0.8


@pytest.mark.parametrize(
    ("later", "lost"),
    [([[1, 2, 3], [4, 5]], 0), ([[1, 2, 5], [4, 3]], 0.4), ([[1, 3, 2], [4, 5]], 0.4)],
)
def test_churn_counts_the_legs_that_are_gone(later, lost):
    assert share_of_legs_lost(genome_of([[1, 2, 3], [4, 5]], 6), genome_of(later, 6)) == lost


def test_a_route_that_is_turned_round_loses_no_leg():
    assert share_of_legs_lost(genome_of([[1, 2, 3]], 3), genome_of([[3, 2, 1]], 3)) == 0


def test_a_new_plan_with_a_smaller_fleet_keeps_to_it_while_hot():
    annealer, _ = steered(9_000, 0)
    context = annealer._context
    plan = context.population.incumbent

    def another(*_):
        yield 1
        return InitialPlan(plan, 3.0, holds_fleet=True)

    annealer.constructor.another, limits = another, []
    while len(limits) < 60:
        annealer.search(plan, 300, renewal=1)
        limits.append(int(annealer.plan.state["max_vehicles"]))
    assert [limit for limit, _ in groupby(limits)][:3] == [100, plan.vehicles, 100]
