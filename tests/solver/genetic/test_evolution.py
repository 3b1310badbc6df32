from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import islands
from benchmarks.generator import generate
from solver.config import PRESETS, load_config
from solver.fuzzy.variables import Rates
from solver.genetic import paper
from solver.genetic.budget import Budget
from solver.genetic.default.cooling import with_fullness
from solver.genetic.evolution import Evolution
from solver.genetic.individual import Individual
from solver.genetic.paper import jaccard, legs_of
from solver.genetic.population import MigrationPolicy, Population
from solver.genetic.problem_data import build_problem_data
from solver.model.diagnosis.reachability import find_reach
from solver.search.genomes import genome_of
from tests.problems import random_problem


def data_of(problem):
    return build_problem_data(problem, find_reach(problem), "fleet")


def evolve(name, config, generations, fuzzy=True):
    data, random = data_of(islands.read(name)), np.random.default_rng(1)
    return Evolution(data, config, Budget(generations), random, fuzzy=fuzzy)


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("name", ["R104", "RC202"])
def test_every_rate_moves_and_the_incumbent_never_worsens(preset, name):
    evolution, rates, ranks = evolve(name, load_config(preset), 200), [], []
    while not evolution.budget.is_spent():
        evolution.step()
        rates.append(evolution.rates)
        ranks.append(evolution.population.incumbent.rank)
    assert np.ptp(rates, axis=0).min() >= 0.1
    assert ranks == sorted(ranks, reverse=True)


def counted(monkeypatch, evolution, generations):
    """The children crossed and mutated, and the steps or moves of each search."""
    work, operators = Counter(), evolution.operators

    def count(owner, name, amount):
        real = getattr(owner, name)

        def counting(*arguments):
            work.update(amount(*arguments))
            return real(*arguments)

        monkeypatch.setattr(owner, name, counting)

    count(operators, "cross", lambda *_: ["crossover"])
    count(operators, "mutate", lambda *_: ["mutation"])
    if isinstance(operators, paper.PaperOperators):
        count(paper, "search_locally", lambda *given: {"fleet": given[2], "distance": given[3]})
    else:
        count(operators._reducer, "search", lambda _, steps: {"fleet": steps})
        count(operators.annealer, "search", lambda _, steps, __: {"distance": steps})
    for _ in range(generations):
        evolution.step()
    monkeypatch.undo()
    return work + Counter(search=work["fleet"] + work["distance"])


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("rate", Rates._fields)
def test_a_higher_rate_gives_its_operator_more_work(monkeypatch, preset, rate):
    def work(value):
        config = replace(load_config(preset), fixed=Rates(*[0.5] * 5)._replace(**{rate: value}))
        generations = 250 if preset == "default" else 10
        evolution = evolve("R104", config, 2 * generations, fuzzy=False)
        return counted(monkeypatch, evolution, generations)[rate.removesuffix("_rate")]

    assert work(0.9) > 1.5 * work(0.1)


@pytest.mark.parametrize(
    ("share", "operator"), [("breeding_share", "crossover"), ("fleet_priority", "fleet")]
)
def test_a_share_of_effort_can_be_held_and_gives_its_operator_more_work(
    monkeypatch, write, share, operator
):
    def work(value):
        evolution = evolve("R104", load_config(write(f"[fixed]\n{share} = {value}")), 60, False)
        done = counted(monkeypatch, evolution, 60)[operator]
        assert evolution.effort[share] == value
        return done

    assert work(0.9) > 1.5 * work(0.1)


def test_the_papers_first_population_is_full_and_unalike():
    config = load_config("paper")
    members = evolve("R104", config, 1).population.members
    assert len(members) == config.population.size
    pairs = combinations([legs_of(member.genome) for member in members], 2)
    assert max(jaccard(*pair) for pair in pairs) <= config.operators.most_alike


@pytest.mark.parametrize(("name", "distance"), [("R104", 1107.773720597), ("RC105", 1616.04203857)])
def test_the_papers_preset_finds_the_plans_that_release_19262be_did(name, distance):
    result = islands.solve(name, config="paper", runs=1, generations=40, seed=3)
    assert result.distance == pytest.approx(distance)


def plan(routes, distance, lineage=None):
    return Individual(
        genome_of(routes, 4), len(routes), (0, len(routes), distance), lineage or distance
    )


