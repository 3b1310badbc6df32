"""Problems of loads alone, whose routes keep no times and may be turned round."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import islands
from solver.search.default.annealing import anneal, seed_everywhere
from solver.search.default.reversal import align
from solver.search.genomes import genome_of, routes_of
from solver.search.network import build_network
from tests.bench import Bench
from tests.problems import random_problem

SQUARE = [(0, 0), (0, 10), (10, 10), (10, 0)]
ONE_WAY = [[0, 1, 9], [9, 0, 1], [1, 9, 0]]


@pytest.mark.parametrize(
    ("terms", "is_timed", "is_reversible"),
    [
        ({"coordinates": SQUARE}, False, True),
        ({"coordinates": SQUARE, "due": 1e6}, False, True),
        ({"coordinates": SQUARE, "due": 39}, True, False),
        ({"coordinates": SQUARE, "due": [1e6, 1e6, 15, 1e6]}, True, False),
        ({"distance": ONE_WAY}, False, False),
        ({"distance": [[0, 1, np.inf], [1, 0, 1], [np.inf, 1, 0]]}, True, False),
    ],
)
def test_time_and_direction_count_only_where_they_can_matter(terms, is_timed, is_reversible):
    network = build_network(islands.Problem(**terms))
    assert (network.is_timed, network.is_reversible) == (is_timed, is_reversible)


@given(st.integers(0, 2**32), st.integers(2, 30), st.sampled_from(["plane", "asymmetric"]))
def test_annealing_agrees_with_the_checker(seed, customers, kind):
    timed = random_problem(seed, customers, kind)
    terms = ("coordinates", "distance", "demand", "capacity")
    problem = islands.Problem(**{term: getattr(timed, term) for term in terms})
    bench = Bench(problem.with_options(vehicles=customers), seed)
    bench.construct()
    bench.temperature(wander=True)
    seed_everywhere(bench.network, bench.plan, bench.walk)
    anneal(*bench.kernel_arguments, bench.walk, 1000 if bench.plan.state.seeds else 0)
    bench.verified()


def test_a_fathers_routes_are_turned_to_suit_the_mother():
    mother, father = genome_of([[1, 2, 3], [4, 5, 6]], 7), genome_of([[3, 2, 1, 6], [4, 5]], 7)
    aligned = mother.copy()
    align(father, mother, aligned, mother.copy())
    assert routes_of(aligned) == [[4, 5], [6, 1, 2, 3]]


def test_the_papers_preset_still_weighs_delays():
    random = np.random.default_rng(5)
    problem = islands.Problem(
        coordinates=random.uniform(0, 99, (41, 2)),
        demand=[0, *random.integers(1, 9, 40)],
        ready=[0, *random.uniform(0, 300, 40)],
        capacity=30,
    )
    result = islands.solve(problem, config="paper", runs=1, generations=5, seed=3)
    assert result.distance == pytest.approx(1218.335228)  # as in release 19262be
