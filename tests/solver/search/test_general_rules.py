"""Under any combination of rules, the kernels agree with the checker."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import islands
from solver.compiler.kernels import new_record
from solver.model.checking.acceptance import accepted
from solver.model.checking.checker import check
from solver.search.construction import complete
from solver.search.default.annealing import WALK, anneal, seed_everywhere
from solver.search.default.fleet_search import FOR_SHIPMENTS, new_attempt, place_left_out
from solver.search.default.repair import load_child
from solver.search.genomes import genome_of, kinds_of, load, routes_of
from solver.search.plan import new_plan
from solver.search.tables.general import build_general_network
from tests.fleets import best_rank, first_vehicles, fleet_problem, fleet_problems
from tests.problems import solved_to

seeds = st.integers(0, 2**32)
families = pytest.mark.parametrize("rich", [False, True, "clock"], ids=["general", "rich", "clock"])


def tie_breaks(problem, network, distance):
    """Distance and set-up that are free still cost the search a little."""
    is_free = not any(kind.distance_cost for kind in problem.fleet)
    is_the_unit = is_free and network.rules.kinds["distance_cost"].min() == 1
    return 0.01 + is_the_unit * network.cost_unit * distance


def workbench(problem, seed):
    apart = [[kind] for kind in range(len(problem.fleet))]
    numbers = np.arange(problem.customers + 1)
    network = build_general_network(problem, numbers, problem.objective, apart)
    return network, new_plan(network, seed, fleet_first=problem.objective == "fleet")


def with_depots(problem, route):
    return [stop if stop > 0 else problem.depots[-1 - stop] for stop in route]


def random_route(problem, random, vehicle):
    """Its shipments are whole, and its reloads allowed."""
    route, trips = [], 1
    leads = [stop for stop in problem.customer_numbers.tolist() if problem.ends_of(stop)[0] == stop]
    for lead in random.permutation(leads)[: random.integers(1, 5)].tolist():
        depots = [each for each in vehicle.reloads if route or each != vehicle.start]
        if depots and trips < vehicle.trips and random.random() < 0.4:
            route, trips = [*route, -1 - problem.depots.index(random.choice(depots))], trips + 1
        at = len(route) - int(bool(route) and route[-1] > 0 and random.random() < 0.5)
        route = [*route[:at], lead, *route[at:], *problem.ends_of(lead)[1:]]
    return route


@families
@given(data=st.data(), seed=seeds)
def test_kernels_judge_any_route_as_the_checker_does(rich, data, seed):
    assert_judged_alike(data.draw(fleet_problems(3, 12, rich)), seed)


@pytest.mark.parametrize(
    "rules", ["traffic,rests", "traffic,work rests,breaks", "if reached", "if reached,late cost"]
)
@given(seed=seeds, limits=st.sets(st.sampled_from(["duration", "driving", "time cost", "windows"])))
def test_kernels_choose_the_checkers_start_where_a_later_one_saves_a_break(rules, seed, limits):
    assert_judged_alike(fleet_problem(seed, 5, limits.union(rules.split(","))), seed)


def assert_judged_alike(problem, seed):
    (network, plan), random = workbench(problem, seed), np.random.default_rng(seed)
    everyone = problem.customer_numbers.tolist()
    for _ in range(30):
        kind = int(random.integers(len(problem.fleet)))
        route = random_route(problem, random, problem.fleet[kind])
        load(network, plan, genome_of([route], problem.customers, [kind]), 1)
        verdict = check(
            problem, [with_depots(problem, route)], everyone, first_vehicles(problem.roster, [kind])
        )
        rules = {violation.rule for violation in verdict.violations} - {"group"}
        is_faulty = bool(plan.state.late_routes + plan.state.heavy_routes)
        assert is_faulty == bool(rules)
        if not rules:
            cost = (
                verdict.cost
                if problem.objective == "cost"
                else verdict.distance + verdict.prizes + verdict.late_cost
            )
            assert plan.state.cost * network.cost_unit == pytest.approx(
                cost, abs=tie_breaks(problem, network, verdict.distance)
            )


@families
@given(data=st.data(), seed=seeds)
def test_operators_keep_plans_that_the_checker_ranks_alike(rich, data, seed):
    problem = data.draw(fleet_problems(2, 25, rich))
    (network, plan), walk = workbench(problem, seed), new_record(WALK)
    state, fleet = plan.state, problem.vehicles or problem.customers

    def verify():
        routes = [with_depots(problem, route) for route in routes_of(plan.kept)]
        solution = accepted(
            problem, routes, first_vehicles(problem.roster, kinds_of(plan.kept, routes))
        )
        shortfall, _, cost = solution.rank(problem.objective)
        assert (state.kept_shortfall, state.kept_vehicles) == (shortfall, len(routes))
        assert state.kept_cost * network.cost_unit == pytest.approx(
            cost, abs=tie_breaks(problem, network, solution.distance)
        )
        used = plan.routes[: state.span]
        counts = np.bincount(used["kind"][used["customers"] > 0], minlength=len(problem.fleet))
        assert plan.in_use[:-1].tolist() == counts.tolist()

    complete(network, plan, genome_of([], problem.customers), fleet)
    verify()
    attempt = new_attempt(network, 0, 0.9)
    for tactics in (attempt.tactics, FOR_SHIPMENTS):
        place_left_out(network, plan, attempt._replace(tactics=tactics), 300)
        verify()
    walk.mean_removed, walk.longest_string, walk.reach, walk.tail_exchange = 6, 5, 20, 0.9
    walk.temperature, walk.cooling, walk.price_step = network.spacing, 1, 0.02
    walk.wander, state.prize_bonus = True, 0.5
    for ruins in (0, *[3] * 10):
        state.lateness_price, state.overload_price, state.seeds = 1, 20, 0
        load_child(network, plan, walk, plan.kept.copy(), fleet, ruins)
        seed_everywhere(network, plan, walk)
        anneal(network, plan, walk, 100 if state.seeds else 0)
        if state.kept_cost < np.inf:
            verify()


@families
@given(data=st.data())
def test_the_solver_finds_the_brute_force_optimum(rich, data):
    problem = data.draw(fleet_problems(1, {False: 5, True: 4, "clock": 3}[rich], rich))
    result = solved_to(best := best_rank(problem), problem, runs=1)
    assert result.solution.rank(problem.objective) == pytest.approx(best)
    if all(why.impossible for why in result.reasons):
        assert result.fleet_bound <= result.vehicles


@pytest.mark.parametrize("seed", [1, 4, 6])
def test_a_tiny_problem_cools_long_enough_for_lateness_to_outweigh_a_prize(seed):
    rules = {"duration", "open", "light breaks", "prizes", "matrices", "depots", "shipments"}
    problem = fleet_problem(8369, 4, rules | {"costs", "dimensions", "hours"})
    assert islands.solve(problem, runs=1, generations=200, seed=seed).cost == 39


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_fleet_shrinks_though_a_shipment_stays_out(seed):
    rules = (
        "initial load,trips,reloads,hours,costs,work costs,stops,open,shipments,speed,windows,"
        "matrices,time cost,driving,skills,depots,breaks,priorities,own times,tolls,setup"
    )
    problem = fleet_problem(43, 4, set(rules.split(",")), objective="fleet")
    result = islands.solve(problem, runs=1, generations=200, seed=seed)
    assert result.solution.rank("fleet") == pytest.approx(best_rank(problem)) == (2, 1, 46)