@pytest.fixture
def population():
    problem = islands.Problem(coordinates=random_problem(1, 4).coordinates)
    return Population(data_of(problem), replace(load_config("default").population, size=3))


def test_universal_sampling_gives_each_its_share_to_within_one(population):
    population.admit([plan([[1, 2, 3, 4]], 10), plan([[1, 2], [3, 4]], 20)], 1)
    assert population.fitness.tolist() == [1, 0.5]
    assert population.closeness == 0.75
    assert population.distinct_legs == 7
    for seed in range(20):
        drawn = Counter(population.select(10, np.random.default_rng(seed)))
        assert drawn[population.incumbent] in (6, 7)


def test_a_newcomer_competes_with_its_kin_its_twins_or_else_the_worst(population):
    kin = -1
    population.admit(
        [plan([[1, 2, 3, 4]], 10, kin), plan([[4, 3, 2, 1]], 20), plan([[2, 1, 4, 3]], 30)], 1
    )
    assert population.admit([plan([[3, 1, 2, 4]], 15, kin), plan([[4, 3, 2, 1]], 20)], 1) == 0
    assert population.admit([plan([[3, 1, 2, 4]], 9, kin), plan([[1, 3, 2, 4]], 25)], 1) == 2
    assert [member.cost for member in population.members] == [9, 20, 25]


def test_a_migrant_waits_and_travels_on_until_isolation_ends(population):
    own, migrant = plan([[1, 2], [3, 4]], 20), plan([[2, 1], [4, 3]], 10)
    population.admit([own], 1)
    budget = Budget(200)
    policy = MigrationPolicy(population, budget, 5, lambda: budget.progress)
    assert policy.receive([migrant, plan([[1, 3], [2, 4]], 15)]) == 0
    assert (population.members, policy.best, policy.emigrants()) == ([own], migrant, [migrant])
    budget.generation = 160
    assert policy.receive([]) == 1
    assert population.members == [migrant, own]
    assert policy.emigrants()[0] == own


@pytest.mark.parametrize(("routes", "generations"), [([[1, 2, 3, 4]], 200), ([[2, 1], [4, 3]], 20)])
def test_a_smaller_fleet_does_not_wait_nor_any_migrant_in_a_short_run(
    population, routes, generations
):
    population.admit([plan([[1, 2], [3, 4]], 20)], 1)
    assert (
        MigrationPolicy(population, Budget(generations), 5, lambda: 0.0).receive([plan(routes, 30)])
        == 1
    )


def test_timed_runs_of_one_seed_take_the_same_course_despite_jitter():
    def course(seconds):
        data, random = data_of(islands.read("R1_2_4")), np.random.default_rng(1)
        budget = Budget(seconds=seconds)
        evolution = Evolution(data, load_config("default"), budget, random, fuzzy=True)
        for _ in range(12):
            evolution.step()
        return evolution.operators.tally(), [one.rank for one in evolution.population.members]

    assert course(38) == course(39)


def test_a_resumed_run_is_as_mature_as_its_clock_says():
    data, random = data_of(islands.read("R104")), np.random.default_rng(1)
    budget = Budget(seconds=600, spent=420)
    evolution = Evolution(data, load_config("default"), budget, random, fuzzy=True)
    assert evolution.operators.maturity() >= 0.7


@pytest.mark.parametrize(
    ("objective", "capacity", "seconds", "single"),
    [
        ("distance", 1e6, 60, False),
        ("distance", 1e6, 2, True),
        ("distance", 10, 60, True),
        ("fleet", 1e6, 60, True),
    ],
)
def test_a_large_run_has_a_single_cycle_unless_it_has_time_and_its_vehicles_have_room(
    objective, capacity, seconds, single
):
    stops = generate(800).coordinates
    problem = islands.Problem(coordinates=stops, demand=[0] + [1] * 800, capacity=capacity)
    data, config = (
        build_problem_data(problem, find_reach(problem), objective),
        load_config("default"),
    )
    budget, random = Budget(seconds=seconds), np.random.default_rng(1)
    data = with_fullness(data, config, budget)
    assert (
        Evolution(data, config, budget, random, fuzzy=True).operators.annealer.is_single == single
    )
