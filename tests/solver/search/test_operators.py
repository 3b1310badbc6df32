"""Every operator keeps each customer once, and agrees with the checker on cost and feasibility."""

import math

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from benchmarks.generator import generate
from solver.model.checking.checker import check
from solver.model.definition.problem import Problem
from solver.search import network as networks
from solver.search.construction import complete
from solver.search.default.annealing import anneal, seed_everywhere
from solver.search.default.brood_selection import new_brood, select_child
from solver.search.default.edge_assembly import assemble_edges
from solver.search.default.fleet_search import new_attempt, place_left_out, retire_route
from solver.search.default.repair import load_child
from solver.search.default.route_graft import graft_routes
from solver.search.genomes import count_routes_under, genome_of, keep, load, routes_of
from solver.search.paper.local_search import mutate, search_locally
from solver.search.paper.push_forward import insert_next
from solver.search.paper.route_copy import copy_routes
from solver.search.plan import ABSENT, new_plan
from tests.bench import Bench
from tests.problems import problems, random_problem

seeds = st.integers(0, 2**32)


def served(genome):
    return (genome != ABSENT).tolist()


@given(problems(), seeds)
def test_kernels_judge_any_plan_as_the_checker_does(problem, seed):
    bench, random = Bench(problem.with_options(vehicles=99), seed), np.random.default_rng(seed)
    order = random.permutation(problem.customers) + 1
    routes = [part.tolist() for part in np.array_split(order, 1 + problem.customers // 2)]
    for route in filter(None, routes):
        load(*bench.kernel_arguments, genome_of([route], problem.customers), 1)
        verdict, state = check(problem, [route], order.tolist()), bench.plan.state
        rules = {violation.rule for violation in verdict.violations}
        assert bool(state.heavy_routes) == ("capacity" in rules)
        assert bool(state.late_routes) == bool(rules - {"capacity"})
        if "forbidden_leg" not in rules:
            assert state.cost == pytest.approx(verdict.distance)
    complete(*bench.kernel_arguments, genome_of(routes, problem.customers), problem.customers)
    bench.verified()


@given(problems(), seeds, st.booleans())
def test_annealing(problem, seed, wander):
    bench = Bench(problem, seed)
    before, distance = bench.construct(), bench.plan.state.kept_cost
    bench.temperature(wander)
    seed_everywhere(bench.network, bench.plan, bench.walk)
    anneal(*bench.kernel_arguments, bench.walk, 1500 if bench.plan.state.seeds else 0)
    assert served(bench.verified()) == served(before)
    assert wander or bench.plan.state.fleet_first or bench.plan.state.kept_cost <= distance


@given(problems(), seeds)
def test_fleet_search(problem, seed):
    bench = Bench(problem, seed)
    before = bench.construct()
    if bench.plan.state.vehicles > 1:
        retire_route(*bench.kernel_arguments)
    _, fewest = place_left_out(*bench.kernel_arguments, new_attempt(bench.network, 0, 0.75), 300)
    assert fewest <= bench.plan.state.left_out
    assert sum(served(bench.verified())) >= sum(served(before))


@given(problems(), seeds, st.integers(1, 4), st.integers(0, 2))
def test_edge_assembly_and_repair(problem, seed, chains, ruins):
    bench = Bench(problem, seed)
    mother, father = bench.construct(), bench.construct()
    child = mother.copy()
    assemble_edges(*bench.kernel_arguments, (mother, father), child, chains, 0)
    successors = child[child > 0].tolist()
    assert len(successors) == len(set(successors))
    assert ((child == mother) | (child == father) | (child == 0)).all()
    bench.temperature()
    load_child(*bench.kernel_arguments, bench.walk, child, bench.max_vehicles, ruins)
    anneal(*bench.kernel_arguments, bench.walk, 300 if bench.plan.state.seeds else 0)
    if bench.plan.state.kept_cost < math.inf:
        assert served(bench.verified()) == served(mother)


@given(problems(), seeds, st.integers(1, 3))
def test_route_graft(problem, seed, routes):
    bench, random = Bench(problem, seed), np.random.default_rng(seed)
    orders = (random.permutation(problem.customers) + 1 for _ in range(2))
    mother, father = (genome_of([r.tolist() for r in np.array_split(o, 4)], len(o)) for o in orders)
    child = mother.copy()
    graft_routes(*bench.kernel_arguments, (mother, father), child, routes)
    assert sorted(sum(routes_of(child), [])) == list(range(1, problem.customers + 1))  # noqa: RUF017
    assert any(route in routes_of(father) for route in routes_of(child))


def priced(bench, genome):
    """By the working plan's own totals. None if it has a cycle or too many routes."""
    plan, state = new_plan(bench.network, 0, fleet_first=False), bench.plan.state
    load(bench.network, plan, genome, state.max_vehicles)
    routes = plan.routes[: plan.state.span]
    overload = np.maximum(routes["load"] - bench.network.capacity, 0).sum()
    penalty = state.lateness_price * routes["lateness"].sum() + state.overload_price * overload
    return None if plan.state.pooled else plan.state.cost + penalty


@given(problems(), seeds, st.booleans())
@example(generate(40), 1, True)
@example(generate(40), 1, False)
def test_brood_selection_prices_its_child_as_the_working_plan_does(problem, seed, grafts):
    bench, brood = Bench(problem, seed), new_brood(problem.customers)
    mother, father = bench.construct(), bench.construct()
    grafts &= all(served(mother)[1:] + served(father)[1:])
    bench.temperature()
    excess = select_child(*bench.kernel_arguments, (mother, father), brood, 10, grafts)
    if excess < math.inf:
        child, changed = brood.chosen, bench.plan.seeds[: bench.plan.state.seeds]
        assert served(child) == served(mother)
        assert changed.tolist() == np.flatnonzero(child != mother).tolist() != []
        if (cost := priced(bench, child)) is not None:
            assert priced(bench, mother) + excess == pytest.approx(cost)


def test_brood_selection_joins_its_parents_best_parts_and_tires_of_one_child():
    stops = [(0, 0), (10, 0), (20, 1), (30, 0), (-10, 0), (-20, 1), (-30, 0)]
    bench, brood = Bench(Problem(coordinates=stops), 1), new_brood(6)
    parents = genome_of([[1, 2, 3], [5, 4, 6]], 6), genome_of([[2, 1, 3], [4, 5, 6]], 6)
    bench.plan.state.max_vehicles = 2
    bench.temperature()
    first = select_child(*bench.kernel_arguments, parents, brood, 50, False)
    assert routes_of(brood.chosen) == [[1, 2, 3], [4, 5, 6]]
    assert first < min(select_child(*bench.kernel_arguments, parents, brood, 50, False), 0)
    assert select_child(*bench.kernel_arguments, parents[:1] * 2, brood, 50, False) == math.inf


@given(problems(), seeds)
def test_push_forward_insertion(problem, seed):
    bench = Bench(problem, seed)
    load(*bench.kernel_arguments, bench.empty, bench.max_vehicles)
    inserted = 0
    while insert_next(*bench.kernel_arguments):
        inserted += 1
    keep(bench.plan)
    assert sum(served(bench.verified())) == inserted


@given(problems(), seeds)
def test_the_papers_moves(problem, seed):
    bench = Bench(problem, seed)
    before = bench.construct()
    mutate(*bench.kernel_arguments, 50)
    assert served(bench.verified()) == served(before)
    search_locally(*bench.kernel_arguments, 50, 0)
    distance = bench.plan.state.kept_cost
    search_locally(*bench.kernel_arguments, 0, 50)
    assert served(bench.verified()) == served(before)
    assert bench.plan.state.kept_cost <= distance + 1e-9


@given(problems(), seeds)
def test_route_copy_takes_only_whole_routes(problem, seed):
    bench = Bench(problem, seed)
    mother, father, child = bench.construct(), bench.construct(), bench.empty.copy()
    copy_routes(bench.plan, mother, father, child)
    assert all(route in routes_of(mother) + routes_of(father) for route in routes_of(child))
    complete(*bench.kernel_arguments, child, bench.max_vehicles)
    bench.verified()


@pytest.mark.parametrize("kind", ["plane", "globe"])
@pytest.mark.parametrize("rounding", ["exact", "dimacs", "nearest"])
def test_legs_measured_without_a_matrix_agree_with_the_checker(monkeypatch, kind, rounding):
    monkeypatch.setattr(networks, "LARGEST_MATRIX", 0)
    bench = Bench(random_problem(1, 60, kind, rounding), 1)
    assert bench.network.distance.size == 0
    bench.construct()
    bench.temperature()
    seed_everywhere(bench.network, bench.plan, bench.walk)
    anneal(*bench.kernel_arguments, bench.walk, 500)
    bench.verified()


def test_counts_small_routes():
    genome = genome_of([[1], [2, 3], [4, 5, 6]], 7)
    assert [count_routes_under(genome, size, genome.copy()) for size in (1.0, 2.0, 2.5)] == [
        0,
        1,
        2,
    ]


def test_an_ejection_makes_room_in_one_step_by_moving_a_neighbour():
    points, loads = [(0, 0), (5, 0), (0, 5), (-5, 0), (6, 0)], [0, 4, 6, 8, 2]
    network = networks.build_network(Problem(coordinates=points, demand=loads, capacity=10))
    plan, attempt = new_plan(network, 1, fleet_first=True), new_attempt(network, 0, 0.0)
    load(network, plan, genome_of([[1, 4], [2]], 4), 2)
    keep(plan)
    only_ejections = attempt._replace(tactics=attempt.tactics._replace(ejection_share=1.0))
    assert place_left_out(network, plan, only_ejections, 5) == (1, 0)
    assert sorted(map(sorted, routes_of(plan.kept))) == [[1, 2], [3, 4]]
