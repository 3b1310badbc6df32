"""Configs whose rules read a problem's size and the clock are translated into thresholds."""

import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from benchmarks.generator import generate
from solver.config import ScheduleConfig, load_config
from solver.errors import InputError
from solver.fuzzy.coordinators import EffortCoordinator
from solver.genetic.budget import Budget
from solver.genetic.evolution import Evolution
from tests.searches import context_of

RELEASED = Path(__file__).parents[2] / "fixtures" / "format-1-fleet" / "config.toml"
UNEDITED = ScheduleConfig(3, 490, 10, 13_000, 0.95)
NEVER = 10**9
SIZE = "[sets.size]\nsmall = [0, 0, 0.28, 0.32]\nlarge = [0.28, 0.32, 1, 1]\n"


def read(path):
    with warnings.catch_warnings(record=True, action="always") as caught:
        return load_config(path), [str(each.message) for each in caught]


def test_the_unedited_rules_are_thresholds_and_need_no_warning():
    config, doubts = read(RELEASED)
    assert (config.schedule, doubts) == (UNEDITED, [])
    default = load_config("default")
    assert (config.sets.keys(), config.rules.keys()) == (default.sets.keys(), default.rules.keys())


def test_a_large_problem_keeps_its_shares_of_subproblems():
    config = load_config(RELEASED)
    coordinator, rest = (
        EffortCoordinator(config.sets, config.rules, {}),
        dict.fromkeys(config.sets, 0),
    )
    shares = [
        coordinator.decide(rest | {"depth": depth, "maturity": maturity})["subproblem_share"]
        for depth, maturity in [(1, 0), (0, 0), (0, 0.5), (0, 1)]
    ]
    assert shares == pytest.approx([0.98, 0.02, 0.5, 0.8], abs=0.01)


@pytest.mark.parametrize(
    ("right", "edited", "changes"),
    [
        ("0.48, 0.5", "0.28, 0.32", {"large_customers": 300, "large_routes": 6}),
        ("0.5, 0.501", "0.7, 0.8", {"least_cycles": 4.5}),
        ("0.12, 0.14", "0.13, 0.15", {"subproblem_steps": 14_000}),
        ("0.94, 0.96", "0.96, 0.98", {"polishing_from": 0.97}),
        (
            "closing then polishing_share is most",
            "closing then polishing_share is none",
            {"polishing_from": 1},
        ),
    ],
)
def test_an_edit_moves_its_threshold(write, right, edited, changes):
    config, doubts = read(write(RELEASED.read_text("utf-8").replace(right, edited)))
    assert (config.schedule, doubts) == (replace(UNEDITED, **changes), [])


@pytest.mark.parametrize(
    ("base", "rules", "changes"),
    [
        (
            "cooling",
            ["if size is small or large then first_cycle is whole"],
            {"least_cycles": 0, "large_customers": 0, "large_routes": 0, "subproblem_steps": NEVER},
        ),
        (
            "polishing",
            ["if routes is one or several then polishing_share is none"],
            {"polishing_from": 1},
        ),
        (
            "polishing",
            [
                "if churn is frozen or slow or lively then polishing_share is all",
                "if churn is molten then polishing_share is none",
            ],
            {"polishing_from": 0},
        ),
        ("decomposition", ["if size is small or large then subproblem_share is half"], {}),
    ],
)
def test_what_thresholds_cannot_say_gets_the_nearest_and_a_warning(write, base, rules, changes):
    config, doubts = read(write(f"[rules]\n{base} = {rules}", "mine.toml"))
    assert config.schedule == replace(UNEDITED, **changes)
    assert f"mine.toml: [schedule] can't say all that the retired rules.{base} did" in doubts[0]


def test_a_stated_schedule_can_only_keep_a_run_from_subproblems(write):
    config, doubts = read(write(SIZE + "[schedule]\nleast_cycles = 9\nsubproblem_steps = 200000"))
    assert config.schedule == ScheduleConfig(3, 300, 6, 200_000, 0.95)
    assert doubts[-1].endswith("least_cycles gives way to the retired rules, which make it 3")


def test_polishing_can_still_be_held(write):
    assert load_config(write("[fixed]\npolishing_share = 0.5")).fixed_effort == {
        "polishing_share": 0.5
    }


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (SIZE.replace("small =", "tiny ="), "rules.cooling, rule 2: size has no term 'small'"),
        (SIZE + "[schedule]\nlarge_routes = 'ten'", "schedule.large_routes must be a number"),
        (SIZE + "[schedule]\nlarge_rotes = 10", "unknown key schedule.large_rotes"),
        ('operators = "paper"\n' + SIZE, "unknown key sets.size"),
    ],
)
def test_a_mistake_among_them_is_named(write, text, complaint):
    with pytest.raises(InputError, match=f"mine.toml: {complaint}"):
        load_config(write(text, "mine.toml"))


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
