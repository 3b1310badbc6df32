"""Configs whose rules read a problem's size and the clock still decide what they did."""

from pathlib import Path

import numpy as np
import pytest

from benchmarks.generator import generate
from solver.config import load_config
from solver.fuzzy.coordinators import EffortCoordinator, decide_schedule
from solver.genetic.budget import Budget
from solver.genetic.evolution import Evolution
from tests.searches import context_of

RELEASED = Path(__file__).parents[2] / "fixtures" / "format-1-fleet" / "config.toml"


def effort(**situation):
    config = load_config(RELEASED)
    rest = dict.fromkeys(config.sets, 0)
    return EffortCoordinator(config.sets, config.rules, {}).decide(rest | situation)


@pytest.mark.parametrize(
    ("size", "room", "cycles", "allowance", "first_cycle"),
    [
        (0.1, 0, 1, 1, 0.02),
        (0.4, 0.5, 0.2, 0.01, 0.95),
        (1, 1, 1, 0.1, 0.02),
        (1, 0.5, 0.1, 0.1, 0.95),
        (1, 0.5, 0.3, 1, 0.25),
        (1, 0, 0.3, 1, 0.5),
    ],
)
def test_the_first_cycle_follows_size_room_and_time(size, room, cycles, allowance, first_cycle):
    config = load_config(RELEASED)
    outlook = {"size": size, "room": room, "cycles": cycles, "allowance": allowance}
    decided = decide_schedule(config.sets, config.rules, outlook)
    assert decided["first_cycle"] == pytest.approx(first_cycle, abs=0.01)


def test_subproblems_need_both_size_and_time():
    shares = [
        effort(size=size, allowance=allowance, depth=1)["subproblem_share"]
        for size, allowance in [(1, 1), (0.4, 1), (1, 0.1)]
    ]
    assert shares == pytest.approx([0.98, 0.02, 0.02], abs=0.01)


def test_one_route_is_polished_throughout_and_several_at_the_close():
    situations = [{"routes": 1}, {"routes": 0.5, "progress": 0.9}, {"routes": 0.5, "progress": 1}]
    shares = [effort(**situation)["polishing_share"] for situation in situations]
    assert shares == pytest.approx([0.98, 0.02, 0.9], abs=0.01)


def evolution_with(config, customers=100, generations=200):
    data, random = context_of(generate(customers), "distance").data, np.random.default_rng(1)
    return Evolution(data, load_config(config), Budget(generations), random, fuzzy=True)


@pytest.mark.parametrize(
    "text",
    [
        '[rules]\ncooling = ["if size is small or large then first_cycle is whole"]',
        "[sets.cycles]\nfew = [0, 0, 1, 1]\nmany = [0, 0, 0]",
        "[schedule]\nleast_cycles = 1000",
    ],
)
def test_an_edit_of_the_retired_rules_counts_as_one_of_a_threshold_does(write, text):
    assert evolution_with(write(text)).operators.annealer.is_single
    assert not evolution_with("default").operators.annealer.is_single


def test_retired_rules_can_give_subproblems_to_a_problem_that_is_not_large(write):
    def steps(config):
        evolution = evolution_with(config, 200, 60)
        while not evolution.budget.is_spent():
            evolution.step()
        return evolution.operators._decomposition.steps

    sets = "[sets.size]\nsmall = [0, 0, 0.15, 0.16]\nlarge = [0.15, 0.16, 1, 1]\n"
    sets += "[sets.allowance]\nscarce = [0, 0, 0]\nample = [0, 0, 1, 1]\nabundant = [1, 1, 1]"
    assert steps(write(sets)) > steps("default") == 0
