"""How a single plan cools over a run."""

from dataclasses import replace

import numpy as np
import pytest

from islands import Problem
from solver.genetic.budget import Budget
from solver.genetic.default.annealer import SINGLE_CYCLE_END, Annealer
from solver.genetic.default.cooling import CoolingSchedule
from tests.searches import completed, context_of


def temperatures(share_of_steps):
    """By generation, of a hundred."""
    problem = Problem(coordinates=np.random.default_rng(1).uniform(0, 99, (40, 2)))
    context = replace(context_of(problem, "distance"), budget=Budget(100))
    annealer, plan = Annealer(context, CoolingSchedule({}, 1.0, 1e9)), completed(context, [])
    annealer.restart(plan)
    found = []
    while context.budget.progress < SINGLE_CYCLE_END:
        annealer.search(plan, share_of_steps(context.budget.progress) * context.generation_steps, 0)
        found.append(annealer._walk["temperature"] / context.data.network.spacing)
        context.budget.generation += 1
    return found


def test_a_plan_keeps_its_heat_until_it_gets_steps_and_still_cools_in_time():
    steady, late = temperatures(lambda _: 1), temperatures(lambda at: 0.01 if at < 0.5 else 1)
    assert steady[51] == pytest.approx(0.5, rel=0.1)
    assert late[51] > 2.3
    assert late[-1] == steady[-1] == pytest.approx(0.03)
