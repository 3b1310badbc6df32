from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import islands
from solver.config import PRESETS, load_config
from solver.fuzzy.variables import Rates
from solver.genetic.budget import Budget
from solver.genetic.evolution import Evolution
from solver.genetic.habitat import build_habitat
from solver.genetic.individual import Individual
from solver.genetic.paper import jaccard, legs_of
from solver.genetic.population import Population
from solver.model.reachability import find_reach
from solver.search.genomes import genome_of
from tests.problems import random_problem


def habitat_of(problem):
    return build_habitat(problem, find_reach(problem), "fleet")


def evolve(name, config, generations, fuzzy=True):
    habitat, random = habitat_of(islands.read(name)), np.random.default_rng(1)
    return Evolution(habitat, config, Budget(generations), random, fuzzy=fuzzy)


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


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("rate", Rates._fields)
def test_every_rate_decides_real_work(preset, rate):
    def work(value):
        config = replace(load_config(preset), fixed=Rates(*[0.5] * 5)._replace(**{rate: value}))
        evolution = evolve("RC202", config, 500 if preset == "default" else 20, fuzzy=False)
        while not evolution.budget.is_spent():
            evolution.step()
        return evolution.operators.tally()

    assert work(0.1) != work(0.9)


def test_the_papers_first_population_is_full_and_unalike():
    config = load_config("paper")
    members = evolve("R104", config, 1).population.members
    assert len(members) == config.population.size
    pairs = combinations([legs_of(member.genome) for member in members], 2)
    assert max(jaccard(*pair) for pair in pairs) <= config.operators.most_alike


def plan(routes, distance, lineage=None):
    return Individual(
        genome_of(routes, 4), len(routes), (0, len(routes), distance), lineage or distance
    )


@pytest.fixture
def population():
    problem = islands.Problem(coordinates=random_problem(1, 4).coordinates)
    return Population(habitat_of(problem), replace(load_config("default").population, size=3))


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
    assert [member.distance for member in population.members] == [9, 20, 25]
